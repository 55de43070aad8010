; flags: --echo --sandbox
(define (denied? form) (guard (e (#t #t)) (eval form) #f))
(map denied? '((load "parts/defines.scm") (include "parts/defines.scm") (import (parts defines)) 1))
; => (#t #t #t #f)
