; flags: --echo
(call-with-output-string (lambda (port) (write "a" port))) ; => "\"a\""
(with-output-to-string
 (lambda () (display 1) (display (string-length (with-output-to-string newline))))) ; => "11"
(guard (e (#t (display e) (newline))) (with-output-to-string (lambda () (raise 'shown)))) ; => shown
