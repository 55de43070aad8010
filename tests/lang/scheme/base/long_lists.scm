; flags: --echo
; stress: off
(import (scheme base) (srfi 1))
(define numbers (iota 300000))
(length (map + (map - numbers) (append numbers '())))     ; => 300000
(fold-right + 0 (filter even? numbers))                   ; => 22499850000
(vector-ref (vector-map - (list->vector numbers)) 299999) ; => -299999
(length (delete-duplicates (append numbers numbers)))     ; => 300000
(apply + numbers)                                         ; => 44999850000
