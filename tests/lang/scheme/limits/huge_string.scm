; flags: --max-memory 64M
; memory: 96
; stress: off
(make-string 10000000000 #\ж) ; error: --max-memory
