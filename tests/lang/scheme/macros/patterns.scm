; flags: --echo
(define-syntax shape
  (syntax-rules ()
    ((_ 1 "s" #\c) 'data)
    ((_ #(a b ...)) '(vector a (b ...)))
    ((_ (a ... b c . d)) '((a ...) b c d))
    ((_ _ _) 'two)
    ((_ . rest) 'rest)))
(shape 1 "s" #\c) ; => data
(shape #(1 2 3)) ; => (vector 1 (2 3))
(shape (1 2)) ; => (() 1 2 ())
(shape (1 2 3 4 . 5)) ; => ((1 2) 3 4 5)
(shape (1)) ; => ((1))
(shape a b) ; => two
(shape 1 . 2) ; => (1 . 2)
(define-syntax proper? (syntax-rules () ((_ (x ...)) #t) ((_ x) #f)))
(list (proper? ()) (proper? (1 2)) (proper? (1 . 2)) (proper? 1)) ; => (#t #t #f #f)
