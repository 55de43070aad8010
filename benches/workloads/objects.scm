;; Objects: makes balls, and bounces each between walls through its methods and fields.

(define-record-type ball
  (make-ball position speed bounces)
  ball?
  (position position set-position!)
  (speed speed set-speed!)
  (bounces bounces set-bounces!))

(define (bounce! b)
  (set-speed! b (- 0 (speed b)))
  (set-bounces! b (+ (bounces b) 1)))

(define (move! b width)
  (set-position! b (+ (position b) (speed b)))
  (if (or (< (position b) 0) (> (position b) width)) (bounce! b)))

(define (run count)
  (let next ((i 1) (total 0))
    (if (> i count)
        total
        (let ((b (make-ball (remainder i 100) (+ 1 (remainder i 17)) 0)))
          (do ((step 0 (+ step 1))) ((= step 40)) (move! b 100))
          (next (+ i 1) (+ total (bounces b) (position b)))))))

(display (run 200000))
