; flags: --timeout 0.3
; stress: off
;; No chain of expansions is long, but there are 2^40 of them.
(define-syntax again
  (syntax-rules ()
    ((_) #t)
    ((_ first . rest) (begin (again . rest) (again . rest)))))
(again 0 1 2 3 4 5 6 7 8 9 0 1 2 3 4 5 6 7 8 9 0 1 2 3 4 5 6 7 8 9 0 1 2 3 4 5 6 7 8 9) ; error: --timeout
