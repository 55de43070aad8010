;; Hash tables: counts how often each of 50,000 string keys comes up.

(import (scheme base) (scheme write) (srfi 69))

(define (tally draws)
  (define counts (make-hash-table))
  (do ((i 0 (+ i 1))
       (seed 16807 (remainder (* seed 16807) 2147483647)))
      ((= i draws) counts)
    (let ((key (string-append "key" (number->string (remainder seed 50000)))))
      (hash-table-set! counts key (+ (hash-table-ref/default counts key 0) 1)))))

(define squares 0)
(hash-table-walk (tally 1500000) (lambda (key count) (set! squares (+ squares (* count count)))))
(display squares)
