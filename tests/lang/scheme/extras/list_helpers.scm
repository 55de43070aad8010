; flags: --echo
(list (filter odd? (iota 6)) (last-pair '(1 2 . 3))) ; => ((1 3 5) (2 . 3))
(list (reduce + 0 '()) (reduce - 0 '(1 2 3 4)))      ; => (0 2)
(list (fold-left - 10 '(1 2)) (fold-left list 0 '(1 2) '(a b c))) ; => (7 ((0 1 a) 2 b))
(list (fold-right - 10 '(1 2)) (fold-right list 0 '(1 2) '(a b c))) ; => (9 (1 a (2 b 0)))
(list (sort '(2 3 1) <) (sort > '(2 3 1)) (sort #(2 1) <) (sort '() <))
; => ((1 2 3) (3 2 1) #(1 2) ())
(void 1 2)
(exact-integer? (runtime))                           ; => #t
