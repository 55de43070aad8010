; flags: --echo
(define-library (route)
  (export route)
  (import (scheme base))
  (begin (define-syntax route
           (syntax-rules (to else +) ((_ to) 1) ((_ else) 2) ((_ +) 3) ((_ x) 0)))))
(import (route) (rename (only (scheme base) else) (else otherwise)))
(list (route to) (route else) (route otherwise) (route +) (route -)) ; => (1 2 2 3 0)
