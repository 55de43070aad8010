; flags: --echo
(import (scheme base))
(define in (open-input-bytevector #u8(1 2 3 4 5 6 7)))
(list (u8-ready? in) (peek-u8 in) (read-u8 in))      ; => (#t 1 1)
(list (read-bytevector 0 in) (read-bytevector 2 in)) ; => (#u8() #u8(2 3))
(define buffer (make-bytevector 4 0))
(read-bytevector! buffer in 3)                       ; => 1
(read-bytevector! buffer in 2 3)                     ; => 1
(read-bytevector! buffer in)                         ; => 2
buffer                                               ; => #u8(6 7 5 4)
(map eof-object?
     (list (peek-u8 in) (read-u8 in) (read-bytevector 1 in) (read-bytevector! buffer in)))
; => (#t #t #t #t)
(define out (open-output-bytevector))
(write-u8 255 out)
(write-bytevector #u8(1 2) out)
(write-bytevector #u8(1 2) out 1)
(write-bytevector #u8(7 8 9) out 1 2)
(get-output-bytevector out)                          ; => #u8(255 1 2 2 8)
