; flags: --echo
'a ; => a
''a ; => (quote a)
'(1 . #(2 "s")) ; => (1 . #(2 "s"))
#(a (+ 1 2)) ; => #(a (+ 1 2))
(define (literal) '(1 2))
(eq? (literal) (literal)) ; => #t
(let ((ring '#0=(a b . #0#))) (eq? ring (cddr ring))) ; => #t
