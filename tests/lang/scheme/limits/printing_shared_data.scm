; flags: --max-memory 64M
; memory: 96
; stress: off
(define (twin n x) (if (= n 0) x (twin (- n 1) (cons x x))))
(write (twin 60 "a leaf that is long enough to fill the memory quickly")) ; error: --max-memory
