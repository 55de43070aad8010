; flags: --echo
(define x 'y)
(define xs '(p q))
`(a `(b ,x)) ; => (a (quasiquote (b (unquote x))))
`(a `(b ,,x)) ; => (a (quasiquote (b (unquote y))))
`(a `(b ,',x)) ; => (a (quasiquote (b (unquote (quote y)))))
`(a `(b ,,@xs)) ; => (a (quasiquote (b (unquote p q))))
`(a `(b ,@(c ,x))) ; => (a (quasiquote (b (unquote-splicing (c y)))))
`(a . `(b ,x ,,x)) ; => (a quasiquote (b (unquote x) (unquote y)))
