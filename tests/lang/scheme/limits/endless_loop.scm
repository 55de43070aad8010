; flags: --timeout 0.3
; stress: off
(let loop () (loop)) ; error: --timeout
