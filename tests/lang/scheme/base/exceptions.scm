; flags: --echo
(import (scheme base))
(define (caught thunk) (call/cc (lambda (k) (with-exception-handler k thunk))))
(caught (lambda () (+ 1 (raise 'any-object))))               ; => any-object
(with-exception-handler (lambda (n) (* n 2)) (lambda () (+ 1 (raise-continuable 20)))) ; => 41
;; A handler runs with the next one outside it in force.
(caught (lambda () (with-exception-handler (lambda (e) (raise (list e))) (lambda () (raise 1)))))
; => (1)
;; Returning from `raise` is a second error, in the outer handler.
(error-object? (caught (lambda () (with-exception-handler list (lambda () (raise 1)))))) ; => #t
(define failure (caught (lambda () (error "too cold:" -40 "C"))))
(list (error-object-message failure) (error-object-irritants failure)) ; => ("too cold:" (-40 "C"))
(list (error-object? failure) (error-object? 'x))            ; => (#t #f)
(list (read-error? failure) (file-error? failure) (read-error? 1) (file-error? 1))
; => (#f #f #f #f)
(error-object? (caught (lambda () (vector-ref (vector) 0)))) ; => #t
(guard (e ((string? e) 'outer)) (guard (e ((number? e) 'inner)) (raise "s"))) ; => outer
