; flags: --echo
(let ((x 'outer))
  (let-syntax ((get (syntax-rules () ((_) x))))
    (let ((x 'inner)) (get)))) ; => outer
(let ((f (lambda () 'procedure)))
  (list (let-syntax ((f (syntax-rules () ((_) 'macro))) (g (syntax-rules () ((_) (f))))) (g))
        (letrec-syntax ((f (syntax-rules () ((_) 'macro))) (g (syntax-rules () ((_) (f))))) (g))))
; => (procedure macro)
(let ()
  (define-syntax call-later (syntax-rules () ((_) (later))))
  (define (early) (call-later))
  (define (later) 'found)
  (let ((later #f)) (list (early) (call-later)))) ; => (found found)
