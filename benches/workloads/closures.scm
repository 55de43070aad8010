;; Closures: makes, composes and calls them, some with a variable that they assign.

(define (adder n) (lambda (x) (+ x n)))
(define (accumulator sum) (lambda (x) (set! sum (+ sum x)) sum))
(define (compose2 f g) (lambda (x) (f (g x))))

(define (run rounds)
  (let next ((i 1) (total 0))
    (if (> i rounds)
        total
        (let ((step (compose2 (accumulator 0) (adder i))))
          (next (+ i 1) (remainder (step (step (step total))) 1000003))))))

(display (run 1500000))
