; flags: --echo
(call/cc (lambda (k) ('not-a-procedure (k 'escaped)))) ; => escaped
(((call/cc (lambda (k) k)) (lambda (x) x)) 'twice) ; => twice
((call/cc call/cc) (lambda (x) 'self)) ; => self
