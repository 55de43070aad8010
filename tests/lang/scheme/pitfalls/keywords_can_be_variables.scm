; flags: --echo
((lambda (if) (if 1 2 3)) list) ; => (1 2 3)
((lambda lambda lambda) 1 2) ; => (1 2)
(let ((quote -)) '5) ; => -5
(let ((begin list) (define +)) (begin (define 1 2) 4)) ; => (3 4)
(let ((let 1) (lambda 2) (letrec 3)) (do ((i 0 (+ i 1))) ((= i 2) (+ let lambda letrec)))) ; => 6
(define (unless a b) (list a b))
(unless 1 2) ; => (1 2)
