; flags: --echo
(import (scheme base))
(define out (open-output-string))
(parameterize ((current-output-port out) (current-input-port (open-input-string "one\ntwo")))
  (write-string (read-line))
  (write-char (read-char))
  (newline))
(get-output-string out) ; => "onet\n"
(parameterize ((current-error-port out)) (eq? out (current-error-port))) ; => #t
(write-string "back\n") ; => back
