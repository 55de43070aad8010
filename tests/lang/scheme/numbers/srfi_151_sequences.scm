(import (scheme base) (scheme write) (srfi 151))
(define (show x) (write x) (newline))
(show (list (bits->list 6) (bits->list -2 3) (bits->vector 1 2)))
; => ((#f #t #t) (#f #t #t) #(#t #f))
(show (list (list->bits '(#t #f #t)) (vector->bits '#(#f #t)) (bits))) ; => (5 2 0)
(show (list->bits (bits->list (expt 3 50)))) ; => 717897987691852588770249
(show (bitwise-fold cons '() 6)) ; => (#t #t #f)
(define seen '())
(bitwise-for-each (lambda (bit) (set! seen (cons bit seen))) 4)
(show seen) ; => (#t #f #f)
(show (bitwise-unfold null? car cdr '(1 #f #t #t))) ; => 13
(define next (make-bitwise-generator -2))
(show (let* ((a (next)) (b (next)) (c (next))) (list a b c))) ; => (#f #t #t)
