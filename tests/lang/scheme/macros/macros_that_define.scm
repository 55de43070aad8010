; flags: --echo
(define-syntax define-counter
  (syntax-rules ()
    ((_ next) (begin (define (next) (step!) count)
                     (define (step!) (set! count (+ count 1)))
                     (define count 0)))))
(define count 'mine)
(define-counter a)
(define-counter b)
(list (a) (a) (b) count) ; => (1 2 1 mine)
(let () (define-counter c) (define count 'local) (list (c) count)) ; => (1 local)
(define-syntax define-constant
  (syntax-rules ()
    ((_ name value) (begin (define hidden value) (define-syntax name (syntax-rules () ((_) hidden)))))))
(define-constant one 1)
(define-constant two 2)
(list (one) (two)) ; => (1 2)
(define-syntax define-box
  (syntax-rules () ((_ make (get ...)) (define-box make (get ...) ()))
                   ((_ make () ((f g) ...)) (define-record-type t (make f ...) t? (f g) ...))
                   ((_ make (get . more) (done ...)) (define-box make more (done ... (field get))))))
(define-box both (left right))
(right (both 1 2)) ; => 2
