; flags: --max-memory 200M
; memory: 300
; stress: off
(make-bytevector 10000000000) ; error: --max-memory
