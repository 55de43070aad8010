(define-library (flat) (define x 1)) ; error: go inside (begin …)
