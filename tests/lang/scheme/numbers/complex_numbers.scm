(define (show x) (write x) (newline))
(show (list (+ 1+2i 3-2i) (- 1 +i) (* 1+2i 3+4i) (/ 1+2i 3+4i))) ; => (4 1-i -5+10i 11/25+2/25i)
(show (list (* 2.0 1+i) (/ 1e300+1e300i 1e300+1e300i))) ; => (2.0+2.0i 1.0+0.0i)
(show (list (make-rectangular 1 0) (make-rectangular 1 0.0) (make-polar 2 0))) ; => (1 1.0+0.0i 2)
(show (list (real-part 1/2+3i) (imag-part 1/2+3i) (imag-part 1.5))) ; => (1/2 3 0)
(show (list (magnitude -5) (magnitude 5-12i) (magnitude 3.0+4.0i))) ; => (5 13 5.0)
(show (list (angle 1) (angle -1) (angle +i))) ; => (0 3.141592653589793 1.5707963267948966)
(show (imag-part (make-polar 2 (angle +i)))) ; => 2.0
