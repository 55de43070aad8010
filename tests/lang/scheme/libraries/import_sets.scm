; flags: --echo
(define-library (letters 1)
  (export a b (rename hidden c))
  (import (scheme base))
  (begin (define a 1) (define b 2) (define hidden 3)))
(import (prefix (except (letters 1) b) l:) (rename (only (letters 1) a b) (a b) (b a)))
(list l:a l:c a b) ; => (1 3 2 1)
(import (only (letters 1) hidden)) ; error: `hidden` is not among the names from (letters 1)
