; flags: --echo
(let-values (((a b) (values 1 2)) ((c . d) (values 3 4)) (e (values)) ((f) 5))
  (list a b c d e f)) ; => (1 2 3 (4) () 5)
(let ((a 'outer)) (let-values (((a) 1) ((b) a)) b)) ; => outer
(let ((a 'outer)) (let*-values (((a) 1) ((b) a)) b)) ; => 1
(let*-values () 1) ; => 1
(define-values (p q . r) (values 1 2 3))
(define-values all (values p q))
(define-values () (values))
(list p q r all) ; => (1 2 (3) (1 2))
(let () (define (sum) (+ x y)) (define-values (x y) (values 3 4)) (sum)) ; => 7
(let-values (((a b) 1)) a) ; error: expected 2 values, but got 1
