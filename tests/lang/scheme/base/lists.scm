; flags: --echo
(import (scheme base))
(define ring (list 1 2 3))
(set-cdr! (cddr ring) ring)
(map list? (list '() '(1 2) '(1 . 2) ring 5))                    ; => (#t #t #f #f #f)
(map null? (list '() '(()) #f))                                  ; => (#t #f #f)
(list (list) (make-list 2 'x) (make-list 0 'x))                  ; => (() (x x) ())
(map length '(() (a) (a (b c) d)))                               ; => (0 1 3)
(list (append) (append 'a) (append '() 'a) (append '(1) '(2) 3)) ; => (() a a (1 2 . 3))
(let ((tail (list 3))) (eq? tail (cddr (append '(1) '() '(2) tail)))) ; => #t
(let ((head (list 1))) (eq? head (append head '())))             ; => #f
(reverse '(1 (2 3) 4))                                           ; => (4 (2 3) 1)
(list (list-tail '(1 2) 2) (list-tail '(1 . 2) 1) (list-ref ring 100)) ; => (() 2 2)
(let ((items (list 1 2 3))) (list-set! items 2 'c) items)        ; => (1 2 c)
(list (list-copy '()) (list-copy '(1 2 . 3)) (list-copy "x"))    ; => (() (1 2 . 3) "x")
(let* ((old (list (list 1))) (new (list-copy old)))
  (list (eq? old new) (eq? (car old) (car new))))                ; => (#f #t)
