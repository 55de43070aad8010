(define (show x) (write x) (newline))
(show (map number->string '(1e20 1e21 0.0001 0.00001234)))
; => ("100000000000000000000.0" "1.0e+21" "0.0001" "1.234e-5")
(show (map number->string '(5e-324 -123.456))) ; => ("5.0e-324" "-123.456")
(show (map number->string '(-5 1/3 -0.75 255+16i) '(2 3 2 16)))
; => ("-101" "1/10" "-0.11" "ff+10i")
(show (number->string (expt 2 80) 16)) ; => "100000000000000000000"
