; flags: --echo
((lambda (a b) (set! b (+ a b)) (* a b 2)) 3 4) ; => 42
(define (fib n) (if (< n 2) 1 (+ (fib (- n 1)) (fib (- n 2)))))
(fib 3) ; => 3
(((lambda (a b) (lambda () (+ a b))) 3 4)) ; => 7
(define (cell n) (list (lambda () (set! n (+ n 1))) (lambda () (set! n (* n 2))) (lambda () n)))
(define c (cell 4))
((car c))
((cadr c))
((caddr c)) ; => 10
(define call/cc call-with-current-continuation)
(list (call/cc (lambda (k) 4)) (call/cc (lambda (k) (k 5) 6))) ; => (4 5)
(define back #f)
(+ 5 (call/cc (lambda (k) (set! back k) 8))) ; => 13
(back 100) ; => 105
(* 2 (begin (display "first ") (call/cc (lambda (k) (set! back k))) (display "second ") 3))
; => first second 6
(back #f) ; => second 6
