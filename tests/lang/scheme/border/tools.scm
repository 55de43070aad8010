(define (add-all . numbers) (apply + numbers))
(define (call-with-one f) (f 1))
(define (fail) (error "from Scheme"))
(define empty '())
