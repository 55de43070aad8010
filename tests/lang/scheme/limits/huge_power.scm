; flags: --max-memory 64M
; memory: 96
; stress: off
(expt 7 10000000000) ; error: --max-memory
