; flags: --echo
(list (if 0 'a 'b) (if #f 'a 'b)) ; => (a b)
(if #f 'nothing)
(list (and) (and 1 2) (and 1 #f (car '()))) ; => (#t 2 #f)
(list (or) (or #f 2 (car '())) (or #f #f)) ; => (#f 2 #f)
(if (or #f (and 1 (or #f 2))) 'yes 'no) ; => yes
(when (= 1 1) 'a 'b) ; => b
(when #f 'a)
(unless #f 'a 'b) ; => b
(unless 1 'a)
(let ((x 1)) (or x (set! x 2))) ; => 1
