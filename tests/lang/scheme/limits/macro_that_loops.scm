; flags: --timeout 0.3
; stress: off
(define-syntax again (syntax-rules () ((_) (again))))
(again) ; error: --timeout
