(define-syntax first-of (syntax-rules () ((_ x) (let ((y x)) (car y)))))
(list 1
      (first-of 5))
; error: error_points_at_the_use.scm:3:7
