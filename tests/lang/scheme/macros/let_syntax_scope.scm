; flags: --echo
(let ((x 1)) (let-syntax () (define x 2) x) x) ; => 1
;; One that ends in a definition is no expression, so its definitions join the body around it.
(define (twice x) 'procedure)
(let-syntax ((twice (syntax-rules () ((_ x) (* 2 x)))))
  (define a (twice 2))
  (define (b) (twice a)))
(list a (b) (twice 1)) ; => (4 8 procedure)
(let () (letrec-syntax () (define inner 'joined)) inner) ; => joined
