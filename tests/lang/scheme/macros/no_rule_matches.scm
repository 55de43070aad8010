(define-syntax swap! (syntax-rules () ((_ a b) 'swapped)))
(swap! 1)
; error: no rule matches (swap! 1)
; error: usage: (swap! a b)
