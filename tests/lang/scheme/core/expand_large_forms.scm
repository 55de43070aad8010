;; eval of generated code: long literal, long cond, deep nesting, long macro recursion.
(define (show x) (write x) (newline))
(define env (environment '(scheme base)))
(define (tabulate n f) (do ((i (- n 1) (- i 1)) (l '() (cons (f i) l))) ((< i 0) l)))
(show (eval (list 'length (list 'quote (tabulate 50000 values))) env))
(show (eval `(let ((key 999)) (cond ,@(tabulate 1000 (lambda (i) `((= key ,i) ,(* 2 i)))))) env))
(show (eval (do ((i 0 (+ i 1)) (e 0 (list '+ 1 e))) ((= i 3000) e)) env))
(show (eval `(letrec-syntax ((final (syntax-rules () ((_ x) x) ((_ x . more) (final . more)))))
               (final ,@(tabulate 1000 values)))
            env))
; stress: off
