; flags: --echo
(define (from n) (cons-stream n (from (+ n 1))))
(stream-car (stream-cdr (stream-cdr (from 1)))) ; => 3
(force (cdr (cons-stream 1 2))) ; => 2
(list (stream-null? the-empty-stream) (stream-null? (from 1)) (stream-pair? (from 1))) ; => (#t #f #t)
(stream-cdr the-empty-stream) ; error: a stream that is not empty
