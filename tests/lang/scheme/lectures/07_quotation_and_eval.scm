; flags: --echo
(list (quote word) (car ''x) (equal? (car ''x) (string->symbol "quote"))) ; => (word quote #t)
(list (vector-ref #(a b c) 1) #(1 (+ 5 5))) ; => (b #(1 (+ 5 5)))
(define xs '(a b))
(list `(10 ,(+ 15 15)) `(1 ,xs) `(1 ,@xs) `(,@xs ,@xs)) ; => ((10 30) (1 (a b)) (1 a b) (a b a b))
(define here (interaction-environment))
(define n 100)
(list (eval (list '+ 5 7) here) (let ((n 200)) (eval '(* n n) here))) ; => (12 10000)
((eval '(lambda (x) (* x x)) (scheme-report-environment 5)) 4) ; => 16
(eval '(let ((x 1)) x) (null-environment 5)) ; => 1
(guard (e (#t 'unbound)) made) ; => unbound
(eval '(define made 5) here)
made ; => 5
(list (member 'b '(a b c)) (member 'z '(a)) (assoc 'b '((a 1) (b 2))) (assoc 'x '())) ; => ((b c) #f (b 2) #f)
(cond ((assoc 'b '((b 2))) => cadr) (else 'absent)) ; => 2
