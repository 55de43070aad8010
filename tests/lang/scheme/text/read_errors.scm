(define (refused? text)
  (guard (e (#t (read-error? e))) (read (open-input-string text)) #f))
(write (map refused? '(")" "(a" "\"a" "(a . )" "(#;a . b)" "#\\bad" "#u8(a)" "#1#" "(a)")))
(newline) ; => (#t #t #t #t #t #t #t #t #f)
