; flags: --max-memory 64M
; memory: 96
; stress: off
#e1e999999999 ; error: --max-memory
