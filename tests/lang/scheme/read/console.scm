; flags: --echo
(import (scheme base) (scheme read))
(list (char-ready?) (u8-ready?))               ; => (#t #t)
(read)                                         ; => (a "two\nlines" b)
(read-line)                                    ; => " tail"
(list (peek-char) (read-char) (read-string 2)) ; => (#\ж #\ж "12")
(read)                                         ; => last
(eof-object? (read))                           ; => #t
