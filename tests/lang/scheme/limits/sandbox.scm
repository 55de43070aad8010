; flags: --sandbox
(define (allowed? procedure) (guard (e (#t (not (file-error? e)))) (procedure "x") #t))
(write (filter allowed?
               (list open-input-file open-output-file open-binary-input-file open-binary-output-file
                     file-exists? delete-file load get-environment-variable))) ; => ()
(newline)
(include "huge_list.scm") ; error: sandbox
