;; Short-lived pairs: builds small binary trees, counts their nodes and drops them.

(define (build depth)
  (if (= depth 0) '() (cons (build (- depth 1)) (build (- depth 1)))))

(define (count-nodes tree)
  (if (null? tree) 0 (+ 1 (count-nodes (car tree)) (count-nodes (cdr tree)))))

(do ((i 0 (+ i 1))
     (total 0 (+ total (count-nodes (build 10)))))
    ((= i 5000) (display total)))
