;; Integer loops: counts primes by trial division.

(define (prime? n)
  (let next ((d 2))
    (if (and (<= (* d d) n) (not (= (remainder n d) 0)))
        (next (+ d 1))
        (> (* d d) n))))

(define (count-primes limit)
  (do ((n 2 (+ n 1))
       (count 0 (if (prime? n) (+ count 1) count)))
      ((> n limit) count)))

(display (count-primes 700000))
