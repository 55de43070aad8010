; memory: 100
;; A stream walked in a loop must not keep its head alive.
(define (show x) (write x) (newline))
(define (blocks n) (delay (cons (make-vector 2000 n) (blocks (+ n 1)))))
(define (seek ok? s)
  (delay-force
   (let ((cell (force s)))
     (if (ok? (car cell)) (delay (car cell)) (seek ok? (cdr cell))))))
(show (vector-ref (force (seek (lambda (v) (= (vector-ref v 0) 25000)) (blocks 0))) 1999))
; stress: off
