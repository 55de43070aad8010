; flags: --echo
(begin (define-syntax m (syntax-rules () ((_) 1)))
       (define a (m))
       (eval '(define-syntax m (syntax-rules () ((_) 2))) (interaction-environment))
       (list a (m))) ; => (1 2)
(begin)
