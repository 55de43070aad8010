; flags: --echo
(import (scheme base) (scheme read))
(define (fails? text) (guard (e (#t (read-error? e))) (read (open-input-string text)) #f))
(map fails? '("(a" ")" "\"a" "(a . b c)" "#\\nonsense" "'" "#|" "(a)"))
; => (#t #t #t #t #t #t #t #f)
