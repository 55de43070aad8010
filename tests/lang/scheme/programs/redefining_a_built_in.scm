; flags: --echo
(define (head x) (car x))
(head '(1)) ; => 1
(define old-car car)
(define (car x) (list 'mine (old-car x)))
(head '(1)) ; => (mine 1)
(map cadr '((1 2))) ; => (2)
(eval '(car '(1)) (scheme-report-environment 5)) ; => 1
(set! + *)
(+ 3 4) ; => 12
