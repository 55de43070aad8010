;; Macros in a hot loop. Lua and Python have none, so theirs is written out.

(define-syntax for
  (syntax-rules (from to)
    ((_ name from first to last body ...)
     (do ((end last) (name first (+ name 1))) ((> name end)) body ...))))

(define-syntax inc!
  (syntax-rules ()
    ((_ place amount) (set! place (+ place amount)))))

(define-syntax wrap!
  (syntax-rules ()
    ((_ place limit) (when (>= place limit) (set! place (- place limit))))))

(define (run count)
  (define total 0)
  (for i from 1 to count
    (let* ((low (remainder i 7)) (high (* low 3)))
      (unless (= low 0) (inc! total high))
      (wrap! total 1000)))
  total)

(display (run 20000000))
