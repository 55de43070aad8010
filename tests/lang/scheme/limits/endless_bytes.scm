; flags: --max-memory 64M
; memory: 128
; stress: off
(read-bytevector 10000000000 (open-binary-input-file "/dev/zero")) ; error: --max-memory
