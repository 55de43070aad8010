;;; Filtering and searching lists, and lists as sets: part of SRFI 1.
;;;
;;; A procedure whose name ends in `!` may reuse the pairs of its argument, but need not.

;; Gives a list of the elements that `keep?` is true of, in their order.
;;
;;     (filter odd? '(1 2 3 4 5)) ; => (1 3 5)
(define (filter keep? list)
  (%filter 'filter keep? list))

(define (%filter who keep? list)
  (let loop ((rest list))
    (cond ((pair? rest)
           (let ((item (car rest)))
             (if (keep? item)
                 (cons item (loop (cdr rest)))
                 (loop (cdr rest)))))
          ((null? rest) '())
          (else (%end who rest list)))))

;; Like `filter`; use its result, not the old list.
(define (filter! keep? list)
  (%filter 'filter! keep? list))

;; Gives a list of the elements that `drop?` is false of, in their order.
;;
;;     (remove odd? '(1 2 3 4 5)) ; => (2 4)
(define (remove drop? list)
  (%remove 'remove drop? list))

(define (%remove who drop? list)
  (%filter who (lambda (item) (not (drop? item))) list))

;; Like `remove`; use its result, not the old list.
(define (remove! drop? list)
  (%remove 'remove! drop? list))

;; Gives two values: a list of the elements that `test` is true of, and a list of the others.
;;
;;     (call-with-values (lambda () (partition odd? '(1 2 3))) list) ; => ((1 3) (2))
(define (partition test list)
  (%partition 'partition test list))

(define (%partition who test list)
  (let loop ((rest list) (passed '()) (failed '()))
    (cond ((not (pair? rest)) (%end who rest list) (values (reverse passed) (reverse failed)))
          ((test (car rest)) (loop (cdr rest) (cons (car rest) passed) failed))
          (else (loop (cdr rest) passed (cons (car rest) failed))))))

;; Like `partition`; use its results, not the old list.
(define (partition! test list)
  (%partition 'partition! test list))

;; Gives `list` without the elements that are the same as `item`. The option is the comparison,
;; `(same? item element)`, in place of `equal?`.
;;
;;     (delete 2 '(1 2 3 2)) ; => (1 3)
;;     (delete 2 '(1 2 3 2) <) ; => (1 2 2)
(define (delete item list . options)
  (%delete 'delete item list options))

(define (%delete who item list options)
  (let ((same? (%option who 2 options equal?)))
    (%filter who (lambda (other) (not (same? item other))) list)))

;; Like `delete`; use its result, not the old list.
(define (delete! item list . options)
  (%delete 'delete! item list options))

;; Gives `list` without the elements that are the same as an earlier one. The option is the
;; comparison, in place of `equal?`. It takes linear time with `eq?`, `eqv?` and `equal?`.
;;
;;     (delete-duplicates '(a b a c b)) ; => (a b c)
(define (delete-duplicates list . options)
  (%delete-duplicates 'delete-duplicates list (%option 'delete-duplicates 1 options equal?)))

(define (%delete-duplicates who list same?)
  (if (or (eq? same? equal?) (eq? same? eqv?) (eq? same? eq?))
      (let ((seen (make-hash-table same?)))
        (define (new? item)
          (and (not (hash-table-exists? seen item))
               (begin (hash-table-set! seen item #t) #t)))
        (%filter who new? list))
      (reverse (%fold who (%adjoiner same?) '() list list))))

;; Like `delete-duplicates`; use its result, not the old list.
(define (delete-duplicates! list . options)
  (%delete-duplicates 'delete-duplicates! list (%option 'delete-duplicates! 1 options equal?)))

;; Gives `alist` without the pairs whose car is the same as `key`. The option is the comparison,
;; `(same? key car)`, in place of `equal?`.
;;
;;     (alist-delete 'a '((a . 1) (b . 2) (a . 3))) ; => ((b . 2))
(define (alist-delete key alist . options)
  (%alist-delete 'alist-delete key alist options))

(define (%alist-delete who key alist options)
  (let ((same? (%option who 2 options equal?)))
    (%remove who (lambda (entry) (same? key (%as who car entry))) alist)))

;; Like `alist-delete`; use its result, not the old list.
(define (alist-delete! key alist . options)
  (%alist-delete 'alist-delete! key alist options))

;; Gives the first element that `test` is true of, or `#f`.
;;
;;     (find even? '(3 4 5 6)) ; => 4
(define (find test list)
  (let ((tail (%find-tail 'find test list)))
    (and tail (car tail))))

;; Gives the part of `list` that starts with the first element that `test` is true of, or `#f`.
;;
;;     (find-tail even? '(3 4 5)) ; => (4 5)
(define (find-tail test list)
  (%find-tail 'find-tail test list))

(define (%find-tail who test list)
  (let loop ((rest list))
    (cond ((not (pair? rest)) (%end who rest list) #f)
          ((test (car rest)) rest)
          (else (loop (cdr rest))))))

;; Gives a list of the elements before the first one that `test` is false of.
;;
;;     (take-while odd? '(1 3 4 5)) ; => (1 3)
(define (take-while test list)
  (let-values (((front back) (%span 'take-while test list)))
    front))

;; Like `take-while`; use its result, not the old list.
(define (take-while! test list)
  (let-values (((front back) (%span 'take-while! test list)))
    front))

;; Gives the part of `list` that starts with the first element that `test` is false of.
;;
;;     (drop-while odd? '(1 3 4 5)) ; => (4 5)
(define (drop-while test list)
  (or (%find-tail 'drop-while (lambda (item) (not (test item))) list) '()))

;; Gives two values: what `take-while` gives, and what `drop-while` gives.
(define (span test list)
  (%span 'span test list))

(define (%span who test list)
  (let loop ((rest list) (front '()))
    (cond ((not (pair? rest)) (values (reverse front) (%end who rest list)))
          ((test (car rest)) (loop (cdr rest) (cons (car rest) front)))
          (else (values (reverse front) rest)))))

;; Like `span`; use its results, not the old list.
(define (span! test list)
  (%span 'span! test list))

;; Like `span`, but splits at the first element that `test` is true of.
;;
;;     (call-with-values (lambda () (break even? '(1 3 4 5))) list) ; => ((1 3) (4 5))
(define (break test list)
  (%span 'break (lambda (item) (not (test item))) list))

;; Like `break`; use its results, not the old list.
(define (break! test list)
  (%span 'break! (lambda (item) (not (test item))) list))

;; Gives the first true result of `test` on the elements, or `#f`. With more lists, `test` gets one
;; element of each.
;;
;;     (any (lambda (n) (and (even? n) (- n))) '(1 2 4)) ; => -2
(define (any test list . lists)
  (if (null? lists)
      (let loop ((rest list))
        (cond ((not (pair? rest)) (%end 'any rest list) #f)
              ((null? (cdr rest)) (test (car rest)))
              (else (or (test (car rest)) (loop (cdr rest))))))
      (let loop ((items (%cars 'any (cons list lists))) (lists (cons list lists)))
        (and items
             (let* ((tails (%cdrs lists)) (next (%cars 'any tails)))
               (if next
                   (or (apply test items) (loop next tails))
                   (apply test items)))))))

;; Gives `#f` as soon as `test` does. Otherwise gives its last result, or `#t` for no elements.
;;
;;     (every < '(1 2) '(2 3)) ; => #t
(define (every test list . lists)
  (if (null? lists)
      (let loop ((rest list))
        (cond ((not (pair? rest)) (%end 'every rest list) #t)
              ((null? (cdr rest)) (test (car rest)))
              (else (and (test (car rest)) (loop (cdr rest))))))
      (let loop ((items (%cars 'every (cons list lists))) (lists (cons list lists)))
        (or (not items)
            (let* ((tails (%cdrs lists)) (next (%cars 'every tails)))
              (if next
                  (and (apply test items) (loop next tails))
                  (apply test items)))))))

;; Gives the index of the first element that `test` is true of, or `#f`.
;;
;;     (list-index even? '(3 5 6)) ; => 2
(define (list-index test list . lists)
  (if (null? lists)
      (let loop ((rest list) (index 0))
        (cond ((not (pair? rest)) (%end 'list-index rest list) #f)
              ((test (car rest)) index)
              (else (loop (cdr rest) (+ index 1)))))
      (let loop ((lists (cons list lists)) (index 0))
        (let ((items (%cars 'list-index lists)))
          (and items
               (if (apply test items) index (loop (%cdrs lists) (+ index 1))))))))

;; Gives the number of elements that `test` is true of.
;;
;;     (count even? '(3 4 6)) ; => 2
(define (count test list . lists)
  (if (null? lists)
      (let loop ((rest list) (total 0))
        (cond ((not (pair? rest)) (%end 'count rest list) total)
              (else (loop (cdr rest) (if (test (car rest)) (+ total 1) total)))))
      (count (lambda (result) result) (%map 'count test (cons list lists)))))

;; Tells whether the lists have one length, and `same?` is true of their elements, place by place.
;;
;;     (list= = '(1 2) '(1.0 2.0)) ; => #t
(define (list= same? . lists)
  (%neighbours? (lambda (left right)
                  (and (= (%as 'list= length left) (%as 'list= length right))
                       (every same? left right)))
                lists))

(define (%neighbours? related? items)
  (or (null? items)
      (and (every related? items (cdr items)) #t)))

;;; Lists as sets. `same?` always gets the element of the earlier list first.

(define (%in? who same? item set)
  (%find-tail who (lambda (other) (same? item other)) set))

(define (%flip same?)
  (lambda (a b) (same? b a)))

(define (%adjoiner same?)
  (lambda (item set)
    (if (any (lambda (old) (same? old item)) set) set (cons item set))))

(define (%subset? who same? left right)
  (not (%find-tail who (lambda (item) (not (%in? who same? item right))) left)))

;; Tells whether each list has only elements that the next one has too.
;;
;;     (lset<= eq? '(a) '(b a) '(a b c)) ; => #t
(define (lset<= same? . lists)
  (%neighbours? (lambda (left right) (%subset? 'lset<= same? left right)) lists))

;; Tells whether the lists have the same elements, in any order and any number of times.
;;
;;     (lset= eq? '(a b) '(b a a)) ; => #t
(define (lset= same? . lists)
  (%neighbours? (lambda (left right)
                  (and (%subset? 'lset= same? left right)
                       (%subset? 'lset= (%flip same?) right left)))
                lists))

;; Adds to the front of `list` each of the items that it does not have yet.
;;
;;     (lset-adjoin eq? '(a b) 'b 'c 'd) ; => (d c a b)
(define (lset-adjoin same? list . items)
  (%as 'lset-adjoin length list)
  (fold (%adjoiner same?) list items))

;; Adds to the front of the first list each element of the others that it does not have yet.
;;
;;     (lset-union eq? '(a b) '(b c d)) ; => (d c a b)
(define (lset-union same? . lists)
  (define (unite list union)
    (%as 'lset-union length list)
    (if (null? union) list (fold (%adjoiner same?) union list)))
  (fold unite '() lists))

;; Gives the elements of `list` that all the other lists have.
;;
;;     (lset-intersection eq? '(a b c) '(c a)) ; => (a c)
(define (lset-intersection same? list . lists)
  (define (in-all? item)
    (every (lambda (set) (%in? 'lset-intersection same? item set)) lists))
  (%filter 'lset-intersection in-all? list))

(define (%in-any who same? lists)
  (lambda (item) (any (lambda (set) (%in? who same? item set)) lists)))

;; Gives the elements of `list` that none of the other lists has.
;;
;;     (lset-difference eq? '(a b c) '(c a)) ; => (b)
(define (lset-difference same? list . lists)
  (%remove 'lset-difference (%in-any 'lset-difference same? lists) list))

;; Gives the elements that an odd number of the lists have.
;;
;;     (lset-xor eq? '(a b) '(b c)) ; => (a c)
(define (lset-xor same? . lists)
  (define (only same? list other)
    (%remove 'lset-xor (lambda (item) (%in? 'lset-xor same? item other)) list))
  (reduce (lambda (right left)
            (append-reverse (only same? left right) (only (%flip same?) right left)))
          '()
          lists))

;; Gives two values: the elements of `list` that none of the other lists has, and the rest.
(define (lset-diff+intersection same? list . lists)
  (let ((shared? (%in-any 'lset-diff+intersection same? lists)))
    (%partition 'lset-diff+intersection (lambda (item) (not (shared? item))) list)))

;; Like `lset-union`; use its result, not the old lists.
(define (lset-union! same? . lists)
  (apply lset-union same? lists))

;; Like `lset-intersection`; use its result, not the old list.
(define (lset-intersection! same? list . lists)
  (apply lset-intersection same? list lists))

;; Like `lset-difference`; use its result, not the old list.
(define (lset-difference! same? list . lists)
  (apply lset-difference same? list lists))

;; Like `lset-xor`; use its result, not the old lists.
(define (lset-xor! same? . lists)
  (apply lset-xor same? lists))

;; Like `lset-diff+intersection`; use its results, not the old list.
(define (lset-diff+intersection! same? list . lists)
  (apply lset-diff+intersection same? list lists))
