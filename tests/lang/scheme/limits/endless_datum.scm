; flags: --max-memory 64M
; memory: 96
; stress: off
(read (open-input-file "/dev/zero")) ; error: --max-memory
