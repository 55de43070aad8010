; flags: --echo
(import (scheme base) (srfi 1) (srfi 69))
(define table (make-hash-table eqv?))
(for-each (lambda (n) (hash-table-set! table n (list n))) (iota 500))
(for-each (lambda (n) (unless (zero? (modulo n 100)) (hash-table-delete! table n))) (iota 500))
(hash-table-size table) ; => 5
(append-map (lambda (n) (hash-table-ref/default table n '())) (iota 500)) ; => (0 100 200 300 400)
