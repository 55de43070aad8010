; flags: --echo
(import (scheme base))
(list (string=? "" "") (string=? "a" "a" "a") (string=? "a" "a" "ab")) ; => (#t #t #f)
(list (string<? "" "a" "ab" "b" "ж") (string<? "a" "a") (string<? "Z" "a")) ; => (#t #f #t)
(list (string>? "ж" "b" "ab") (string>? "a" "a"))  ; => (#t #f)
(list (string<=? "a" "a" "b") (string<=? "b" "a")) ; => (#t #f)
(list (string>=? "b" "a" "a") (string>=? "a" "b")) ; => (#t #f)
