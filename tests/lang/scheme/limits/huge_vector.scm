; flags: --max-memory 200M
; memory: 300
; stress: off
(make-vector 10000000000 0) ; error: --max-memory
