; flags: --max-memory 64M
; memory: 96
; stress: off
(define-syntax grow (syntax-rules () ((_ x ...) (grow x ... x ...))))
(grow 1) ; error: --max-memory
