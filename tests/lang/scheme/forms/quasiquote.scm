; flags: --echo
(define xs '(2 3))
`(1 ,@xs 4) ; => (1 2 3 4)
`(1 . ,xs) ; => (1 2 3)
`(,@xs . end) ; => (2 3 . end)
`(1 ,@'() ,@xs) ; => (1 2 3)
`(0 ,@1) ; => (0 . 1)
`#(1 ,@xs ,(car xs)) ; => #(1 2 3 2)
`,xs ; => (2 3)
`(a b c d e f g h i j k l m n o p q ,xs r) ; => (a b c d e f g h i j k l m n o p q (2 3) r)
(define (make x) `((fixed part) ,x))
(eq? (car (make 1)) (car (make 2))) ; => #t
(let ((list vector) (cons #f) (append #f)) `(1 ,@xs ,xs)) ; => (1 2 3 (2 3))
(let ((unquote 1)) `(,xs)) ; => ((unquote xs))
