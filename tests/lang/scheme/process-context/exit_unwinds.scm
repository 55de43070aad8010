; flags: --echo
(import (scheme base) (scheme process-context))
(dynamic-wind list (lambda () (exit #t)) (lambda () (write-string "after\n"))) ; => after
'unreached
