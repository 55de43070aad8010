; flags: --echo
;; Integers, symbols that exist once, lists made of pairs, and a lambda at the head of a call.
'(A B1 10) ; => (A B1 10)
(eq? 'A (string->symbol "A")) ; => #t
(equal? '(A B C) '(A . (B . (C . ())))) ; => #t
((lambda (x) x) 1) ; => 1
((lambda (x y) (map list '(x y) (list x y))) 1 2) ; => ((x 1) (y 2))
