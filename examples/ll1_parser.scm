;;; A scanner and a parser by recursive descent: a procedure for each rule of an LL(1) grammar,
;;; which picks its alternative by looking at one item. An error escapes through a continuation.

;;; A cursor over a list. `peek` gives #f at the end.

(define-record-type cursor (make-cursor items fail) cursor?
  (items items set-items!)
  (fail failure))

(define (peek in) (and (pair? (items in)) (car (items in))))

(define (next! in)
  (let ((item (peek in)))
    (set-items! in (cdr (items in)))
    item))

(define (fail in wanted) ((failure in) `(expected ,wanted got ,(or (peek in) 'end))))

(define (expect! in fits? wanted) (if (fits? (peek in)) (next! in) (fail in wanted)))

(define (is item) (lambda (other) (eqv? item other)))

;; Applies `rule` for as long as the next item is one that it starts with.
(define (repeat in starts? rule)
  (let more ((results '()))
    (if (and (peek in) (starts? (peek in)))
        (more (cons (rule in) results))
        (reverse results))))

;;; tokens ::= { space } { token { space } }
;;; token  ::= "(" | ")" | digit { digit } | letter { letter | digit }

(define (scan-tokens in)
  (repeat in char-whitespace? next!)
  (repeat in char? (lambda (in)
                     (let ((token (scan-token in)))
                       (repeat in char-whitespace? next!)
                       token))))

(define (scan-token in)
  (define (run-of fits?) (list->string (repeat in fits? next!)))
  (let ((c (peek in)))
    (cond ((memv c '(#\( #\))) (next! in))
          ((char-numeric? c) (string->number (run-of char-numeric?)))
          ((char-alphabetic? c)
           (string->symbol (run-of (lambda (c) (or (char-alphabetic? c) (char-numeric? c))))))
          (else (fail in 'token)))))

;;; Three rules start with "(", so it is factored out, and the token after it decides.
;;;
;;; sequence ::= { term }
;;; term     ::= atom | "(" ( "define" name expr | compound ) ")"
;;; expr     ::= atom | "(" compound ")"
;;; compound ::= "lambda" "(" { name } ")" sequence | expr { expr }
;;; atom     ::= name | number

(define (name? token) (and (symbol? token) (not (memq token '(define lambda)))))

(define (starts-expr? token) (or (name? token) (number? token) (eqv? token #\()))

(define (bracketed in rule)
  (expect! in (is #\() #\()
  (let ((tree (rule in)))
    (expect! in (is #\)) #\))
    tree))

(define (atom-or in rule)
  (cond ((name? (peek in)) `(var ,(next! in)))
        ((number? (peek in)) `(const ,(next! in)))
        ((eqv? (peek in) #\() (bracketed in rule))
        (else (fail in 'expression))))

(define (parse-sequence in) (repeat in starts-expr? parse-term))

(define (parse-term in)
  (atom-or in (lambda (in) (if (eq? (peek in) 'define) (parse-definition in) (parse-compound in)))))

(define (parse-definition in)
  (next! in)
  (let* ((name (expect! in name? 'name)) (value (parse-expr in)))
    `(define ,name ,value)))

(define (parse-expr in) (atom-or in parse-compound))

(define (parse-compound in)
  (if (eq? (peek in) 'lambda)
      (let* ((names (begin (next! in) (bracketed in (lambda (in) (repeat in name? next!)))))
             (body (parse-sequence in)))
        `(lambda ,names ,@body))
      (let* ((callee (parse-expr in)) (operands (repeat in starts-expr? parse-expr)))
        `(call ,callee ,@operands))))

(define (parse text)
  (call-with-current-continuation
   (lambda (escape)
     (let* ((tokens (scan-tokens (make-cursor (string->list text) escape)))
            (in (make-cursor tokens escape))
            (trees (parse-sequence in)))
       (if (peek in) (fail in 'end) trees)))))

(define (show value) (write value) (newline))

(show (scan-tokens (make-cursor (string->list " (f x1 42)") values))) ; => (#\( f x1 42 #\))
(show (parse "(define id (lambda (x) x))")) ; => ((define id (lambda (x) (var x))))
(show (parse "((f) 1) y")) ; => ((call (call (var f)) (const 1)) (var y))
(show (parse "")) ; => ()
(show (parse "(f (define x 1))")) ; => (expected expression got define)
(show (parse "(lambda x x)")) ; => (expected #\( got x)
(show (parse "(f x")) ; => (expected #\) got end)
(show (parse "x)")) ; => (expected end got #\))
(show (parse "a + b")) ; => (expected token got #\+)
