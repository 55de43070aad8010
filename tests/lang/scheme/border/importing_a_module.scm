; flags: --echo
(import (scheme base) (prefix (bombardo Tools) b:))
(b:twice (lambda (x) (* x x)) 3) ; => 81
(null? b:nothing) ; => #t
(call/cc (lambda (k) (b:twice k 'escaped))) ; => escaped
(guard (e ((error-object? e) (error-object-message e))) (b:fail)) ; => "from Bombardo"
(cond-expand ((library (bombardo Absent)) 'absent) ((library (bombardo Tools)) 'tools)) ; => tools
