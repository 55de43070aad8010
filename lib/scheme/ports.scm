;;; Ports that last for one call. A port is closed when the procedure returns, and stays open if
;;; control leaves by an error or a continuation, since it may come back.

;; Calls `procedure` with `port`, closes the port, and gives the results.
;;
;;     (call-with-port (open-input-string "(a b) c") read) ; => (a b)
(define (call-with-port port procedure)
  (unless (port? port) (%expected 'call-with-port "a port" port))
  (%call-with-port 'call-with-port port procedure))

(define (%call-with-port who port procedure)
  (call-with-values (lambda () (procedure port))
    (lambda results
      (%as who close-port port)
      (apply values results))))

(define (%call-with-file who open path procedure)
  (unless (procedure? procedure) (%expected who "a procedure" procedure))
  (%call-with-port who (%as who open path) procedure))

(define (%with-file who open current path thunk)
  (unless (procedure? thunk) (%expected who "a procedure" thunk))
  (%call-with-file who open path (lambda (port) (parameterize ((current port)) (thunk)))))

;; Calls `procedure` with a port that reads the file, and closes the port afterwards.
(define (call-with-input-file path procedure)
  (%call-with-file 'call-with-input-file open-input-file path procedure))

;; Calls `procedure` with a port that writes the file anew, and closes the port afterwards.
(define (call-with-output-file path procedure)
  (%call-with-file 'call-with-output-file open-output-file path procedure))

;; Calls `thunk` with the file as the current input, and closes the file afterwards.
(define (with-input-from-file path thunk)
  (%with-file 'with-input-from-file open-input-file current-input-port path thunk))

;; Calls `thunk` with the file, written anew, as the current output, and closes the file afterwards.
(define (with-output-to-file path thunk)
  (%with-file 'with-output-to-file open-output-file current-output-port path thunk))

;; Calls `procedure` with a new string port, and gives what it wrote there.
;;
;;     (call-with-output-string (lambda (port) (write 'a port))) ; => "a"
(define (call-with-output-string procedure)
  (let ((port (open-output-string)))
    (procedure port)
    (get-output-string port)))

;; Calls `thunk`, and gives what it wrote to the current output.
;;
;;     (with-output-to-string (lambda () (display 12))) ; => "12"
(define (with-output-to-string thunk)
  (call-with-output-string
   (lambda (port) (parameterize ((current-output-port port)) (thunk)))))
