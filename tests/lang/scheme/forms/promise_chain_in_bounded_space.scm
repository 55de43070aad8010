; memory: 60
; stress: off
(define (relay n) (if (= n 0) (delay 'end) (delay-force (relay (- n 1)))))
(define chain (relay 3000000))
(display (force chain)) ; => end
