;; Evaluation of code made at run time: a new function each turn, which is called once.

(define (make-form i)
  `(lambda (x) (if (< x ,i) (+ x ,i) (- (* x 3) ,i))))

(do ((i 1 (+ i 1))
     (total 0 (remainder ((eval (make-form i) (interaction-environment)) total) 1000003)))
    ((> i 50000) (display total)))
