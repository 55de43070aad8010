;;; Calling a procedure on each element of lists, vectors and strings.
;;;
;;; Results are built as the recursion returns, never by changing what an earlier call has seen,
;;; so a continuation that re-enters a mapping leaves the earlier result alone.

;; Gives a list of the results of calling `procedure` on each element of `list`, from left to
;; right. With more lists, it gets one element of each, until the shortest ends.
;;
;;     (map abs '(-1 2 -3)) ; => (1 2 3)
;;     (map + '(1 2) '(10 20 30)) ; => (11 22)
(define (map procedure list . lists)
  (cond ((null? lists) (%map-one procedure list list))
        ((null? (cdr lists)) (%map-two procedure list (car lists)))
        (else (%map 'map procedure (cons list lists)))))

(define (%map-one procedure rest list)
  (cond ((pair? rest)
         (let ((result (procedure (car rest))))
           (cons result (%map-one procedure (cdr rest) list))))
        ((null? rest) '())
        (else (%end 'map rest list))))

(define (%map-two procedure left right)
  (if (and (pair? left) (pair? right))
      (let ((result (procedure (car left) (car right))))
        (cons result (%map-two procedure (cdr left) (cdr right))))
      (begin
        (unless (pair? left) (%end 'map left left))
        (unless (pair? right) (%end 'map right right))
        '())))

(define (%map who procedure lists)
  (let ((items (%cars who lists)))
    (if items
        (let ((result (apply procedure items)))
          (cons result (%map who procedure (%cdrs lists))))
        '())))

;; Calls `procedure` as `map` does, but only for its effects.
;;
;;     (let ((sum 0)) (for-each (lambda (n) (set! sum (+ sum n))) '(1 2 3)) sum) ; => 6
(define (for-each procedure list . lists)
  (if (null? lists)
      (let loop ((rest list))
        (cond ((pair? rest) (procedure (car rest)) (loop (cdr rest)))
              ((not (null? rest)) (%end 'for-each rest list) (void))))
      (let loop ((lists (cons list lists)))
        (let ((items (%cars 'for-each lists)))
          (when items
            (apply procedure items)
            (loop (%cdrs lists)))))))

;; Like `map`, for vectors.
;;
;;     (vector-map * #(1 2 3) #(4 5)) ; => #(4 10)
(define (vector-map procedure vector . vectors)
  (if (null? vectors)
      (%map-vector procedure vector 0 (%as 'vector-map vector-length vector))
      (list->vector (apply map procedure (%lists 'vector-map vector->list vector vectors)))))

(define (%map-vector procedure vector index count)
  (if (< index count)
      (let* ((result (procedure (vector-ref vector index)))
             (results (%map-vector procedure vector (+ index 1) count)))
        (vector-set! results index result)
        results)
      (make-vector count)))

;; Like `for-each`, for vectors.
(define (vector-for-each procedure vector . vectors)
  (if (null? vectors)
      (let ((count (%as 'vector-for-each vector-length vector)))
        (do ((index 0 (+ index 1))) ((= index count))
          (procedure (vector-ref vector index))))
      (%for-each-index 'vector-for-each vector-length vector-ref procedure (cons vector vectors))))

;; Like `map`, for strings. `procedure` must give a character.
;;
;;     (string-map char-upcase "loud") ; => "LOUD"
(define (string-map procedure string . strings)
  (%as 'string-map list->string
       (apply map procedure (%lists 'string-map string->list string strings))))

;; Like `for-each`, for strings.
(define (string-for-each procedure string . strings)
  (if (null? strings)
      (let ((count (%as 'string-for-each string-length string)))
        (do ((index 0 (+ index 1))) ((= index count))
          (procedure (string-ref string index))))
      (%for-each-index 'string-for-each string-length string-ref procedure (cons string strings))))

(define (%lists who ->list sequence sequences)
  (map (lambda (sequence) (%as who ->list sequence)) (cons sequence sequences)))

(define (%for-each-index who length ref procedure sequences)
  (let ((count (apply min (map (lambda (sequence) (%as who length sequence)) sequences))))
    (do ((index 0 (+ index 1))) ((= index count))
      (apply procedure (map (lambda (sequence) (ref sequence index)) sequences)))))
