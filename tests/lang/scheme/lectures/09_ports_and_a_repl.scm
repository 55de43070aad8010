; flags: --echo
(with-output-to-file "program.txt" (lambda () (write '(define n 6)) (write '(* n 7))))
(call-with-output-file "letters.txt" (lambda (port) (display 'ab port) (write-char #\c port)))
(call-with-input-file "letters.txt"
  (lambda (port) (list (port? port) (peek-char port) (peek-char port) (read-char port) (read port))))
; => (#t #\a #\a #\a bc)
(let ((port (open-output-file "letters.txt"))) (newline port) (close-output-port port))
(let* ((port (open-input-file "letters.txt")) (one (read-char port)) (two (read-char port)))
  (close-input-port port)
  (list one (eof-object? two))) ; => (#\newline #t)
(begin (display #\x) (display "x") (display 'x) (write "x") (newline (current-output-port))) ; => xxx"x"
(define nothing (if #f #f))
(define (session)
  (let ((form (read)))
    (if (not (eof-object? form))
        (let* ((value (eval form (interaction-environment)))
               (_ (or (equal? value nothing) (begin (write value) (newline)))))
          (session)))))
(with-input-from-file "program.txt" session) ; => 42
