; flags: --echo
(define-syntax gather (syntax-rules etc () ((_ x etc) '((x ...) etc))))
(gather 1 2) ; => ((1 ...) (2 ...))
(define-syntax escaped (syntax-rules () ((_ x) '((... ...) (... (x ...))))))
(escaped 1) ; => (... (1 ...))
(define-syntax dots? (syntax-rules (... _) ((m ...) 'dots) ((m _) 'blank) ((m x) '(x ...))))
(list (dots? ...) (dots? _) (dots? 1)) ; => (dots blank (1 ...))
(let ((... 1))
  (let-syntax ((second (syntax-rules () ((_ a ...) ...)))) (second 1 2))) ; => 2
