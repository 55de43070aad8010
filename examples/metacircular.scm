;;; A Scheme evaluator in Scheme, with a REPL of its own: `bombardo examples/metacircular.scm`.
;;;
;;; A form is analysed once, into a procedure of an environment. The evaluator's procedures are the
;;; host's, so tail calls, `map` and `call/cc` work with no more code.

;;; An environment is a list of frames, and a frame is a box around an association list.

(define (extend env names arguments)
  (let pair-up ((names names) (arguments arguments) (frame '()))
    (cond ((symbol? names) (cons (list (cons (cons names arguments) frame)) env))
          ((and (null? names) (null? arguments)) (cons (list frame) env))
          ((null? names) (error "too many arguments"))
          ((null? arguments) (error "too few arguments"))
          (else (pair-up (cdr names) (cdr arguments) (cons (cons (car names) (car arguments)) frame))))))

(define (binding env name)
  (cond ((null? env) (error "unbound variable" name))
        ((assq name (caar env)))
        (else (binding (cdr env) name))))

(define (bind! env name value)
  (set-car! (car env) (cons (cons name value) (caar env))))

;;; Special forms

(define special-forms '())

(define-syntax define-special
  (syntax-rules ()
    ((_ (keyword . operands) body ...)
     (set! special-forms (cons (cons 'keyword (lambda operands body ...)) special-forms)))))

(define (analyze form)
  (cond ((symbol? form) (lambda (env) (cdr (binding env form))))
        ((not (pair? form)) (lambda (env) form))
        ((assq (car form) special-forms) => (lambda (entry) (apply (cdr entry) (cdr form))))
        (else (let ((callee (analyze (car form))) (operands (map analyze (cdr form))))
                (lambda (env) (apply (callee env) (map (lambda (run) (run env)) operands)))))))

(define-special (quote datum) (lambda (env) datum))

(define-special (if test then . otherwise)
  (let ((test (analyze test)) (then (analyze then)) (otherwise (analyze `(begin ,@otherwise))))
    (lambda (env) (if (test env) (then env) (otherwise env)))))

(define-special (begin . forms)
  (fold-left (lambda (before after) (lambda (env) (before env) (after env)))
             (lambda (env) (void))
             (map analyze forms)))

(define-special (lambda names . body)
  (let ((body (analyze `(begin ,@body))))
    (lambda (env) (lambda arguments (body (extend env names arguments))))))

(define-special (define target . body)
  (if (pair? target)
      (analyze `(define ,(car target) (lambda ,(cdr target) ,@body)))
      (let ((value (analyze (car body))))
        (lambda (env) (bind! env target (value env))))))

(define-special (set! name value)
  (let ((value (analyze value)))
    (lambda (env) (set-cdr! (binding env name) (value env)))))

(define-special (let bindings . body)
  (analyze `((lambda ,(map car bindings) ,@body) ,@(map cadr bindings))))

(define-special (cond . clauses)
  (define (add clause otherwise)
    `(if ,(or (eq? (car clause) 'else) (car clause)) (begin ,@(cdr clause)) ,otherwise))
  (analyze (fold-right add '(begin) clauses)))

;;; The REPL

(define-syntax environment-of
  (syntax-rules () ((_ name ...) (extend '() '(name ...) (list name ...)))))

(define global
  (environment-of + - * / = < > cons car cdr list null? pair? eq? equal? not map apply call/cc
                  display newline error))

(define (report condition)
  (display "error: ")
  (display (error-object-message condition))
  (for-each (lambda (irritant) (display " ") (write irritant)) (error-object-irritants condition))
  (newline))

;; Gives #f at the end of the input.
(define (read-eval-print)
  (guard (condition ((error-object? condition) (report condition) #t))
    (let ((form (read)))
      (and (not (eof-object? form))
           (let ((value ((analyze form) global)))
             (if (eq? value (void)) (display "ok") (write value))
             (newline)
             #t)))))

(let repl ()
  (display "meta> ")
  (flush-output-port)
  (if (read-eval-print) (repl) (begin (display "bye") (newline))))
