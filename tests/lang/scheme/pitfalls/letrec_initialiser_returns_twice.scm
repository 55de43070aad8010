; flags: --echo
;; Going back into an initialiser assigns every variable again.
(let ((again #f) (turns 0))
  (letrec ((a (values 1)) (b (call/cc (lambda (k) (set! again k) 2))))
    (set! turns (+ turns 1))
    (if (= turns 1) (begin (set! a 100) (again 3)) (list a b)))) ; => (1 3)
;; It assigns the same variable, and does not make a new one.
(let ((peek #f))
  (letrec ((x (call/cc (lambda (k) k))))
    (if (procedure? x) (begin (set! peek (lambda () x)) (x 'second)) (peek)))) ; => second
