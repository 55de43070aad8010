; flags: --echo --sandbox
(import (scheme base) (scheme file) (scheme process-context))
(define (refused? procedure . arguments) (guard (e (#t #t)) (apply procedure arguments) #f))
(map (lambda (procedure) (refused? procedure "sandbox.scm"))
     (list file-exists? open-input-file open-binary-input-file
           open-output-file open-binary-output-file delete-file)) ; => (#t #t #t #t #t #t)
(list (refused? get-environment-variable "PATH") (refused? get-environment-variables)) ; => (#t #t)
