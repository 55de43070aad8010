; flags: --echo
(define (memv . _) #f)
(define (eq? . _) #f)
(define (cons . _) #f)
(define (call-with-values . _) #f)
(define (call/cc . _) #f)
(define if 'gone)
(case 'b ((a b) `(1 . ,if))) ; => (1 . gone)
(let-values (((a) 1)) (guard (e (#t (cond (e a)))) (raise 2))) ; => 1
