(define-record-type <point> (point x y) point? (x x) (y y set-y!))
(define p (point 1 "a"))
(write p) (newline)  ; => #<point x: 1 y: "a">
(set-y! p p)
(write p) (newline)  ; => #0=#<point x: 1 y: #0#>
(write (list car (eof-object) (guard (e (#t e)) (error "no" 1))))
(newline)            ; => (#<procedure car> #<eof> #<error "no" 1>)
