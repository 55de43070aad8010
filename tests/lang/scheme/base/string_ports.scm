; flags: --echo
(import (scheme base))
(define in (open-input-string "жab\ncd\r\n\ref"))
(list (char-ready? in) (peek-char in) (read-char in)) ; => (#t #\ж #\ж)
(list (read-string 0 in) (read-string 1 in))          ; => ("" "a")
(list (read-line in) (read-line in) (read-line in))   ; => ("b" "cd" "")
(read-string 9 in)                                    ; => "ef"
(map eof-object? (list (peek-char in) (read-char in) (read-line in) (read-string 1 in)))
; => (#t #t #t #t)
(define out (open-output-string))
(write-char #\ж out)
(newline out)
(get-output-string out)                               ; => "ж\n"
(write-string "abc" out)
(write-string "abc" out 2)
(write-string "aжc" out 1 2)
(flush-output-port out)
(get-output-string out)                               ; => "ж\nabccж"
