; flags: --echo
(import (scheme base) (srfi 132))
(map (lambda (v) (vector-find-median < v 'none)) '(#() #(3 1 2) #(4 1 2 3))) ; => (none 2 5/2)
(vector-find-median < #(4 1 2 3) #f list) ; => (2 3)
(let* ((v (vector 3 1 2)) (median (vector-find-median! < v #f))) (list median v)) ; => (2 #(1 2 3))
(list (vector-select! < (vector 5 9 7) 2) (vector-select! < (vector 0 9 7 8 1) 0 1 4)) ; => (9 7)
(let ((v (vector 0 9 7 8 6 1))) (vector-separate! < v 2 1 5) (vector-sort < v 1 3)) ; => #(6 7)
;; A comparison that is true of equal elements must not make it loop.
(vector-select! <= (vector 2 2 2 1) 3)    ; => 2
