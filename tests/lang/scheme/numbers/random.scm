(define (show x) (write x) (newline))
(define (always? test) (do ((i 0 (+ i 1))) ((or (= i 200) (not (test))) (= i 200))))
(show (always? (lambda () (memv (random 3) '(0 1 2))))) ; => #t
(show (always? (lambda () (let ((x (random 2.5))) (and (inexact? x) (< 0 x 2.5)))))) ; => #t
(show (always? (lambda () (< (expt 10 30) (random (expt 10 60)) (expt 10 60))))) ; => #t
