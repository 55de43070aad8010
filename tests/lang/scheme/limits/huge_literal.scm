; flags: --max-memory 200M
; memory: 300
; stress: off
#e1e999999999 ; error: --max-memory
