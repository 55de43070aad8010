; flags: --echo
(import (scheme base) (scheme read))
(define in (open-input-string "a (1 . \"b\") #;skip #(#\\c) 'q rest ; note"))
(list (read in) (read in) (read in) (read in))          ; => (a (1 . "b") #(#\c) (quote q))
(list (read-char in) (read in) (eof-object? (read in))) ; => (#\space rest #t)
(let ((ring (read (open-input-string "#0=(a . #0#)")))) (eq? ring (cdr ring))) ; => #t
;; A directive lasts as long as its port.
(let ((in (open-input-string "#!fold-case Ab Cd #!no-fold-case Ef")))
  (list (read in) (read in) (read in)))                 ; => (ab cd Ef)
