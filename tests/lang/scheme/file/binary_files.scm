; flags: --echo
(import (scheme base) (scheme file))
(call-with-port (open-binary-output-file "raw")
  (lambda (out) (write-u8 255 out) (write-bytevector #u8(13 10 0 254) out)))
(define in (open-binary-input-file "raw"))
(list (binary-port? in) (u8-ready? in) (peek-u8 in) (read-u8 in)) ; => (#t #t 255 255)
(read-bytevector 100 in)   ; => #u8(13 10 0 254)
(eof-object? (read-u8 in)) ; => #t
