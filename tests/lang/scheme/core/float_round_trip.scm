;; number->string then string->number gives the same float, with the fewest digits (R7RS 6.2.7).
(define (show x) (write x) (newline))
(define (survives? x) (eqv? x (string->number (number->string x))))
(show (map survives? (list (/ 2. 3.) 1e23 5e-324 1.7976931348623157e308 -0.0 (/ 1. 0.))))
(show (do ((i 0 (+ i 1)) (x 1e-300 (* x 1.9371)) (bad 0 (if (survives? x) bad (+ bad 1))))
          ((= i 2000) bad)))
(show (+ 1.1 2.2))
(show 250.)
(show (exact (string->number "9007199254740993.0")))
; stress: off
