; flags: --echo
(define x 1)
(set! x 2)
"text" ; => "text"
(values 1 #\a)
; => 1
; => #\a
(values)
(for-each car '())
(load "parts/defines.scm")
loaded ; => 3
