; flags: --echo
; stress: off
(define (refused? form) (guard (e ((error-object? e) #t)) (eval form) #f))
(map refused? '(#0=(list . #0#) #1=(list #1#) (let () #2=(begin #2#)) (lambda #3=(a . #3#) 1)))
; => (#t #t #t #t)
