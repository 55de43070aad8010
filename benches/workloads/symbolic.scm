;; A symbolic program: differentiates and simplifies by rewriting with rules that are data.

;; A term is a number, x, or (operator left right). The other symbols are pattern variables.
(define rules
  '(((d x x) 1)
    ((d (+ a b) x) (+ (d a x) (d b x)))
    ((d (* a b) x) (+ (* (d a x) b) (* a (d b x))))
    ((d a x) 0)
    ((+ 0 a) a)
    ((+ a 0) a)
    ((* 0 a) 0)
    ((* a 0) 0)
    ((* 1 a) a)
    ((* a 1) a)
    ((+ a a) (* 2 a))
    ((+ (* a b) (* a c)) (* a (+ b c)))))

(define (pattern-variable? term) (and (symbol? term) (not (eq? term 'x))))
(define (left term) (cadr term))
(define (right term) (car (cddr term)))

;; Gives the bindings extended, or #f.
(define (match pattern term bindings)
  (cond ((pair? pattern)
         (and (pair? term)
              (eq? (car pattern) (car term))
              (let ((found (match (left pattern) (left term) bindings)))
                (and found (match (right pattern) (right term) found)))))
        ((pattern-variable? pattern)
         (let ((old (assq pattern bindings)))
           (if old
               (and (equal? (cdr old) term) bindings)
               (cons (cons pattern term) bindings))))
        (else (and (eqv? pattern term) bindings))))

(define (rewrite term)
  (let try ((remaining rules))
    (cond ((null? remaining) term)
          ((match (caar remaining) term '())
           => (lambda (bindings) (build (cadr (car remaining)) bindings)))
          (else (try (cdr remaining))))))

;; Fills in a template, and simplifies each term that it makes.
(define (build template bindings)
  (cond ((pair? template)
         (rewrite (list (car template)
                        (build (left template) bindings)
                        (build (right template) bindings))))
        ((pattern-variable? template) (cdr (assq template bindings)))
        (else template)))

(define (evaluate term x)
  (cond ((number? term) term)
        ((symbol? term) x)
        (else (let ((a (evaluate (left term) x)) (b (evaluate (right term) x)))
                (remainder (if (eq? (car term) '+) (+ a b) (* a b)) 1000003)))))

(define (polynomial round)
  (do ((k 1 (+ k 1)) (term 'x `(* (+ x ,(+ k round)) (+ ,term ,k)))) ((> k 9) term)))

(define (differentiate term order)
  (if (= order 0) term (differentiate (rewrite `(d ,term x)) (- order 1))))

(do ((round 1 (+ round 1))
     (total 0 (+ total (evaluate (differentiate (polynomial round) 4) round))))
    ((> round 8) (display total)))
