; flags: --timeout 0.3
; stress: off
((call/cc call/cc) (call/cc call/cc)) ; error: --timeout
