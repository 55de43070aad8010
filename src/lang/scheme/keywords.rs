//! The syntax that the expander knows. One declaration gives the name, the usage that error
//! messages show, and the doc.

macro_rules! keywords {
    ($($(#[doc = $doc:literal])+ $variant:ident $name:literal $usage:literal;)+) => {
        #[derive(Clone, Copy, PartialEq, Eq)]
        pub enum Keyword {
            $($variant),+
        }

        impl Keyword {
            pub const ALL: &[Keyword] = &[$(Keyword::$variant),+];

            pub fn named(name: &str) -> Option<Keyword> {
                match name {
                    $($name => Some(Keyword::$variant),)+
                    _ => None,
                }
            }

            pub fn name(self) -> &'static str {
                [$($name),+][self as usize]
            }

            pub fn usage(self) -> &'static str {
                [$($usage),+][self as usize]
            }

            /// In the format of a built-in's doc.
            pub fn doc(self) -> &'static str {
                [$(concat!($($doc, "\n"),+)),+][self as usize]
            }
        }
    };
}

impl Keyword {
    pub fn defines_variables(self) -> bool {
        matches!(self, Keyword::Define | Keyword::DefineValues | Keyword::DefineRecordType)
    }
}

keywords! {
    /// Gives `datum` unevaluated. `'datum` is short for it.
    ///
    ///     (quote (+ 1 2)) ; => (+ 1 2)
    Quote "quote" "(quote datum)";

    /// Like `quote`, but evaluates the parts marked with `,` and splices in those marked with `,@`.
    ///
    ///     `(1 ,(+ 1 1) ,@(list 3 4)) ; => (1 2 3 4)
    Quasiquote "quasiquote" "(quasiquote template)";

    /// Inside `quasiquote`, stands for the value of `expression`. `,expression` is short for it.
    Unquote "unquote" "`(… ,expression …)";

    /// Inside `quasiquote`, stands for the elements of a list. `,@expression` is short for it.
    UnquoteSplicing "unquote-splicing" "`(… ,@expression …)";

    /// Makes a procedure. A name after a dot, or in place of the list, gets the remaining arguments.
    ///
    ///     ((lambda (a . more) (list a more)) 1 2 3) ; => (1 (2 3))
    Lambda "lambda" "(lambda (parameter…) body…)";

    /// Makes a procedure that runs the first clause whose parameters fit the arguments.
    ///
    ///     ((case-lambda ((a) 'one) ((a b) 'two)) 1 2) ; => two
    CaseLambda "case-lambda" "(case-lambda ((parameter…) body…)…)";

    /// Binds a name at top level or in a body.
    ///
    ///     (let () (define (twice x) (* 2 x)) (twice 4)) ; => 8
    Define "define" "(define name value) or (define (name parameter…) body…)";

    /// Defines a name for each of the values of `expression`.
    ///
    ///     (let () (define-values (q r) (floor/ 7 2)) (list q r)) ; => (3 1)
    DefineValues "define-values" "(define-values (name…) expression)";

    /// Defines a new type, with a constructor, a predicate, and procedures that read and change
    /// its fields.
    ///
    ///     (let () (define-record-type box (wrap x) box? (x unwrap)) (unwrap (wrap 5))) ; => 5
    DefineRecordType "define-record-type"
        "(define-record-type name (constructor field…) predicate (field accessor [modifier])…)";

    /// Stores a value in a variable that exists already.
    ///
    ///     (let ((x 1)) (set! x 2) x) ; => 2
    Set "set!" "(set! name value)";

    /// Evaluates `then` unless `test` gives `#f`, and `otherwise` if it does.
    ///
    ///     (if '() 'yes 'no) ; => yes
    If "if" "(if test then [otherwise])";

    /// Runs the first clause whose test does not give `#f`. A clause `(test => procedure)` passes the
    /// test's value to the procedure.
    ///
    ///     (cond ((assv 2 '((1 . a) (2 . b))) => cdr) (else 'none)) ; => b
    Cond "cond" "(cond (test expression…)… [(else expression…)])";

    /// Runs the first clause that lists a datum `eqv?` to the value of `key`.
    ///
    ///     (case (+ 1 2) ((1 3 5) 'odd) (else 'other)) ; => odd
    Case "case" "(case key ((datum…) expression…)… [(else expression…)])";

    /// Marks the clause of `cond`, `case`, `guard` or `cond-expand` that runs if no other does.
    Else "else" "(cond … (else expression…))";

    /// In a clause of `cond`, `case` or `guard`, passes the tested value to a procedure.
    Arrow "=>" "(cond (test => procedure) …)";

    /// Evaluates expressions until one gives `#f`, and gives the last value.
    ///
    ///     (and 1 2) ; => 2
    And "and" "(and expression…)";

    /// Evaluates expressions until one does not give `#f`, and gives the last value.
    ///
    ///     (or #f 2 3) ; => 2
    Or "or" "(or expression…)";

    /// Evaluates the expressions unless `test` gives `#f`.
    ///
    ///     (when (< 1 2) 'a 'b) ; => b
    When "when" "(when test expression…)";

    /// Evaluates the expressions if `test` gives `#f`.
    ///
    ///     (unless (> 1 2) 'a 'b) ; => b
    Unless "unless" "(unless test expression…)";

    /// Evaluates forms in order, and gives the last value. Definitions inside it belong to the
    /// scope around it.
    ///
    ///     (begin 1 2) ; => 2
    Begin "begin" "(begin form…)";

    /// Evaluates the values, then runs the body with the names bound to them. With a `label`, the
    /// body can call itself by that name with new values.
    ///
    ///     (let loop ((n 3) (all '())) (if (= n 0) all (loop (- n 1) (cons n all)))) ; => (1 2 3)
    Let "let" "(let [label] ((name value)…) body…)";

    /// Like `let`, but each value sees the names before it.
    ///
    ///     (let* ((a 2) (b (* a a))) b) ; => 4
    LetStar "let*" "(let* ((name value)…) body…)";

    /// Like `let`, but the values see all the names, so procedures among them can call each other.
    ///
    ///     (letrec ((down (lambda (n) (if (= n 0) 'done (down (- n 1)))))) (down 3)) ; => done
    Letrec "letrec" "(letrec ((name value)…) body…)";

    /// Like `letrec`, but gives each name its value before evaluating the next.
    ///
    ///     (letrec* ((a 1) (b (+ a 1))) b) ; => 2
    LetrecStar "letrec*" "(letrec* ((name value)…) body…)";

    /// Like `let`, for expressions that give several values.
    ///
    ///     (let-values (((q r) (floor/ 7 2))) (list q r)) ; => (3 1)
    LetValues "let-values" "(let-values (((name…) expression)…) body…)";

    /// Like `let-values`, but each expression sees the names before it.
    ///
    ///     (let*-values (((a b) (values 1 2)) ((c) (+ a b))) c) ; => 3
    LetStarValues "let*-values" "(let*-values (((name…) expression)…) body…)";

    /// Loops until `test` passes, running the commands and then stepping the variables.
    ///
    ///     (do ((i 0 (+ i 1)) (sum 0 (+ sum i))) ((= i 4) sum)) ; => 6
    Do "do" "(do ((name start [step])…) (test result…) command…)";

    /// Makes a promise to evaluate `expression` when it is first forced.
    ///
    ///     (force (delay (+ 1 2))) ; => 3
    Delay "delay" "(delay expression)";

    /// Like `delay`, for an expression that gives another promise. A chain of these is forced in
    /// constant space.
    ///
    ///     (force (delay-force (delay 3))) ; => 3
    DelayForce "delay-force" "(delay-force expression)";

    /// Makes a stream: a pair of `first` and a promise of `rest`.
    ///
    ///     (stream-car (cons-stream 1 (car '()))) ; => 1
    ConsStream "cons-stream" "(cons-stream first rest)";

    /// Runs the body with parameter objects bound to new values.
    ///
    ///     (let ((width (make-parameter 80))) (parameterize ((width 40)) (width))) ; => 40
    Parameterize "parameterize" "(parameterize ((parameter value)…) body…)";

    /// Runs the body. If that raises an object, binds `name` to it and tries the clauses as `cond`
    /// does; if none fits, raises it again.
    ///
    ///     (guard (e ((symbol? e) (list 'caught e))) (raise 'oops)) ; => (caught oops)
    Guard "guard" "(guard (name (test expression…)…) body…)";

    /// Defines a macro at top level or in a body.
    ///
    ///     (let () (define-syntax flip (syntax-rules () ((_ f a b) (f b a)))) (flip - 1 3)) ; => 2
    DefineSyntax "define-syntax" "(define-syntax name (syntax-rules …))";

    /// Runs the body with macros of its own.
    ///
    ///     (let-syntax ((one (syntax-rules () ((_) 1)))) (one)) ; => 1
    LetSyntax "let-syntax" "(let-syntax ((name (syntax-rules …))…) body…)";

    /// Like `let-syntax`, but the macros can use themselves and each other.
    LetrecSyntax "letrec-syntax" "(letrec-syntax ((name (syntax-rules …))…) body…)";

    /// Describes a hygienic macro: a use is replaced by the template of the first pattern that it
    /// matches. The literals match only themselves, and `ellipsis` takes the place of `...`.
    SyntaxRules "syntax-rules" "(syntax-rules [ellipsis] (literal…) (pattern template)…)";

    /// In `syntax-rules`, repeats the pattern or the template before it. `(... ...)` in a template
    /// stands for the ellipsis itself.
    Ellipsis "..." "(syntax-rules () ((_ item ...) (list item ...)))";

    /// In a pattern of `syntax-rules`, matches anything.
    Underscore "_" "(syntax-rules () ((_ kept _) kept))";

    /// Reports an error as soon as it is expanded. It is for the templates of macros.
    SyntaxError "syntax-error" "(syntax-error message form…)";

    /// Stands for the forms of the first clause whose requirement holds: a name in `(features)`,
    /// `(library name)`, or `and`, `or` and `not` of these.
    ///
    ///     (cond-expand ((library (srfi 1)) 'lists) (else 'none)) ; => lists
    CondExpand "cond-expand" "(cond-expand (requirement form…)… [(else form…)])";

    /// Stands for the forms in files, which are looked for beside the including file first.
    Include "include" "(include file…)";

    /// Like `include`, but folds the case of symbols.
    IncludeCi "include-ci" "(include-ci file…)";

    /// Brings in the exports of libraries. A set is a library's name, `(only set name…)`,
    /// `(except set name…)`, `(prefix set prefix)` or `(rename set (old new)…)`.
    Import "import" "(import set…)";

    /// Defines a library. Its declarations are `export`, `import`, `begin`, `include`, `include-ci`,
    /// `include-library-declarations` and `cond-expand`.
    DefineLibrary "define-library" "(define-library (name…) declaration…)";
}
