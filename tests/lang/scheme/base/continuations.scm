; flags: --echo
(import (scheme base))
(+ 1 (call-with-current-continuation (lambda (k) (* 10 (k 2))))) ; => 3
(call/cc (lambda (k) (for-each (lambda (n) (if (even? n) (k n))) '(1 4 6)) 'none)) ; => 4
(let ((count 0) (again #f))
  (call/cc (lambda (k) (set! again k)))
  (set! count (+ count 1))
  (if (< count 3) (again #f) count))                             ; => 3
((call/cc call/cc) (lambda (x) 'called))                         ; => called
(call/cc (lambda (k) (apply k '(7))))                            ; => 7
;; Each return makes a new binding.
(let ((again #f) (getters '()))
  (let ((n (call/cc (lambda (k) (set! again k) 0))))
    (set! getters (cons (lambda () n) getters))
    (if (< n 2) (again (+ n 1)) (map (lambda (get) (get)) getters)))) ; => (2 1 0)
