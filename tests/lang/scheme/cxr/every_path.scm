; flags: --echo
(import (scheme base) (scheme cxr))
(define (tree depth n)
  (if (= depth 0) n (cons (tree (- depth 1) (* 2 n)) (tree (- depth 1) (+ (* 2 n) 1)))))
(define (leaves depth . paths) (map (lambda (path) (path (tree depth 0))) paths))
(leaves 3 caaar cdaar cadar cddar caadr cdadr caddr cdddr)    ; => (0 1 2 3 4 5 6 7)
(leaves 4 caaaar cdaaar cadaar cddaar caadar cdadar caddar cdddar) ; => (0 1 2 3 4 5 6 7)
(leaves 4 caaadr cdaadr cadadr cddadr caaddr cdaddr cadddr cddddr) ; => (8 9 10 11 12 13 14 15)
(let ((t (tree 4 0))) (list (cadddr t) (cdaadr t) (caddr t))) ; => (14 9 (12 . 13))
