; flags: --echo
((lambda (a b) (+ a b)) 10 13) ; => 23
(define (with-operands f) (f 10 13))
(list (with-operands +) (with-operands (lambda (a b) (* a b)))) ; => (23 130)
(define (pick n) (if (> n 0) (lambda (a b) (+ a b)) (lambda (a b) (- a b))))
(list ((pick +1) 10 13) ((pick -1) 100 50)) ; => (23 50)
(list (let ((s (+ 1 2))) (* s s)) ((lambda (s) (* s s)) (+ 1 2))) ; => (9 9)
(define (recursive! N) (if (> N 0) (* N (recursive! (- N 1))) 1))
(define (inner! N) (define (go i r) (if (> i N) r (go (+ i 1) (* r i)))) (go 1 1))
(define (named! N) (let go ((i 1) (r 1)) (if (> i N) r (go (+ i 1) (* r i)))))
(define (letrec! N) (letrec ((go (lambda (i r) (if (> i N) r (go (+ i 1) (* r i)))))) (go 1 1)))
(map (lambda (f) (f 10)) (list recursive! inner! named! letrec!)) ; => (3628800 3628800 3628800 3628800)
