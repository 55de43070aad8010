; memory: 60
; stress: off
(define (spin n) (if (= n 0) 'done (eval (list 'spin (- n 1)))))
(display (spin 200000)) ; => done
