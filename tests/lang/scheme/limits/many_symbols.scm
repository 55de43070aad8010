; flags: --max-memory 64M
; memory: 96
; stress: off
(let loop ((i 0) (all '())) (loop (+ i 1) (cons (string->symbol (number->string i)) all))) ; error: --max-memory
