;; Put before each Scheme program in place of its imports. The tables are Guile's native ones, which
;; are faster than its SRFI 69.

(use-modules (ice-9 rdelim) (srfi srfi-9))

(define (fold-left f result items)
  (if (null? items) result (fold-left f (f result (car items)) (cdr items))))
(define hash-table-set! hash-set!)
(define hash-table-ref/default hash-ref)
(define (hash-table-walk table visit) (hash-for-each visit table))
