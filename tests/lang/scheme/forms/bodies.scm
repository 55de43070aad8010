; flags: --echo
(define (ordered)
  (define trail '())
  (set! trail (cons 1 trail))
  (define (add! x) (set! trail (cons x trail)))
  (add! 2)
  (begin (define size (length trail)) (begin) (add! size))
  trail)
(ordered) ; => (2 2 1)
(define (shadow x) (define (get) x) (define x 'inner) (get))
(shadow 'outer) ; => inner
(let () (define x 1) (define (get) x) (define x 2) (get)) ; => 2
(let () (define (when x) (* 2 x)) (when 4)) ; => 8
(let () (define unused 1))
