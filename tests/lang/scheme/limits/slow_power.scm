; flags: --timeout 0.3
; stress: off
(expt 7 1000000000) ; error: --timeout
