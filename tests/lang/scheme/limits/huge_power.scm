; flags: --max-memory 200M
; memory: 300
; stress: off
(expt 7 10000000000) ; error: --max-memory
