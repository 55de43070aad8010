(define a (list 1))
(write (list a a)) (newline)         ; => ((1) (1))
(write-shared (list a a)) (newline)  ; => (#0=(1) #0#)
(set-cdr! a a)
(display (cons 0 a)) (newline)       ; => (0 . #0=(1 . #0#))
(write-simple a)                     ; error: cyclic data cannot be written without labels
