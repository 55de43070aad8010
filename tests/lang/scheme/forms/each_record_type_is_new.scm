; flags: --echo
(define (new-type) (define-record-type t (make) is?) (cons make is?))
(define a (new-type))
(define b (new-type))
(list ((cdr a) ((car a))) ((cdr a) ((car b)))) ; => (#t #f)
