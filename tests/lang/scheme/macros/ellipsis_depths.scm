; flags: --echo
(define-syntax table
  (syntax-rules () ((_ (row ...) (column ...)) '((row column ...) ...))))
(table (a b) (1 2 3)) ; => ((a 1 2 3) (b 1 2 3))
(define-syntax pair-up
  (syntax-rules () ((_ (key value ...) ...) '((key value) ... ...))))
(pair-up (a 1 2) (b) (c 3)) ; => ((a 1) (a 2) (c 3))
(define-syntax square-of (syntax-rules () ((_ x ...) '#((x x ...) ...))))
(square-of 1 2) ; => #((1 1 2) (2 1 2))
(define-syntax tag (syntax-rules () ((_ t (x ...) ...) '(((t x) ...) ... . t))))
(tag z (1) (2 3)) ; => (((z 1)) ((z 2) (z 3)) . z)
