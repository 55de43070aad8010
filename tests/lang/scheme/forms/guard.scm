; flags: --echo
(guard (e (#f 1)) 'calm) ; => calm
(guard (e ((assq 'a e) => cdr) ((assq 'b e))) (raise '((b . 1)))) ; => (b . 1)
(guard (e (else (error-object-message e))) (error "bad" 1)) ; => "bad"
(guard (e ((number? e) (+ e 1))) (guard (e ((string? e) e)) (raise 1))) ; => 2
(guard (e (#t (list 'outer e))) (guard (e (#t (raise (list e)))) (raise 1))) ; => (outer (1))
(call-with-values (lambda () (guard (e (#f 0)) (values 1 2))) list) ; => (1 2)
(define where (make-parameter 'outside))
(guard (e (#t (where))) (parameterize ((where 'inside)) (raise 1))) ; => outside
(guard (e ((string? e) e)) (raise 'unhandled)) ; error: unhandled
