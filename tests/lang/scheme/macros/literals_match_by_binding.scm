; flags: --echo
(define-syntax which (syntax-rules (to else) ((_ to) 'to) ((_ else) 'else) ((_ x) 'other)))
(list (which to) (which else) (which fro) (which 1)) ; => (to else other other)
(let ((to 1) (else 2)) (list (which to) (which else))) ; => (other other)
(define-syntax via (syntax-rules () ((_) (which to))))
(let ((to 1)) (via)) ; => to
(let ((mark 1))
  (define-syntax marked? (syntax-rules (mark) ((_ mark) #t) ((_ x) #f)))
  (list (marked? mark) (let ((mark 2)) (marked? mark)))) ; => (#t #f)
;; The user's `key` is not the inner macro's literal, so it is a pattern variable.
(define-syntax probe
  (syntax-rules ()
    ((_ name) (let-syntax ((test (syntax-rules (key) ((_ name) 'variable) ((_ x) 'literal))))
                (test anything)))))
(probe key) ; => variable
