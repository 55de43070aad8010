; flags: --echo
(define shape (case-lambda (() 'none) ((a) (list a)) ((a b . more) more) (all 'unreachable)))
(list (shape) (shape 1) (shape 1 2) (shape 1 2 3)) ; => (none (1) () (3))
(procedure? shape) ; => #t
(define count-down (case-lambda ((n) (count-down n 0)) ((n k) (if (= n 0) k (count-down (- n 1) (+ k 1))))))
(count-down 500) ; => 500
(count-down) ; error: count-down: no clause takes 0 arguments
