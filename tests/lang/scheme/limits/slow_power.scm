; flags: --timeout 0.3
; stress: off
(expt 7 100000000) ; error: --timeout
