; flags: --echo
(import (scheme base) (srfi 69))
(define table (alist->hash-table '((a . 1) (b . 2) (a . 3)) eq?))
(hash-table-fold table (lambda (key value sum) (+ value sum)) 0) ; => 3
(define copy (hash-table-copy table))
(hash-table-walk table (lambda (key value) (hash-table-delete! table key)))
(list (hash-table-size table) (hash-table-size copy))            ; => (0 2)
(hash-table->alist (hash-table-merge! copy (alist->hash-table '((b . 5) (c . 6)))))
; => ((a . 1) (b . 5) (c . 6))
(eq? eq? (hash-table-equivalence-function copy))                 ; => #t
(eq? string-hash (hash-table-hash-function (make-hash-table string=? string-hash))) ; => #t
