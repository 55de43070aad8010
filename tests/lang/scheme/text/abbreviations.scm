(write '('a `b ,c ,@d)) (newline)  ; => ((quote a) (quasiquote b) (unquote c) (unquote-splicing d))
(write '(x' y'())) (newline)       ; => (x' y (quote ()))
