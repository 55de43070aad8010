; flags: --echo
(define-syntax only-names
  (syntax-rules () ((_ (a . b)) (syntax-error "not a name:" (a . b) here)) ((_ a) 'a)))
(only-names x) ; => x
(only-names (1 2))
; error: not a name: (1 2) here
; error: syntax_error.scm:5:1
