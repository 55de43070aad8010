;;; The procedures of SRFI 69 that are made of others.

;; Makes a hash table of the pairs in `alist`. The first pair with a key wins. The options are those
;; of `make-hash-table`.
;;
;;     (hash-table-ref (alist->hash-table '((a . 1) (a . 2))) 'a) ; => 1
(define (alist->hash-table alist . options)
  (let ((table (apply %as 'alist->hash-table make-hash-table options)))
    (define (add! entry table)
      (unless (hash-table-exists? table (%as 'alist->hash-table car entry))
        (hash-table-set! table (car entry) (cdr entry)))
      table)
    (%fold 'alist->hash-table add! table alist alist)))

;; Replaces the value of `key` with the result of calling `change` on it. The option is a procedure
;; of no arguments that gives the old value if there is none.
(define (hash-table-update! table key change . options)
  (%as 'hash-table-update! hash-table-size table)
  (let ((missing (or (%option 'hash-table-update! 3 options #f)
                     (lambda () (%as 'hash-table-update! %missing-key key)))))
    (hash-table-set! table key (change (hash-table-ref table key missing)))))

;; Like `hash-table-update!`, with `default` as the old value if there is none.
(define (hash-table-update!/default table key change default)
  (unless (hash-table? table)
    (%expected 'hash-table-update!/default "a hash table" table))
  (hash-table-set! table key (change (hash-table-ref/default table key default))))

;; Calls `procedure` with each key and its value. It visits the entries that `table` had at the
;; start.
(define (hash-table-walk table procedure)
  (for-each (lambda (entry) (procedure (car entry) (cdr entry)))
            (%as 'hash-table-walk hash-table->alist table)))

;; Combines the entries with `(combine key value result)`, starting from `initial`.
;;
;;     (hash-table-fold (alist->hash-table '((a . 1) (b . 2))) cons* '()) ; => (b 2 a 1)
(define (hash-table-fold table combine initial)
  (fold (lambda (entry result) (combine (car entry) (cdr entry) result))
        initial
        (%as 'hash-table-fold hash-table->alist table)))

;; Stores every entry of `other` in `table`, replacing those with the same key, and gives `table`.
(define (hash-table-merge! table other)
  (%as 'hash-table-merge! hash-table-size table)
  (for-each (lambda (entry) (hash-table-set! table (car entry) (cdr entry)))
            (%as 'hash-table-merge! hash-table->alist other))
  table)
