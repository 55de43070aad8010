; flags: --max-memory 64M
; memory: 96
; stress: off
(let loop ((s "x")) (loop (string-append s s))) ; error: --max-memory
