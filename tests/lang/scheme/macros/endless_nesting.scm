; stress: off
(define-syntax deeper (syntax-rules () ((_) (list (deeper)))))
(deeper) ; error: nests more than
