; memory: 400
(define (sum n) (if (= n 0) 0 (+ n (sum (- n 1)))))
(display (sum 10000000))                             ; => 50000005000000
; stress: off
