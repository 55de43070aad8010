(define (f a b c) (- (+ (* a b) c) 0.5))
(display (f 1.5 2.0 1.0)) (newline) ; => 3.5
(display (f 1.5 0 1/2)) (newline) ; => 0.0
(define + max)
(display (f 1.5 2.0 1.0)) (newline) ; => 2.5
