; flags: --echo
(import (scheme base) (srfi 28))
(format "plain")                                     ; => "plain"
(format "~a, ~s: 100~~~%" "ж" '("b" #\c))            ; => "ж, (\"b\" #\\c): 100~\n"
(define (fails? . arguments) (guard (e (#t #t)) (apply format arguments) #f))
(list (fails? "~a") (fails? "~q" 1) (fails? "end~")) ; => (#t #t #t)
