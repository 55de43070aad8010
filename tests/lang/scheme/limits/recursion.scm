; flags: --max-memory 64M
; memory: 96
; stress: off
(define (down n) (+ 1 (down n)))
(guard (e (#t (display "caught"))) (down 0)) ; error: --max-memory
