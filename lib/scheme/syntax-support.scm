;;; What `guard` expands into. Both procedures run `body`, and hand what it raises to `clauses`
;;; outside the body's dynamic extent. Every path gives a thunk, which is then called in tail position.

;; `clauses` also gets a thunk to call if none fits, which goes back in and raises the object again.
(define (%guard body clauses)
  (define (attempt leave)
    (define (handle raised)
      (call/cc
       (lambda (return)
         (leave (lambda () (clauses raised (lambda () (return #f)))))))
      (raise-continuable raised))
    (let ((result (with-exception-handler handle body)))
      (lambda () result)))
  ((call/cc attempt)))

;; For clauses of which one always fits, so that the way back in need not be kept.
(define (%guard-all body clauses)
  (define (attempt leave)
    (define (handle raised)
      (leave (lambda () (clauses raised #f))))
    (let ((result (with-exception-handler handle body)))
      (lambda () result)))
  ((call/cc attempt)))
