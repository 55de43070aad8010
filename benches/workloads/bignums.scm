;; Big integers: digits of pi by Machin's formula, a factorial, and a long power as text.

(define (arccot x unity)
  (let next ((power (quotient unity x)) (n 1) (sign 1) (sum 0))
    (if (= power 0)
        sum
        (next (quotient power (* x x)) (+ n 2) (- sign) (+ sum (* sign (quotient power n)))))))

(define (pi digits)
  (let ((unity (expt 10 digits)))
    (* 4 (- (* 4 (arccot 5 unity)) (arccot 239 unity)))))

(define (factorial n)
  (do ((i 1 (+ i 1)) (product 1 (* product i))) ((> i n) product)))

(define (digit-sum n)
  (apply + (map (lambda (c) (- (char->integer c) 48)) (string->list (number->string n)))))

(display (+ (digit-sum (pi 20000)) (digit-sum (factorial 20000)) (digit-sum (expt 7 200000))))
