; flags: --echo
(import (scheme base) (scheme file))
(define (fails? procedure path) (guard (e (#t (file-error? e))) (procedure path) #f))
(map (lambda (procedure) (fails? procedure "no such folder/file"))
     (list open-input-file open-binary-input-file open-output-file delete-file)) ; => (#t #t #t #t)
(fails? open-input-file ".") ; => #t
