; flags: --echo
(define (f) (include "parts/defines.scm") (+ loaded 1))
(f) ; => 4
(list (include "parts/defines.scm")) ; => (not-echoed)
(include-ci "parts/shouts.scm")
quiet ; => voice
(include "parts/includes_itself.scm") ; error: the file includes itself
