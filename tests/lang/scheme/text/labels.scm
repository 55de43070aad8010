(define v '#0=#(a #0#))
(write (eq? v (vector-ref v 1))) (newline) ; => #t
