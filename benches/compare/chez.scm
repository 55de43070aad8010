;; Put before each Scheme program in place of its imports: R7RS names for what Chez has natively.

(define read-line get-line)
(define (sort items less?) (list-sort less? items))
(define (make-hash-table) (make-hashtable string-hash string=?))
(define hash-table-set! hashtable-set!)
(define hash-table-ref/default hashtable-ref)
(define (hash-table-walk table visit)
  (let-values (((keys entries) (hashtable-entries table)))
    (vector-for-each visit keys entries)))

(import (rename (only (rnrs) define-record-type) (define-record-type define-r6rs-record)))
(define-syntax define-record-type
  (syntax-rules ()
    ((_ name (constructor parameter ...) predicate (field getter setter) ...)
     (define-r6rs-record (name constructor predicate)
       (fields (mutable field getter setter) ...)))))
