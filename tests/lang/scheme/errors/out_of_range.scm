(import (scheme base) (scheme write) (srfi 1))
(define-syntax report
  (syntax-rules ()
    ((_ form) (guard (e (#t (display (error-object-message e)) (newline))) form))))
(report (vector-ref #(a b c) 3))
; => vector-ref: index 3 is past the end of a 3-element vector
(report (vector-ref #(a) -1))
; => vector-ref: expected an exact integer, 0 or more as argument 2, but got -1
(report (vector-ref #(a) 0.0))
; => vector-ref: expected an exact integer, 0 or more as argument 2, but got 0.0
(report (string-ref "" 0))
; => string-ref: index 0 is past the end of an empty string
(report (substring "abc" 2 1))
; => substring: start 2 is after end 1
(report (string-copy "abc" 4))
; => string-copy: start 4 is past the end of a 3-character string
(report (bytevector-copy #u8(1) 0 2))
; => bytevector-copy: end 2 is past the end of a 1-byte bytevector
(report (vector-copy! (vector 1 2) 1 #(a b)))
; => vector-copy!: the vector has room for 1 from index 1, not for 2
(report (bytevector 256))
; => bytevector: expected an exact integer from 0 to 255 as argument 1, but got 256
(report (utf8->string #u8(97 255)))
; => utf8->string: the bytes at index 1 are not valid UTF-8
(report (integer->char #xD800))
; => integer->char: no character has the code 55296
(report (list-ref '(a b) 2))
; => list-ref: index 2 is past the end of a 2-element list
(report (list-tail '(a b) 3))
; => list-tail: position 3 is past the end of a 2-element list
(report (take-right '(a) 2))
; => take-right: count 2 is past the end of a 1-element list
(report (caddr '(a b)))
; => caddr: expected a pair whose cddr is a pair as argument 1, but got (a b)
(report (length '(a . b)))
; => length: expected a proper list, but got (a . b)
(report (length (circular-list 1)))
; => length: the list is cyclic: #0=(1 . #0#)
(report (assq 'a '(1)))
; => assq: expected a list of pairs as argument 2, but got (1)
(report (member 1 '(2 . 3) =))
; => member: expected a proper list as argument 2, but got (2 . 3)
(report (list->string '(1)))
; => list->string: expected a character for each element, but got 1
(report (write-u8 1 (open-output-string)))
; => write-u8: expected a binary port, but got #<output port>
(report (read-char (open-input-bytevector #u8())))
; => read-char: expected a textual port, but got #<input port>
(report (parameterize ((current-output-port 5)) (newline)))
; => newline: expected an output port as the current port, but got 5
