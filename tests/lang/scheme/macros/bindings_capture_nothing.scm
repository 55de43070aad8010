; flags: --echo
(define-syntax swap! (syntax-rules () ((_ a b) (let ((tmp a)) (set! a b) (set! b tmp)))))
(let ((tmp 1) (other 2)) (swap! tmp other) (list tmp other)) ; => (2 1)
(define-syntax either
  (syntax-rules () ((_) #f) ((_ e more ...) (let ((t e)) (if t t (either more ...))))))
(let ((t 5) (let 6) (if list)) (either #f #f t)) ; => 5
(define-syntax with-both (syntax-rules () ((_ x) ((lambda (x y) (list x y)) 1 2))))
(with-both y) ; => (1 2)
