; flags: --echo
(import (scheme base))
(define in (open-input-string "a"))
(define out (open-output-string))
(list (input-port-open? in) (output-port-open? out)) ; => (#t #t)
(close-input-port in)
(close-output-port out)
(close-port in)
(close-port out)
(list (input-port-open? in) (output-port-open? out) (input-port? in)) ; => (#f #f #t)
(guard (e (#t 'refused)) (read-char in))             ; => refused
(guard (e (#t 'refused)) (write-char #\a out))       ; => refused
(define port (open-input-string "xy"))
(call-with-values (lambda () (call-with-port port (lambda (p) (values (read-char p) 2)))) list)
; => (#\x 2)
(input-port-open? port)                              ; => #f
