;;; A FORTH machine: a data stack, a return stack and a dictionary.
;;;
;;; Code is a list of words, so an address is a tail of that list. Words are looked up as they run,
;;; and the dictionary comes first: any word can be redefined, even `+` or `2`.

(define (split-words text)
  (define (flush letters words)
    (if (null? letters) words (cons (list->string (reverse letters)) words)))
  (let next ((chars (string->list text)) (letters '()) (words '()))
    (cond ((null? chars) (reverse (flush letters words)))
          ((char-whitespace? (car chars)) (next (cdr chars) '() (flush letters words)))
          (else (next (cdr chars) (cons (car chars) letters) words)))))

;; Stacks are lists with the top first. An effect is written as in FORTH, with the top last.
(define-syntax effect
  (syntax-rules (--)
    ((_ (input ...) -- output ...)
     (lambda (stack)
       (let ((count (length '(input ...))))
         (let-values (((inputs rest) (pop count stack)))
           (append (reverse (apply (lambda (input ...) (list output ...)) inputs)) rest)))))))

(define (pop count stack)
  (let next ((count count) (stack stack) (taken '()))
    (cond ((= count 0) (values taken stack))
          ((null? stack) (error "the stack is empty"))
          (else (next (- count 1) (cdr stack) (cons (car stack) taken))))))

(define (flag true?) (if true? -1 0))

(define (print-top stack)
  (let-values (((top rest) (pop 1 stack)))
    (display (car top))
    (newline)
    rest))

(define primitives
  `(("+" . ,(effect (x y) -- (+ x y)))
    ("-" . ,(effect (x y) -- (- x y)))
    ("*" . ,(effect (x y) -- (* x y)))
    ("/" . ,(effect (x y) -- (quotient x y)))
    ("MOD" . ,(effect (x y) -- (remainder x y)))
    ("SQRT" . ,(effect (x) -- (sqrt x)))
    ("=" . ,(effect (x y) -- (flag (= x y))))
    ("<" . ,(effect (x y) -- (flag (< x y))))
    ("DUP" . ,(effect (x) -- x x))
    ("DROP" . ,(effect (x) --))
    ("SWAP" . ,(effect (x y) -- y x))
    ("OVER" . ,(effect (x y) -- x y x))
    ("ROT" . ,(effect (x y z) -- y z x))
    ("." . ,print-top)))

;; The code after the first of `stops` that is not inside a nested `open` … `close`.
(define (skip code open close . stops)
  (let next ((code code) (depth 0))
    (cond ((null? code) (error "missing word" close))
          ((and (= depth 0) (member (car code) (cons close stops))) (cdr code))
          ((equal? (car code) open) (next (cdr code) (+ depth 1)))
          ((equal? (car code) close) (next (cdr code) (- depth 1)))
          (else (next (cdr code) depth)))))

;; Runs `text`, and gives the final stack with its top last.
(define (forth text)
  (let run ((code (split-words text)) (stack '()) (returns '()) (dictionary primitives))
    (define (go code stack returns) (run code stack returns dictionary))
    (define (return)
      (if (null? returns) (error "nowhere to return to") (go (car returns) stack (cdr returns))))
    (define (branch if-set returns-if-set if-zero)
      (let-values (((top rest) (pop 1 stack)))
        (if (zero? (car top)) (go (if-zero) rest returns) (go if-set rest returns-if-set))))
    (if (null? code)
        (reverse stack)
        (let* ((word (car code)) (rest (cdr code)) (entry (assoc word dictionary)))
          (cond ((and entry (procedure? (cdr entry))) (go rest ((cdr entry) stack) returns))
                (entry (go (cdr entry) stack (cons rest returns)))
                ((string->number word) => (lambda (n) (go rest (cons n stack) returns)))
                (else
                 (case (string->symbol word)
                   ;; `rest` is the name followed by the body, which is just what an entry is.
                   ((:) (run (skip rest ":" ";") stack returns (cons rest dictionary)))
                   ((|;| WEND) (return))
                   ((IF) (branch rest returns (lambda () (skip rest "IF" "THEN" "ELSE"))))
                   ((ELSE) (go (skip rest "IF" "THEN") stack returns))
                   ((THEN) (go rest stack returns))
                   ((WHILE) (branch rest (cons code returns) (lambda () (skip rest "WHILE" "WEND"))))
                   (else (error "unknown word" word)))))))))

(define (show text)
  (write (guard (e (#t (cons (error-object-message e) (error-object-irritants e)))) (forth text)))
  (newline))

(show "2 1 - 3 4 + *") ; => (7)
(show "1 2 3 ROT OVER") ; => (2 3 1 3)
(show ": square DUP * ; : hypot square SWAP square + SQRT ; 3 4 hypot") ; => (5)
(forth ": 2 3 ; 2 2 * .") ; => 9
(forth ": + - ; 10 5 + .") ; => 5
(show ": sign DUP 0 < IF DROP -1 ELSE IF 1 ELSE 0 THEN THEN ; -7 sign 0 sign 7 sign") ; => (-1 0 1)
(show ": fact DUP 1 < IF DROP 1 ELSE DUP 1 - fact * THEN ; 20 fact") ; => (2432902008176640000)
(show ": gcd DUP WHILE SWAP OVER MOD DUP WEND DROP ; 84 36 gcd") ; => (12)
(show ": sum SWAP DUP WHILE + SWAP DUP WEND DROP ; 1 2 3 0 4 5 6 sum") ; => (1 2 3 15)
(show "1 +") ; => ("the stack is empty")
(show "0 IF 1") ; => ("missing word" "THEN")
(show "1 frob") ; => ("unknown word" "frob")
