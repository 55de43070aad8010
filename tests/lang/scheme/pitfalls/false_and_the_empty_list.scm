; flags: --echo
(list (eq? #f '()) (equal? #f '()) (if '() 'true 'false) (symbol? 'nil)) ; => (#f #f true #t)
(eq? 'a 'A) ; => #f
