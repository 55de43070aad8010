; flags: --echo
(define-syntax data (syntax-rules () ((_ x) (list 'a '(b #(c) . x) #(d) `(e ,'f)))))
(equal? (data g) '(a (b #(c) . g) #(d) (e f))) ; => #t
(define-syntax vowel? (syntax-rules () ((_ x) (case x ((a e) #t) (else #f)))))
(list (vowel? 'e) (vowel? 'b)) ; => (#t #f)
(define-syntax wrap (syntax-rules () ((_ x) '(wrapped x))))
(let ((ring (cadr (wrap #0=(1 . #0#))))) (eq? ring (cdr ring))) ; => #t
