; flags: --echo
(import (scheme base))
(define ring (list 10 20))
(set-cdr! (cdr ring) ring)
(list (map - '()) (map - '(1 2)) (map + '(1 2 3) ring))       ; => (() (-1 -2) (11 22 13))
(map list '(1 2 3) '(a b) ring)                               ; => ((1 a 10) (2 b 20))
(list (vector-map - #()) (vector-map - #(1 2)) (vector-map + #(1 2) #(3))) ; => (#() #(-1 -2) #(4))
(string-map (lambda (c) (if (char=? c #\a) #\я c)) "banana")  ; => "bяnяnя"
(string-map (lambda (a b) (if (char<? a b) a b)) "adz" "bc")  ; => "ac"
(define (calls walk . sequences)
  (let ((seen '()))
    (apply walk (lambda items (set! seen (cons items seen))) sequences)
    (reverse seen)))
(calls map '(1 2 3))                                          ; => ((1) (2) (3))
(list (calls for-each '(1 2)) (calls for-each '(1 2 3) ring))
; => (((1) (2)) ((1 10) (2 20) (3 10)))
(list (calls vector-for-each #(1 2)) (calls vector-for-each #(1 2) #(a))) ; => (((1) (2)) ((1 a)))
(list (calls string-for-each "aж") (calls string-for-each "ab" "c"))
; => (((#\a) (#\ж)) ((#\a #\c)))
;; These give no value, so nothing is echoed.
(for-each - '(1))
(for-each + '(1) '(2))
(vector-for-each - #(1))
(string-for-each char->integer "a")
