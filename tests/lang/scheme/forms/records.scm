; flags: --echo
(define-record-type <point> (point y x) point? (x px set-px!) (y py) (note note set-note!))
(define p (point 1 2))
(list (px p) (py p) (point? p) (point? 5) (vector? p) (procedure? px)) ; => (2 1 #t #f #f #t)
(set-px! p 7)
(set-note! p 'n)
(list (px p) (note p)) ; => (7 n)
(define-record-type pair2 make-pair2 #f (a first-of) b)
(first-of (make-pair2 1 2)) ; => 1
(px (make-pair2 1 2)) ; error: a record of type point
