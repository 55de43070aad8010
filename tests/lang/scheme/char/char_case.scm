; flags: --echo
(import (scheme base) (scheme char))
(string-map char-upcase "aжλςßᾳ1")  ; => "AЖΛΣßᾼ1"
(string-map char-downcase "AЖΣİẞ1") ; => "aжσiß1"
(string-map char-foldcase "AΣςſıẞ") ; => "aσσsıß"
(list (char-ci=? #\ж #\Ж #\ж) (char-ci=? #\σ #\ς) (char-ci=? #\a #\b)) ; => (#t #t #f)
(list (char-ci<? #\a #\B #\c) (char-ci<? #\a #\A) (char-ci<=? #\a #\A)) ; => (#t #f #t)
(list (char-ci>? #\C #\b #\A) (char-ci>? #\a #\A) (char-ci>=? #\A #\a)) ; => (#t #f #t)
