(define (show x) (write x) (newline))
(show (list (< 1 2 3) (< 1 3 2) (> 3 2 2) (>= 3 2 2) (<= 1 1 2))) ; => (#t #f #f #t #t)
(show (list (= 1 1.0 1+0.0i) (= 1/3 (/ 1.0 3)) (= 1+2i 1+3i))) ; => (#t #f #f)
(show (= (+ (expt 2 100) 1) (inexact (expt 2 100)))) ; => #f
(show (< -inf.0 (- (expt 10 400)) 1e308 (expt 10 400) +inf.0)) ; => #t
(show (list (= +nan.0 +nan.0) (< 1/2 +nan.0) (>= +nan.0 1))) ; => (#f #f #f)
(show (list (eqv? 0.0 -0.0) (eqv? 1 1.0) (eqv? 1/2 (/ 2 4)))) ; => (#f #f #t)
