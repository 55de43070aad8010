; flags: --echo
(import (scheme base))
(list (eq? 'k 'k) (eq? '() '()) (eq? car car) (eq? (list 1) (list 1))) ; => (#t #t #t #f)
(list (eqv? 7 7) (eqv? 7 7.0) (eqv? 0.0 -0.0) (eqv? #\x #\x)) ; => (#t #f #f #t)
(list (eqv? (expt 7 40) (expt 7 40)) (eqv? 2/3 4/6) (eqv? 1e200 1e200)) ; => (#t #t #t)
(list (eqv? (string #\a) (string #\a)) (eqv? #f '()))         ; => (#f #f)
(define (counter) (let ((n 0)) (lambda () (set! n (+ n 1)) n)))
(let ((one (counter))) (list (eqv? one one) (eqv? one (counter)))) ; => (#t #f)
(equal? (list "ab" (vector 1 #\c) (bytevector 2)) '("ab" #(1 #\c) #u8(2))) ; => #t
(list (equal? 2 2.0) (equal? #(1) #(1 1)) (equal? "a" "A"))   ; => (#f #f #f)
(define (ring . items) (set-cdr! (list-tail items (- (length items) 1)) items) items)
(list (equal? (ring 1 2) (ring 1 2 1 2)) (equal? (ring 1 2) (ring 1 2 1))) ; => (#t #f)
