; flags: --max-memory 64M
; memory: 96
; stress: off
(make-vector 10000000000 0) ; error: --max-memory
