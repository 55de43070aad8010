; flags: --echo
(define-syntax fn lambda)
(define-syntax rules-for (syntax-rules () ((_ value) (syntax-rules () ((_) value)))))
(define-syntax seven (rules-for 7))
((fn (x) (+ x (seven))) 1) ; => 8
(define seven 'variable)
seven ; => variable
