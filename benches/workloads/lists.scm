;; Higher-order functions: maps, filters, sorts and folds lists of 10,000 numbers.

(define numbers (iota 10000))

(define (run rounds)
  (let next ((round 1) (check 0))
    (if (> round rounds)
        check
        (let* ((mixed (map (lambda (n) (remainder (* n n round) 10007)) numbers))
               (kept (filter (lambda (n) (not (= (remainder n 3) 0))) mixed))
               (sorted (sort kept (lambda (a b) (> a b)))))
          (next (+ round 1)
                (fold-left (lambda (sum n) (remainder (+ (* sum 31) n) 1000003)) check sorted))))))

(display (run 120))
