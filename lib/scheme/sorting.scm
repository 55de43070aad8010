;;; Sorting: SRFI 132, and `sort`.
;;;
;;; One stable merge sort serves them all. It works on a copy, so a comparison that raises an error
;;; leaves the caller's data as it was. A `range` is an optional start and an optional end.

;; Gives a sorted copy of a list or a vector. The sort is stable, and the two arguments may come in
;; either order.
;;
;;     (sort '(3 1 2) <) ; => (1 2 3)
;;     (sort string<? #("b" "a")) ; => #("a" "b")
(define (sort sequence less?)
  (cond ((not (procedure? less?))
         (if (procedure? sequence)
             (sort less? sequence)
             (%expected 'sort "a procedure that compares two elements" less?)))
        ((vector? sequence) (%sort! less? (vector-copy sequence)))
        ((or (pair? sequence) (null? sequence)) (%list-sort 'sort less? sequence))
        (else (%expected 'sort "a list or a vector" sequence))))

(define (%sort! less? vector)
  (let ((count (vector-length vector)))
    (%sort-part! less? vector 0 count (make-vector (quotient count 2)))
    vector))

(define (%sort-part! less? vector start end spare)
  (if (< (- end start) 7)
      (do ((next (+ start 1) (+ next 1))) ((>= next end))
        (let ((item (vector-ref vector next)))
          (let sink ((hole next))
            (if (and (> hole start) (less? item (vector-ref vector (- hole 1))))
                (begin (vector-set! vector hole (vector-ref vector (- hole 1)))
                       (sink (- hole 1)))
                (vector-set! vector hole item)))))
      (let ((middle (quotient (+ start end) 2)))
        (%sort-part! less? vector start middle spare)
        (%sort-part! less? vector middle end spare)
        (when (less? (vector-ref vector middle) (vector-ref vector (- middle 1)))
          (vector-copy! spare 0 vector start middle)
          (%merge! less? spare (- middle start) vector start middle end)))))

;;; Fills `vector` from `start` to `end` with the first `count` elements of `left` and its own from
;;; `middle` on. Neither run is empty, and `left` wins a tie.
(define (%merge! less? left count vector start middle end)
  (let loop ((i 0) (a (vector-ref left 0)) (j middle) (b (vector-ref vector middle)) (to start))
    (if (less? b a)
        (let ((j (+ j 1)))
          (vector-set! vector to b)
          (if (< j end)
              (loop i a j (vector-ref vector j) (+ to 1))
              (vector-copy! vector (+ to 1) left i count)))
        (let ((i (+ i 1)))
          (vector-set! vector to a)
          (when (< i count)
            (loop i (vector-ref left i) j b (+ to 1)))))))

(define (%list-sort who less? list)
  (vector->list (%sort! less? (%as who list->vector list))))

(define (%part who required vector range)
  (%check-options who required 2 range)
  (apply %as who vector-copy vector range))

(define (%start range)
  (if (pair? range) (car range) 0))

;; Tells whether no element of `list` is less than the one before it.
;;
;;     (list-sorted? < '(1 2 2 5)) ; => #t
(define (list-sorted? less? list)
  (%sorted? less? (%as 'list-sorted? list->vector list)))

;; Like `list-sorted?`, for a range of `vector`.
(define (vector-sorted? less? vector . range)
  (%sorted? less? (%part 'vector-sorted? 2 vector range)))

(define (%sorted? less? vector)
  (let loop ((index 1))
    (or (>= index (vector-length vector))
        (and (not (less? (vector-ref vector index) (vector-ref vector (- index 1))))
             (loop (+ index 1))))))

;; Gives a sorted copy of `list`. Elements of which neither is less keep their order.
;;
;;     (list-sort > '(3 9 4)) ; => (9 4 3)
(define (list-sort less? list)
  (%list-sort 'list-sort less? list))

;; The same as `list-sort`.
(define (list-stable-sort less? list)
  (%list-sort 'list-stable-sort less? list))

;; Like `list-sort`; use its result, not the old list.
(define (list-sort! less? list)
  (%list-sort 'list-sort! less? list))

;; The same as `list-sort!`.
(define (list-stable-sort! less? list)
  (%list-sort 'list-stable-sort! less? list))

;; Gives a sorted copy of a range of `vector`. Elements of which neither is less keep their order.
;;
;;     (vector-sort < #(9 3 2 1) 1) ; => #(1 2 3)
(define (vector-sort less? vector . range)
  (%sort! less? (%part 'vector-sort 2 vector range)))

;; The same as `vector-sort`.
(define (vector-stable-sort less? vector . range)
  (%sort! less? (%part 'vector-stable-sort 2 vector range)))

;; Sorts a range of `vector` in place.
;;
;;     (let ((v (vector 9 3 2 1))) (vector-sort! < v 1) v) ; => #(9 1 2 3)
(define (vector-sort! less? vector . range)
  (vector-copy! vector (%start range) (%sort! less? (%part 'vector-sort! 2 vector range))))

;; The same as `vector-sort!`.
(define (vector-stable-sort! less? vector . range)
  (vector-copy! vector (%start range) (%sort! less? (%part 'vector-stable-sort! 2 vector range))))

;; Merges two sorted lists into one. In a tie, the element of `left` comes first.
;;
;;     (list-merge < '(1 4) '(2 3 5)) ; => (1 2 3 4 5)
(define (list-merge less? left right)
  (%list-merge 'list-merge less? left right))

;; Like `list-merge`; use its result, not the old lists.
(define (list-merge! less? left right)
  (%list-merge 'list-merge! less? left right))

(define (%list-merge who less? left right)
  (vector->list (%merge less? (%as who list->vector left) (%as who list->vector right))))

(define (%merge less? left right)
  (let* ((merged (vector-append left right))
         (middle (vector-length left))
         (end (vector-length merged)))
    (when (< 0 middle end)
      (%merge! less? left middle merged 0 middle end))
    merged))

;; Merges two sorted vectors into a new one. The options are a start and an end in `left`, and
;; then in `right`.
;;
;;     (vector-merge < #(0 1 4) #(2 3) 1) ; => #(1 2 3 4)
(define (vector-merge less? left right . options)
  (%check-options 'vector-merge 3 4 options)
  (%merge-ranges 'vector-merge less? left right options))

;; Like `vector-merge`, but stores the result in `to`. The first option is where it starts there.
(define (vector-merge! less? to left right . options)
  (%check-options 'vector-merge! 4 5 options)
  (%as 'vector-merge! vector-copy! to (%start options)
       (%merge-ranges 'vector-merge! less? left right (if (pair? options) (cdr options) '()))))

(define (%merge-ranges who less? left right ranges)
  (let-values (((left-range right-range) (split-at ranges (min 2 (length ranges)))))
    (%merge less?
            (apply %as who vector-copy left left-range)
            (apply %as who vector-copy right right-range))))

;; Gives `list` with only the first of each run of elements that are `same?`.
;;
;;     (list-delete-neighbor-dups = '(1 1 2 2 1)) ; => (1 2 1)
(define (list-delete-neighbor-dups same? list)
  (vector->list (%without-repeats same? (%as 'list-delete-neighbor-dups list->vector list))))

;; Like `list-delete-neighbor-dups`; use its result, not the old list.
(define (list-delete-neighbor-dups! same? list)
  (vector->list (%without-repeats same? (%as 'list-delete-neighbor-dups! list->vector list))))

;; Like `list-delete-neighbor-dups`, for a range of `vector`.
(define (vector-delete-neighbor-dups same? vector . range)
  (%without-repeats same? (%part 'vector-delete-neighbor-dups 2 vector range)))

;; Packs what `vector-delete-neighbor-dups` would give into the start of the range, and gives the
;; index at which that ends.
(define (vector-delete-neighbor-dups! same? vector . range)
  (let ((kept (%without-repeats same? (%part 'vector-delete-neighbor-dups! 2 vector range))))
    (vector-copy! vector (%start range) kept)
    (+ (%start range) (vector-length kept))))

(define (%without-repeats same? scratch)
  (let loop ((index 0) (kept 0))
    (cond ((= index (vector-length scratch)) (vector-copy scratch 0 kept))
          ((and (> kept 0) (same? (vector-ref scratch (- kept 1)) (vector-ref scratch index)))
           (loop (+ index 1) kept))
          (else (vector-set! scratch kept (vector-ref scratch index))
                (loop (+ index 1) (+ kept 1))))))

;; Gives the middle element of `vector` in sorted order, or `default` if it is empty. Two middle
;; elements are combined by the option, or else averaged.
;;
;;     (vector-find-median < #(7 1 4 2) #f) ; => 3
(define (vector-find-median less? vector default . options)
  (let ((scratch (%as 'vector-find-median vector-copy vector)))
    (%median 'vector-find-median (lambda (rank) (%select! less? scratch rank))
             (vector-length scratch) default options)))

;; Like `vector-find-median`, but also sorts `vector`.
(define (vector-find-median! less? vector default . options)
  (vector-copy! vector 0 (%sort! less? (%as 'vector-find-median! vector-copy vector)))
  (%median 'vector-find-median! (lambda (rank) (vector-ref vector rank))
           (vector-length vector) default options))

(define (%median who ranked count default options)
  (let ((mean (%option who 3 options (lambda (a b) (/ (+ a b) 2))))
        (middle (quotient count 2)))
    (cond ((= count 0) default)
          ((odd? count) (ranked middle))
          (else (mean (ranked (- middle 1)) (ranked middle))))))

;; Gives the element that would be at index `rank` of the range if that were sorted. It may reorder
;; the range, and takes linear time on average.
;;
;;     (vector-select! < (vector 7 1 4 2) 1) ; => 2
(define (vector-select! less? vector rank . range)
  (let ((scratch (%part 'vector-select! 3 vector range)))
    (%as 'vector-select! vector-ref scratch rank)
    (%select! less? scratch rank)))

;; Moves the `count` smallest elements of the range to its start, in no set order.
(define (vector-separate! less? vector count . range)
  (let ((scratch (%part 'vector-separate! 3 vector range)))
    (%check-count 'vector-separate! count)
    (when (> count 0)
      (%as 'vector-separate! vector-ref scratch (- count 1))
      (%select! less? scratch (- count 1))
      (vector-copy! vector (%start range) scratch))))

;;; Partitions around the element of `rank`, and gives it. Bad pivots use up a budget that is linear
;;; in the length, after which what is left is sorted.
(define (%select! less? vector rank)
  (define (swap! i j)
    (let ((item (vector-ref vector i)))
      (vector-set! vector i (vector-ref vector j))
      (vector-set! vector j item)))
  (let narrow ((start 0) (end (vector-length vector)) (budget (* 8 (vector-length vector))))
    (if (< budget 0)
        (vector-copy! vector start (%sort! less? (vector-copy vector start end)))
        (let ((pivot (vector-ref vector (quotient (+ start end) 2)))
              (budget (- budget (- end start))))
          (let scan ((low start) (index start) (high end))
            (cond ((= index high)
                   (cond ((< rank low) (narrow start low budget))
                         ((>= rank high) (narrow high end budget))))
                  ((less? (vector-ref vector index) pivot)
                   (swap! low index)
                   (scan (+ low 1) (+ index 1) high))
                  ((less? pivot (vector-ref vector index))
                   (swap! index (- high 1))
                   (scan low index (- high 1)))
                  (else (scan low (+ index 1) high)))))))
  (vector-ref vector rank))
