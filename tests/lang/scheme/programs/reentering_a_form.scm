; flags: --echo
(define k #f)
(define turns 0)
(begin (call/cc (lambda (c) (set! k c))) (set! turns (+ turns 1)) turns) ; => 1
'once ; => once
(k #f) ; => 2
'next ; => next
