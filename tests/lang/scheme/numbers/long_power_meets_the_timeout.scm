; flags: --timeout 0.2
; stress: off
(expt 7 300000000) ; error: --timeout
