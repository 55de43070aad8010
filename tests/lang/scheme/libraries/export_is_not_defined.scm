(define-library (hollow) (export missing)) ; error: (hollow) exports `missing`, but does not define it
