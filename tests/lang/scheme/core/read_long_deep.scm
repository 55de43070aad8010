;; read of a long flat list, a long vector, and a deeply nested list.
(define (show x) (write x) (newline))
(define (repeat s n)
  (let ((p (open-output-string)))
    (do ((i 0 (+ i 1))) ((= i n) (get-output-string p)) (display s p))))
(define (parse . parts) (read (open-input-string (apply string-append parts))))
(show (length (parse "(" (repeat "k " 100000) ")")))
(show (vector-length (parse "#(" (repeat "5 " 50000) ")")))
(show (let dig ((x (parse (repeat "(" 50000) "pit" (repeat ")" 50000))) (n 0))
        (if (pair? x) (dig (car x) (+ n 1)) (list n x))))
; stress: off
