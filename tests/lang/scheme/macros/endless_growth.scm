; flags: --max-memory 50M
; stress: off
(define-syntax wider (syntax-rules () ((_ x ...) (wider x ... x ...))))
(wider 1) ; error: memory
