; flags: --echo
(import (scheme base) (srfi 69))
(= (hash (list 1 "a" 2.5)) (hash (list 1 "a" 2.5))) ; => #t
(= (string-hash "ж") (string-hash (string #\ж)))    ; => #t
(= (string-ci-hash "Fuß") (string-ci-hash "FUSS"))  ; => #t
(let* ((pair (list 1)) (before (hash-by-identity pair)))
  (set-car! pair 2)
  (= before (hash-by-identity pair)))               ; => #t
(map (lambda (hash) (< -1 (hash "a" 3) 3)) (list hash string-hash string-ci-hash hash-by-identity))
; => (#t #t #t #t)
