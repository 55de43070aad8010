(define (show x) (write x) (newline))
(show (list (exact 2.0) (exact -0.0) (inexact->exact -0.125))) ; => (2 0 -1/8)
(show (list (exact 1e20) (exact 1.5+0.0i) (exact 0.5-2.0i)))
; => (100000000000000000000 3/2 1/2-2i)
(show (list (inexact 1/8) (exact->inexact 3) (inexact 1+2i))) ; => (0.125 3.0 1.0+2.0i)
(show (inexact (/ (+ (expt 10 400) 1) (* 4 (expt 10 400))))) ; => 0.25
(show (list (inexact (expt 10 400)) (inexact (- (expt 10 -400))))) ; => (+inf.0 -0.0)
