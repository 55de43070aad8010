; flags: --echo
(define (kind x)
  (case x
    ((1 2) 'small)
    ((#\a a () #t) 'atom)
    ((2.5 1/2 100000000000000000000) 'boxed)
    ((10 11 12 13 14 15 16 17 18 19) => -)
    (("s" (1)) 'never)
    (() 'nor-this)
    (else => list)))
(map kind '(2 #\a a () #t 2.0)) ; => (small atom atom atom atom (2.0))
(map kind (list (/ 5. 2) (/ 2 4) (expt 10 20) 17)) ; => (boxed boxed boxed -17)
(map kind (list (string #\s) (list 1))) ; => (("s") ((1)))
(case 5 ((1) 'one))
