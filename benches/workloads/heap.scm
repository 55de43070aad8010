;; A large live heap: keeps two million pairs in trees, and replaces the trees in turn.

(define (build depth)
  (if (= depth 0) '() (cons (build (- depth 1)) (build (- depth 1)))))

(define (count-nodes tree)
  (if (null? tree) 0 (+ 1 (count-nodes (car tree)) (count-nodes (cdr tree)))))

(define forest (make-vector 128 '()))
(do ((pass 0 (+ pass 1))) ((= pass 3))
  (do ((i 0 (+ i 1))) ((= i 128))
    (vector-set! forest i (build 14))))
(display (apply + (map count-nodes (vector->list forest))))
