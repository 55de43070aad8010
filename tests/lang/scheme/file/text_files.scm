; flags: --echo
(import (scheme base) (scheme file) (scheme read) (scheme write))
(file-exists? "note.txt")           ; => #f
(call-with-output-file "note.txt" (lambda (out) (write-string "a long first text" out) 'done))
; => done
(with-output-to-file "note.txt" (lambda () (write '(сад 1)) (newline) (display "end")))
(with-input-from-file "note.txt" (lambda () (list (read) (read-line) (read-line))))
; => ((сад 1) "" "end")
(call-with-input-file "note.txt" (lambda (in) (list (read-char in) (read-string 3 in))))
; => (#\( "сад")
(define out (open-output-file "note.txt"))
(write 'flushed out)
(flush-output-port out)
(read (open-input-file "note.txt")) ; => flushed
(close-port out)
(file-exists? "note.txt")           ; => #t
(delete-file "note.txt")
(file-exists? "note.txt")           ; => #f
