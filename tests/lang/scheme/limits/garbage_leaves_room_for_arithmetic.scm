; flags: --max-memory 20M
; stress: off
(import (scheme base) (scheme write))
(define keep (make-vector 1500000 0))
(define big (expt 7 100000))
(define (f i) (when (< i 3000) (* big i) (+ big i) (f (+ i 1))))
(f 0) (display "ok")

; => ok
