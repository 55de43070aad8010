; flags: --echo
(define x 1)
(let ((x 2) (y x)) (list x y)) ; => (2 1)
(let* ((x 2) (x (* x x)) (y x)) (list x y)) ; => (4 4)
(let* () (define x 5) x) ; => 5
(let () x) ; => 1
(letrec ((ev? (lambda (n) (or (= n 0) (od? (- n 1)))))
         (od? (lambda (n) (and (> n 0) (ev? (- n 1))))))
  (ev? 9)) ; => #f
(letrec* ((a 2) (b (* a a)) (f (lambda () (+ b c))) (c 1)) (f)) ; => 5
(letrec ((a (+ 1 1)) (b (+ a 1))) b) ; => 3
