; flags: --max-memory 64M
; memory: 96
; stress: off
(let loop ((all '())) (loop (cons (guard (e (#t e)) (car 1)) all))) ; error: --max-memory
