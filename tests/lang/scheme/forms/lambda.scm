; flags: --echo
((lambda all all) 1 2) ; => (1 2)
((lambda (a b . rest) (list a b rest)) 1 2) ; => (1 2 ())
(define ((scale k) x) (* k x))
((scale 3) 5) ; => 15
(define (((nest . a) b) . c) (list a b c))
(((nest 1) 2) 3) ; => ((1) 2 (3))
