; flags: --echo
; stress: off
(import (scheme base) (scheme file) (scheme read) (scheme write) (srfi 1))
(define (rows n) (list-tabulate n (lambda (i) (list i "a ) b" #\( 'ж))))
(with-output-to-file "rows.txt"
  (lambda ()
    (display "#;(skipped\n) (")
    (for-each (lambda (row) (write row) (display " ; )\n")) (rows 20000))
    (display ") after")))
(define in (open-input-file "rows.txt"))
(equal? (read in) (rows 20000)) ; => #t
(read in)                       ; => after
