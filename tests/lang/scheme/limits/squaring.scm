; flags: --timeout 0.3
; stress: off
(let loop ((n 3)) (loop (* n n))) ; error: --timeout
