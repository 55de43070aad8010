; flags: --echo
(load "parts\\loads_its_neighbour.scm")
loaded ; => 3
(define apart (scheme-report-environment 5))
(set! loaded 'changed)
(begin (guard (e (#t #f)) (load "parts/fails.scm")) (load "parts/defines.scm" apart))
(list loaded (eval 'loaded apart)) ; => (changed 3)
(load "absent.scm") ; error: absent.scm
