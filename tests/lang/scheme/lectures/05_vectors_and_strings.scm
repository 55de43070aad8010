; flags: --echo
(list-ref '(a b c d) 2) ; => c
(define v #(1 2 x 4))
(define same v)
(vector-set! v 1 77)
same ; => #(1 77 x 4)
(list (make-vector 3) (make-vector 2 'a) (vector? v) (vector? '(1))) ; => (#(0 0 0) #(a a) #t #f)
(define grid (make-vector 2 (make-vector 2)))
(vector-set! (vector-ref grid 0) 0 1)
grid ; => #(#(1 0) #(1 0))
(list (vector->list #(a b)) (list->vector '(a b))) ; => ((a b) #(a b))
"a\n\"b\"" ; => "a\n\"b\""
(list (make-string 3 #\a) (string-ref "abcdef" 3) (string->list "ab")) ; => ("aaa" #\d (#\a #\b))
(list (list->string '(#\H #\i)) (string? "s") (string? 's)) ; => ("Hi" #t #f)
(string-append "паро" "воз") ; => "паровоз"
'(#\7 #\( #\space #\newline #\return #\tab) ; => (#\7 #\( #\space #\newline #\return #\tab)
(map char-whitespace? (string->list "a b")) ; => (#f #t #f)
