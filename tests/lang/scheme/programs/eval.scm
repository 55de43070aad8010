; flags: --echo
(define x 1)
(let ((x 2)) (eval 'x)) ; => 1
(eval '(define y (+ x 1)) system-global-environment)
(eval 'y user-initial-environment) ; => 2
(eval (list (lambda (n) (* n n)) 5) (null-environment 5)) ; => 25
(eval '(s:+ 1 2) (environment '(prefix (only (scheme base) +) s:))) ; => 3
(define (unbound? name environment) (guard (e (#t #t)) (eval name environment) #f))
(list (unbound? 'car (null-environment 5))
      (unbound? 'x (scheme-report-environment 5))
      (unbound? 'display (environment '(scheme base)))
      (unbound? '%guard (interaction-environment))
      (unbound? 'fold (interaction-environment))) ; => (#t #t #t #t #t)
(define data (list 1 2))
(eq? data (eval (list 'quote data))) ; => #t
(call-with-values (lambda () (eval '(values 1 2))) list) ; => (1 2)
