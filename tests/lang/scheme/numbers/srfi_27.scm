(import (scheme base) (scheme write) (srfi 27))
(define (show x) (write x) (newline))
(define (draw source) ((random-source-make-integers source) (expt 10 30)))
(define (source-for i j)
  (let ((source (make-random-source)))
    (random-source-pseudo-randomize! source i j)
    source))
(define source (make-random-source))
(define state (random-source-state-ref source))
(define first-draw (draw source))
(show (list (random-source? default-random-source) (random-source? 1))) ; => (#t #f)
(show (list (random-integer 1) (< 0 (random-real) 1))) ; => (0 #t)
(show (list (= first-draw (draw source)) (= first-draw (draw (make-random-source))))) ; => (#f #t)
(random-source-state-set! source state)
(show (= first-draw (draw source))) ; => #t
(random-source-state-set! source state)
(random-source-randomize! source)
(show (= first-draw (draw source))) ; => #f
(show (= (draw (source-for 1 2)) (draw (source-for 1 2)))) ; => #t
(show (= (draw (source-for 1 2)) (draw (source-for 2 1)))) ; => #f
(show (< 0 ((random-source-make-reals source 1e-9)) 1)) ; => #t
