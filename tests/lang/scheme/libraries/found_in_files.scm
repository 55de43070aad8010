; flags: --echo
(import (scheme base) (shapes square))
(list (area 3) sides unit) ; => (9 4 cm)
(cond-expand ((library (shapes ring)) 'found) (else 'missing)) ; => found
