; flags: --echo
(import (scheme base))
(map symbol? (list 'a "a" '() #f (car '(nil))))                 ; => (#t #f #f #f #t)
(list (symbol=? 'a 'a 'a) (symbol=? 'a 'a 'b) (symbol=? 'a 'A)) ; => (#t #f #f)
(symbol->string 'Луна)                                          ; => "Луна"
(eq? 'Moon (string->symbol "Moon"))                             ; => #t
(define name (string #\a #\b))
(define symbol (string->symbol name))
(string-set! name 0 #\z)
symbol                                                          ; => ab
