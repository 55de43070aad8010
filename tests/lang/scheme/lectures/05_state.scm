; flags: --echo
(let* ((a (display "one ")) (b (display "two"))) (newline)) ; => one two
(begin (* 7 3) (+ 6 4)) ; => 10
(cond ((> 2 1) (display "so ") (- 2 1))) ; => so 1
(define total 0)
(define (tick) (set! total (+ total 1)) total)
(list (tick) (tick) total) ; => (1 2 2)
(set! total 7)
(tick) ; => 8
(define private-tick (let ((total 0)) (lambda () (set! total (+ total 1)) total)))
(list (private-tick) (private-tick) total) ; => (1 2 8)
(do ((v (make-vector 5)) (i 0 (+ i 1))) ((= i 5) v) (vector-set! v i i)) ; => #(0 1 2 3 4)
(define ring '(a b c))
(set-cdr! (cdr ring) ring)
(list (list-ref ring 0) (list-ref ring 37)) ; => (a b)
(define tail '(a b))
(define sharers (list (append '(1) tail) (cons 'x tail) (append tail tail)))
(set-car! tail 'new)
sharers ; => ((1 new b) (x new b) (a b new b))
