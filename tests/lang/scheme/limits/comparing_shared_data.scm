(define (twin n x) (if (= n 0) x (twin (- n 1) (cons x x))))
(write (equal? (twin 60 1) (twin 60 1))) ; => #t
