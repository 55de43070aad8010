; flags: --max-memory 200M
; memory: 300
; stress: off
(make-list 10000000000 0) ; error: --max-memory
