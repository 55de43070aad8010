; flags: --echo
(import (scheme base) (scheme process-context))
(command-line)                                ; => ("environment.scm")
(get-environment-variable "NO SUCH VARIABLE") ; => #f
(let ((path (get-environment-variable "PATH")))
  (equal? (assoc "PATH" (get-environment-variables)) (cons "PATH" path))) ; => #t
