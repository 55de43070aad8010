; flags: --echo
(import (scheme base))
(map procedure? (list car map (lambda () 1) (make-parameter 1) 'car '(lambda)))
; => (#t #t #t #t #f #f)
(call/cc procedure?)                               ; => #t
(list (apply + '()) (apply list 1 2 '(3 4)) (apply apply list '((1 2)))) ; => (0 (1 2 3 4) (1 2))
(let ((items (list 1 2))) (eq? items (apply (lambda all all) items))) ; => #f
(call-with-values values list)                     ; => ()
(call-with-values (lambda () 1) list)              ; => (1)
(call-with-values (lambda () (values 1 2 3)) list) ; => (1 2 3)
(+ 1 (values 2))                                   ; => 3
(call-with-values (lambda () (call/cc (lambda (k) (k 1 2)))) list) ; => (1 2)
(call-with-values (lambda () (dynamic-wind list (lambda () (values 1 2)) list)) list) ; => (1 2)
