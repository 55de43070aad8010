; flags: --max-memory 200M
; memory: 300
; stress: off
(make-string 10000000000 #\ж) ; error: --max-memory
