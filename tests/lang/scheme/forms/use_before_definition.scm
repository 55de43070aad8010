(define (f) (define a (+ later 1)) (define later (list 2)) a)
(f) ; error: later
