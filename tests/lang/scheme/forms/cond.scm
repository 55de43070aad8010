; flags: --echo
(cond (#f 1) ((+ 1 1)) (else 3)) ; => 2
(cond ((memv 2 '(1 2 3)) => cdr)) ; => (3)
(cond (#f => car) (else 'a 'b)) ; => b
(cond (#f 1))
(cond (#t (define x 4) (* x x))) ; => 16
(let ((=> #f)) (cond (#t => 'plain))) ; => plain
(let ((else #f)) (cond (else 'first) (#t 'second))) ; => second
