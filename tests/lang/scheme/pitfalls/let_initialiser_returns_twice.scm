; flags: --echo
;; Each return makes a new variable.
(let ((peeks '()) (again #f))
  (let ((x (call/cc (lambda (k) (set! again k) 1))))
    (set! peeks (cons (lambda () x) peeks))
    (if (< x 3) (again (+ x 1)) (map (lambda (peek) (peek)) peeks)))) ; => (3 2 1)
