; flags: --max-memory 64M
; memory: 96
; stress: off
(define port (open-output-string))
(let loop () (write-string "some more text" port) (loop)) ; error: --max-memory
