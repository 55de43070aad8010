; flags: --echo
(import (scheme base))
(map char? (list #\a "a" 97))                             ; => (#t #f #f)
(map char->integer '(#\space #\newline #\x3bb #\x10FFFF)) ; => (32 10 955 1114111)
(integer->char 1078)                                      ; => #\ж
(list (char=? #\a #\a #\a) (char=? #\a #\a #\A))          ; => (#t #f)
(list (char<? #\a #\b #\c) (char<? #\a #\b #\b) (char<=? #\a #\b #\b)) ; => (#t #f #t)
(list (char>? #\c #\b #\a) (char>? #\b #\b) (char>=? #\b #\b #\a)) ; => (#t #f #t)
