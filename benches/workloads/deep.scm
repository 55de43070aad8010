;; Deep recursion: sums 150,000 calls deep, which is within Lua's limit, many times over.

(define (sum n) (if (= n 0) 0 (+ n (sum (- n 1)))))

(do ((i 0 (+ i 1))
     (total 0 (+ total (sum 150000))))
    ((= i 150) (display total)))
