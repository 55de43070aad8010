; flags: --max-memory 200M
; memory: 300
; stress: off
(define (down n) (+ 1 (down n)))
(guard (e (#t (display "caught"))) (down 0)) ; error: --max-memory
