; flags: --echo
(import (scheme base) (scheme char))
(define (those test) (let ((port (open-output-string)))
  (string-for-each (lambda (c) (when (test c) (write-char c port))) "aZяЖ7٣½ .字")
  (get-output-string port)))
(those char-alphabetic?)                                   ; => "aZяЖ字"
(those char-numeric?)                                      ; => "7٣"
(those char-upper-case?)                                   ; => "ZЖ"
(those char-lower-case?)                                   ; => "aя"
(map char-whitespace? '(#\space #\tab #\x1680 #\xA0 #\_))  ; => (#t #t #t #t #f)
(map digit-value '(#\0 #\9 #\x663 #\xAE6 #\xFF15 #\a #\½)) ; => (0 9 3 0 5 #f #f)
;; Five sets of mathematical digits follow one another without a gap.
(map digit-value '(#\x1D7CE #\x1D7D7 #\x1D7D8 #\x1D7FF))   ; => (0 9 0 9)
