;; write, display and equal? on data nested 100000 deep, lists and vectors in turn.
(define (show x) (write x) (newline))
(define (onion core)
  (do ((i 0 (+ i 1)) (x core (if (even? i) (list x) (vector x)))) ((= i 100000) x)))
(define (text-size print x)
  (let ((p (open-output-string))) (print x p) (string-length (get-output-string p))))
(define a (onion 7))
(show (text-size write a))
(show (text-size display a))
(show (equal? a (onion 7)))
(show (equal? a (onion 8)))
; stress: off
