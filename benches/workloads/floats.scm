;; Floating point: escape times in the Mandelbrot set, weighted by distance.

(define (escape cx cy)
  (let next ((x 0.0) (y 0.0) (steps 0))
    (if (and (< steps 100) (< (+ (* x x) (* y y)) 4.0))
        (next (+ (- (* x x) (* y y)) cx) (+ (* 2.0 x y) cy) (+ steps 1))
        steps)))

(define (total size)
  (define sum 0.0)
  (do ((row 1 (+ row 1))) ((> row size))
    (do ((column 1 (+ column 1))) ((> column size))
      (let ((cx (- (/ (* 3.0 column) size) 2.0))
            (cy (- (/ (* 3.0 row) size) 1.5)))
        (set! sum (+ sum (* (escape cx cy) (sqrt (+ (* cx cx) (* cy cy)))))))))
  (inexact->exact (floor sum)))

(display (total 600))
