; flags: --echo
(define (disc-area r) (* 3 r r))
(disc-area 2) ; => 12
(define (sign n) (cond ((> n 0) 1) ((< n 0) -1) (else 0)))
(map sign '(5 -5 0)) ; => (1 -1 0)
;; `and`, `or` and `not` can stand for an `if` that has a boolean branch.
(define (as-ifs c e) (list (if c e #f) (if c #t e) (if c #f e) (if c e #t)))
(define (as-logic c e) (list (and c e) (or c e) (and (not c) e) (or (not c) e)))
(map (lambda (c) (equal? (as-ifs c 'e) (as-logic c 'e))) '(#t #f)) ; => (#t #t)
