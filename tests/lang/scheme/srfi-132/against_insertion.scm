; flags: --echo
; stress: off
(import (scheme base) (srfi 1) (srfi 132))
(define seed 1)
(define (next!) (set! seed (modulo (* seed 48271) 2147483647)) (modulo seed 12))
(define (less? a b) (< (car a) (car b)))
(define (insert item sorted)
  (let-values (((front back) (break (lambda (other) (less? item other)) sorted)))
    (append front (cons item back))))
(define (agrees? size)
  (let* ((items (list-tabulate size (lambda (index) (cons (next!) index))))
         (sorted (fold insert '() items)))
    (and (equal? sorted (list-sort less? items))
         (every (lambda (item rank)
                  (= (car item) (car (vector-select! less? (list->vector items) rank))))
                sorted
                (iota size)))))
(remove agrees? (iota 70)) ; => ()
