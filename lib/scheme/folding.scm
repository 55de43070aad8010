;;; Building, folding and mapping lists: part of SRFI 1, and `fold-left`.
;;;
;;; A procedure whose name ends in `!` may reuse the pairs of its argument, but need not.

;; Makes a list of `count` numbers. The options are the first, 0, and the step between them, 1.
;;
;;     (iota 4) ; => (0 1 2 3)
;;     (iota 3 10 -5) ; => (10 5 0)
(define (iota count . options)
  (%check-count 'iota count)
  (%check-options 'iota 1 2 options)
  (for-each (lambda (n) (unless (number? n) (%expected 'iota "a number" n))) options)
  (let ((start (if (pair? options) (car options) 0))
        (step (if (= (length options) 2) (cadr options) 1)))
    (do ((index (- count 1) (- index 1))
         (numbers '() (cons (if (= index 0) start (+ start (* index step))) numbers)))
        ((< index 0) numbers))))

;; Makes a list of `count` elements, each the result of calling `procedure` on its index.
;;
;;     (list-tabulate 4 square) ; => (0 1 4 9)
(define (list-tabulate count procedure)
  (%check-count 'list-tabulate count)
  (let loop ((index 0))
    (if (< index count)
        (let ((item (procedure index)))
          (cons item (loop (+ index 1))))
        '())))

;; Makes a list of `(item seed)`, `(item (next seed))` and so on, until `stop?` is true of the seed.
;; The option makes the list's tail from that last seed.
;;
;;     (unfold (lambda (n) (> n 3)) square (lambda (n) (+ n 1)) 1) ; => (1 4 9)
(define (unfold stop? item next seed . options)
  (let ((make-tail (%option 'unfold 4 options #f)))
    (let loop ((seed seed))
      (cond ((not (stop? seed))
             (let ((first (item seed)))
               (cons first (loop (next seed)))))
            (make-tail (make-tail seed))
            (else '())))))

;; Like `unfold`, but builds the list from its end. The option is the tail itself.
;;
;;     (unfold-right zero? square (lambda (n) (- n 1)) 3) ; => (1 4 9)
(define (unfold-right stop? item next seed . options)
  (let loop ((seed seed) (list (%option 'unfold-right 4 options '())))
    (if (stop? seed)
        list
        (let ((longer (cons (item seed) list)))
          (loop (next seed) longer)))))

;; Combines the elements from left to right with `(combine element … result)`, starting from
;; `initial`.
;;
;;     (fold cons '() '(a b c)) ; => (c b a)
(define (fold combine initial list . lists)
  (if (null? lists)
      (%fold 'fold combine initial list list)
      (let loop ((lists (cons list lists)) (result initial))
        (let ((arguments (%cars 'fold lists result)))
          (if arguments
              (loop (%cdrs lists) (apply combine arguments))
              result)))))

(define (%fold who combine initial start list)
  (let loop ((rest start) (result initial))
    (cond ((pair? rest) (loop (cdr rest) (combine (car rest) result)))
          ((null? rest) result)
          (else (%end who rest list) result))))

;; Like `fold`, but the result so far comes first: `(combine result element …)`.
;;
;;     (fold-left list 0 '(1 2)) ; => ((0 1) 2)
(define (fold-left combine initial list . lists)
  (if (null? lists)
      (let loop ((rest list) (result initial))
        (cond ((pair? rest) (loop (cdr rest) (combine result (car rest))))
              ((null? rest) result)
              (else (%end 'fold-left rest list) result)))
      (let loop ((lists (cons list lists)) (result initial))
        (let ((items (%cars 'fold-left lists)))
          (if items
              (loop (%cdrs lists) (apply combine result items))
              result)))))

;; Like `fold`, but goes from right to left.
;;
;;     (fold-right list 0 '(1 2)) ; => (1 (2 0))
(define (fold-right combine initial list . lists)
  (if (null? lists)
      (let loop ((rest list))
        (cond ((pair? rest) (combine (car rest) (loop (cdr rest))))
              ((null? rest) initial)
              (else (%end 'fold-right rest list) initial)))
      (let loop ((lists (cons list lists)))
        (if (%cars 'fold-right lists)
            (apply combine (%cars 'fold-right lists (loop (%cdrs lists))))
            initial))))

;; Like `fold`, but `combine` gets the list and each of its tails, and may change their cdrs.
;;
;;     (pair-fold cons '() '(a b)) ; => ((b) (a b))
(define (pair-fold combine initial list . lists)
  (%pair-fold 'pair-fold combine initial (cons list lists)))

(define (%pair-fold who combine result lists)
  (if (%cars who lists)
      (let ((tails (%cdrs lists)))
        (%pair-fold who combine (apply combine (append lists (list result))) tails))
      result))

;; Like `fold-right`, but `combine` gets the list and each of its tails.
;;
;;     (pair-fold-right cons '() '(a b)) ; => ((a b) (b))
(define (pair-fold-right combine initial list . lists)
  (let loop ((lists (cons list lists)))
    (if (%cars 'pair-fold-right lists)
        (apply combine (append lists (cons (loop (%cdrs lists)) '())))
        initial)))

;; Like `fold`, but starts from the first element. Gives `default` for the empty list.
;;
;;     (reduce max 0 '(3 9 4)) ; => 9
(define (reduce combine default list)
  (if (pair? list)
      (%fold 'reduce combine (car list) (cdr list) list)
      (%fold 'reduce combine default list list)))

;; Like `fold-right`, but starts from the last element. Gives `default` for the empty list.
;;
;;     (reduce-right - 0 '(10 4 1)) ; => 7
(define (reduce-right combine default list)
  (reduce combine default (%as 'reduce-right reverse list)))

;; Appends the lists that `map` would give.
;;
;;     (append-map (lambda (n) (list n (- n))) '(1 2)) ; => (1 -1 2 -2)
(define (append-map procedure list . lists)
  (%as 'append-map concatenate (%map-as 'append-map procedure list lists)))

;; Like `append-map`, but links the results together instead of copying them.
(define (append-map! procedure list . lists)
  (%as 'append-map! concatenate! (%map-as 'append-map! procedure list lists)))

;; The same as `map`, which always goes from left to right here.
(define (map-in-order procedure list . lists)
  (%map-as 'map-in-order procedure list lists))

;; Like `map`, but may store the results in `list`.
(define (map! procedure list . lists)
  (do ((results (%map-as 'map! procedure list lists) (cdr results))
       (rest list (cdr rest)))
      ((null? results) list)
    (set-car! rest (car results))))

;; Like `map`, but leaves out the results that are `#f`.
;;
;;     (filter-map (lambda (x) (and (number? x) (- x))) '(a 1 b 2)) ; => (-1 -2)
(define (filter-map procedure list . lists)
  (filter (lambda (result) result) (%map-as 'filter-map procedure list lists)))

(define (%map-as who procedure list lists)
  (if (and (null? lists) (list? list))
      (%map-one procedure list list)
      (%map who procedure (cons list lists))))

;; Like `for-each`, but `procedure` gets the list and each of its tails, and may change their cdrs.
(define (pair-for-each procedure list . lists)
  (let loop ((lists (cons list lists)))
    (when (%cars 'pair-for-each lists)
      (let ((tails (%cdrs lists)))
        (apply procedure lists)
        (loop tails)))))

;; Makes a list of the first elements of the lists, then of the second ones, and so on.
;;
;;     (zip '(a b c) '(1 2)) ; => ((a 1) (b 2))
(define (zip first . others)
  (%map 'zip list (cons first others)))

;; Gives a list of the first element of each row.
(define (unzip1 rows)
  (%unzip 'unzip1 1 rows))

;; Gives two values: a list of the first element of each row, and a list of the second.
;;
;;     (call-with-values (lambda () (unzip2 '((a 1) (b 2)))) list) ; => ((a b) (1 2))
(define (unzip2 rows)
  (%unzip 'unzip2 2 rows))

;; Like `unzip2`, for three columns.
(define (unzip3 rows)
  (%unzip 'unzip3 3 rows))

;; Like `unzip2`, for four columns.
(define (unzip4 rows)
  (%unzip 'unzip4 4 rows))

;; Like `unzip2`, for five columns.
(define (unzip5 rows)
  (%unzip 'unzip5 5 rows))

(define (%unzip who count rows)
  (define (column index)
    (%map-as who (lambda (row) (%as who list-ref row index)) rows '()))
  (apply values (list-tabulate count column)))
