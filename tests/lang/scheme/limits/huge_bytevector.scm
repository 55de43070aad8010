; flags: --max-memory 64M
; memory: 96
; stress: off
(make-bytevector 10000000000) ; error: --max-memory
