; flags: --max-memory 64M
; memory: 96
; stress: off
(read-bytevector 10000000000 (open-binary-input-file "/dev/zero")) ; error: --max-memory
