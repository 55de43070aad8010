; flags: --echo
(do ((i 0 (+ i 1)) (all '() (cons i all))) ((= i 3) 'ignored all)) ; => (2 1 0)
(do ((a 1 b) (b 2 a) (n 0 (+ n 1))) ((= n 3) (list a b))) ; => (2 1)
(do ((v (vector 0 0)) (i 0 (+ i 1))) ((= i 2) v) (vector-set! v i (- i))) ; => #(0 -1)
(do () (#t))
(do ((i 0 (+ i 1)) (fs '() (cons (lambda () i) fs)))
    ((= i 2) (map (lambda (f) (f)) fs))) ; => (1 0)
