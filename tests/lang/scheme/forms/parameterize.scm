; flags: --echo
(define size (make-parameter 1 (lambda (n) (* n 10))))
(define name (make-parameter 'outer))
(parameterize ((size 2) (name (size))) (define both (list (size) (name))) both) ; => (20 10)
(call/cc (lambda (k) (parameterize ((name 'inner)) (k (name))))) ; => inner
(list (size) (name)) ; => (10 outer)
(parameterize () 3) ; => 3
