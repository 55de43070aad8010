; flags: --echo
(import (scheme base) (scheme process-context))
'kept ; => kept
(dynamic-wind list (lambda () (emergency-exit 0)) (lambda () (write-string "after\n")))
