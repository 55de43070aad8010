; flags: --echo
(import (scheme base) (scheme time))
(and (inexact? (current-second)) (> (current-second) 1e9)) ; => #t
(let* ((before (current-jiffy)) (after (current-jiffy)))
  (and (exact-integer? before) (<= before after)))         ; => #t
(and (exact-integer? (jiffies-per-second)) (positive? (jiffies-per-second))) ; => #t
