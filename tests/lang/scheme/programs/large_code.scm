; flags: --echo
; stress: off
(define size 100000)
(define (nest wrap core) (do ((i 0 (+ i 1)) (form core (wrap form))) ((= i size) form)))
(define (many make) (map make (iota size)))
(eval (nest (lambda (form) `(if #t ,form 0)) 1)) ; => 1
(eval `(let ((key ,(- size 1))) (cond ,@(many (lambda (i) `((= key ,i) ,i)))))) ; => 99999
(eval `(let ((n 0)) ,@(many (lambda (i) '(set! n (+ n 1)))) n)) ; => 100000
(eval `(let ((n 0)) ,(nest (lambda (form) `(let ((n (+ n 1))) ,form)) 'n))) ; => 100000
(eval `(let* ((n 0) ,@(many (lambda (i) '(n (+ n 1))))) n)) ; => 100000
(define-syntax same (syntax-rules () ((_ x) 'x)))
(let ((deep (nest list '()))) (eq? deep (eval `(same ,deep)))) ; => #t
(define-syntax final (syntax-rules () ((_ x) x) ((_ x more ...) (final more ...))))
(eval `(final ,@(iota size))) ; => 99999
