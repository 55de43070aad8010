(define-library (shapes square)
  (include-library-declarations "square-exports.scm")
  (cond-expand (bombardo (import (scheme base) (shapes units))) (else))
  (include "square-body.scm"))
