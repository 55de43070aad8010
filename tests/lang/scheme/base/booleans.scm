; flags: --echo
(import (scheme base))
(map not (list #f #t 0 '() ""))      ; => (#t #f #f #f #f)
(map boolean? (list #f #true 0 '())) ; => (#t #t #f #f)
(list (boolean=? #t #t) (boolean=? #f #f #f) (boolean=? #t #t #f)) ; => (#t #t #f)
