;; Generators: one walks a tree and yields its leaves, and another filters them.

;; Gives a procedure that gives each value that `producer` yields, and then #f.
(define (generator producer)
  (define return #f)
  (define (yield value)
    (call/cc (lambda (k) (set! resume k) (return value))))
  (define resume (lambda (ignored) (producer yield) (return #f)))
  (lambda () (call/cc (lambda (k) (set! return k) (resume #f)))))

(define (iterate source visit)
  (do ((item (source) (source))) ((not item)) (visit item)))

(define (leaves depth)
  (generator (lambda (yield)
               (let walk ((depth depth) (label 0))
                 (cond ((= depth 0) (yield label))
                       (else (walk (- depth 1) (* label 2))
                             (walk (- depth 1) (+ (* label 2) 1))))))))

(define (thirds source)
  (generator (lambda (yield)
               (iterate source (lambda (n) (when (= (remainder n 3) 0) (yield n)))))))

(define total 0)
(iterate (thirds (leaves 19)) (lambda (n) (set! total (+ total n))))
(display total)
