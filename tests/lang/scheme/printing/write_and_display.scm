(define data (list "a\n" #\b #\space #\xa0 '|c d|))
(write data) (newline)                   ; => ("a\n" #\b #\space #\xa0 |c d|)
(display '("a" #\b #(|c d|))) (newline)  ; => (a b #(c d))
