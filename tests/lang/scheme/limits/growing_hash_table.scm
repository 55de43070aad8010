; flags: --max-memory 64M
; memory: 96
; stress: off
(import (scheme base) (srfi 69))
(define table (make-hash-table))
(let loop ((i 0)) (hash-table-set! table i i) (loop (+ i 1))) ; error: --max-memory
