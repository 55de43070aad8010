(define sides 4)
(define (area side) (square side))
