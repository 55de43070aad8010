; flags: --echo
(import (scheme base))
(define (after change) (let ((s (string-copy "abcde"))) (change s) s))
(after (lambda (s) (string-set! s 1 #\🌲)))      ; => "a🌲cde"
(after (lambda (s) (string-fill! s #\-)))       ; => "-----"
(after (lambda (s) (string-fill! s #\ж 3)))     ; => "abcжж"
(after (lambda (s) (string-fill! s #\- 1 2)))   ; => "a-cde"
(after (lambda (s) (string-copy! s 2 "xжz")))   ; => "abxжz"
(after (lambda (s) (string-copy! s 5 "xyz" 3))) ; => "abcde"
(after (lambda (s) (string-copy! s 1 s 0 4)))   ; => "aabcd"
(after (lambda (s) (string-copy! s 0 s 2)))     ; => "cdede"
;; A string that has held a wide character still equals one that never did.
(equal? "abcde" (after (lambda (s) (string-set! s 0 #\ж) (string-set! s 0 #\a)))) ; => #t
