; flags: --echo
(define (total xs) (fold + 0 xs))
(import (only (srfi 1) fold))
(total (list 1 2 3)) ; => 6
