(define (fact n)  ; error: the `(` on line 2 should be closed on line 2
  (if (= n 0
      1
      (* n (fact (- n 1)))))
