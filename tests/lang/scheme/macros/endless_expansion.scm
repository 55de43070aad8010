; stress: off
(define-syntax again (syntax-rules () ((_) (again))))
(again) ; error: still expanding
