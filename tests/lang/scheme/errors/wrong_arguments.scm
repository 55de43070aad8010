;; A procedure that is written in Scheme names itself, not its helpers.
(import (scheme base) (scheme file) (scheme write) (srfi 1) (srfi 69) (srfi 132))
(define-syntax report
  (syntax-rules ()
    ((_ form) (guard (e (#t (display (error-object-message e)) (newline))) form))))
(report (map car 5))
; => map: expected a list, but got 5
(report (map + '(1 . 2)))
; => map: expected a proper list, but got (1 . 2)
(report (map + '(1) 5))
; => map: expected a list, but got 5
(report (map + '(1) '(2) 5))
; => map: expected a list, but got 5
(report (for-each - #(1)))
; => for-each: expected a list, but got #(1)
(report (vector-map - '(1)))
; => vector-map: expected a vector, but got (1)
(report (vector-for-each + #(1) '(1)))
; => vector-for-each: expected a vector, but got (1)
(report (string-map char->integer "a"))
; => string-map: expected a character for each element, but got 97
(report (filter '(1) odd?))
; => filter: expected a list, but got #<procedure odd?>
(report (reduce + 0 '(1 . 2)))
; => reduce: expected a proper list, but got (1 . 2)
(report (append-map - '(1 2)))
; => append-map: expected a list, but got -1
(report (iota -1))
; => iota: expected an exact integer, 0 or more, but got -1
(report (delete 1 '() = =))
; => delete: expected 2 to 3 arguments, but got 4
(report (list-sort < #(1)))
; => list-sort: expected a list, but got #(1)
(report (vector-sort < #(1) 2))
; => vector-sort: start 2 is past the end of a 1-element vector
(report (hash-table-update! (make-hash-table) 'k -))
; => hash-table-update!: the table has no such key: k
(report (call-with-input-file "absent.txt" read-line))
; => call-with-input-file: absent.txt: no such file or folder
