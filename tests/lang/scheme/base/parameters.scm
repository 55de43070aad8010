; flags: --echo
(import (scheme base))
(define width (make-parameter 4 (lambda (n) (* n 10))))
(define name (make-parameter 'outer))
(list (width) (name))                                            ; => (40 outer)
(parameterize ((width 5) (name (width))) (list (width) (name)))  ; => (50 40)
(list (width) (name))                                            ; => (40 outer)
(guard (e (#t (name))) (parameterize ((name 'inner)) (raise 1))) ; => outer
(call/cc (lambda (k)
           (with-exception-handler (lambda (e) (k (name)))
                                   (lambda () (parameterize ((name 'inner)) (raise 1))))))
; => inner
(let ((again #f) (seen '()))
  (parameterize ((name 'inner))
    (call/cc (lambda (k) (set! again k)))
    (set! seen (cons (name) seen)))
  (set! seen (cons (name) seen))
  (if (< (length seen) 4) (again #f) seen))                      ; => (outer inner outer inner)
