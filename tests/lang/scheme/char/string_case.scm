; flags: --echo
(import (scheme base) (scheme char))
(map string-upcase '("Hello" "Fuß" "ǰ" "ﬁn"))                   ; => ("HELLO" "FUSS" "J̌" "FIN")
(map string-downcase '("ПРИВЕТ" "ΟΔΟΣ ΣΟΦΟΣ." "Σ" "ΟΣΣ"))
; => ("привет" "οδος σοφος." "σ" "οσς")
(string-length (string-downcase "İ"))                           ; => 2
(map string-foldcase '("Fuß" "ẞ" "ΟΔΟΣ" "οδος" "ı"))            ; => ("fuss" "ss" "οδοσ" "οδοσ" "ı")
(list (string-ci=? "Fuß" "FUSS" "fuss") (string-ci=? "a" "ab")) ; => (#t #f)
(list (string-ci<? "a" "B" "c") (string-ci<? "a" "A") (string-ci<=? "a" "A")) ; => (#t #f #t)
(list (string-ci>? "Я" "б" "А") (string-ci>? "a" "A") (string-ci>=? "a" "A")) ; => (#t #f #t)
