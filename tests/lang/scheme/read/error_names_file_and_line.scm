(import (scheme base) (scheme file) (scheme read))
(with-output-to-file "data.txt" (lambda () (write-string "title\n(a\n b)\n\n(c . )\n")))
(call-with-input-file "data.txt" (lambda (in) (read-line in) (read in) (read in)))
; error: read: data.txt, line 5:
