//! The built-ins that the compiler carries out itself. They are ordinary values all the same.

use crate::gc::{Body, Builtin, Language, Param, ParamKind, Traits, Value};

macro_rules! special_forms {
    ($($(#[doc = $doc:literal])+ $variant:ident $($name:literal)|+ ($($kind:ident $param:ident),*);)+) => {
        #[derive(Clone, Copy, PartialEq, Eq)]
        pub enum Special {
            $($variant),+
        }

        const ALL: &[Special] = &[$(Special::$variant),+];

        static BUILTINS: [Builtin; ALL.len()] = [$(Builtin {
            names: &[$($name),+],
            language: Language::Bombardo,
            doc: concat!($($doc, "\n"),+),
            params: &[$(Param { name: stringify!($param), kind: ParamKind::$kind }),*],
            traits: Traits::SYNTAX.with(Traits::CONTEXT),
            body: Body::Special,
        }),+];

        pub static SPECIAL_FORMS: &[&Builtin] = &[$(&BUILTINS[Special::$variant as usize]),+];
    };
}

special_forms! {
    /// Gives `atom` without evaluating it. A backquote before an atom means the same.
    ///
    ///     (quote (a b)) ; => (a b)
    Quote "quote" (Required atom);

    /// Ignores its operands and gives `null`, which switches code off.
    ///
    ///     (nope (error "never")) ; => null
    Nope "nope" (Rest anything);

    /// Evaluates the forms in order, in the current context, and gives the last value.
    ///
    ///     (block (define $n 2) (* $n $n)) ; => 4
    Block "block" (Rest forms);

    /// Evaluates `then` if `test` is true, and else `otherwise`. The test must be a boolean.
    ///
    ///     (if [< 1 2] `yes `no) ; => yes
    If "if" (Required test, Required then, Optional otherwise);

    /// Each clause is a test and then forms. Evaluates the forms of the first clause whose test is
    /// true, and gives the last value, or `null` if there is no such clause.
    ///
    ///     (cond [(even? 3) `even] [true `odd]) ; => odd
    Cond "cond" (Rest clauses);

    /// Evaluates `body` again and again for as long as `test` gives `true`. Gives `null`.
    ///
    ///     (block (define $n 1) (while [< $n 100] (set! $n (* $n 3))) $n) ; => 243
    While "while" (Required test, Rest body);

    /// Evaluates `body` again and again for as long as `test` gives `false`. Gives `null`.
    ///
    ///     (block (define $n 1) (until [> $n 9] (set! $n (+ $n 4))) $n) ; => 13
    Until "until" (Required test, Rest body);

    /// Gives `false` at the first test that is false, and else the value of the last.
    ///
    ///     (and true false (error "never")) ; => false
    And "and" (Rest tests);

    /// Gives `true` at the first test that is true, and else the value of the last.
    ///
    ///     (or false 5) ; => 5
    Or "or" (Rest tests);

    /// Binds `name` in the current context, and gives the value. If `name` is a path such as
    /// `a.b.c`, sets that key, making the tables that are missing after the first.
    ///
    ///     (define $answer 42) ; => 42
    Define "define" (Required name, Optional value);

    /// Changes the nearest binding of `name`, or the key that a path names, and gives the value.
    ///
    ///     (block (define $n 1) (set! $n 2) $n) ; => 2
    Set "set!" (Required name, Required value);

    /// Makes a procedure. Its parameters are `[a b]`, `[a . rest]`, or one name for all the
    /// arguments. Missing arguments are `null`, and extra ones are ignored.
    ///
    ///     ((lambda [$a . $rest] $rest) 1 2 3) ; => (2 3)
    Lambda "lambda" (Required parameters, Rest body);

    /// Makes a macro: a procedure that gets its operands unevaluated, and whose result is evaluated
    /// in the caller's context.
    ///
    ///     ((macros [$x] (list `* $x $x)) (+ 1 2)) ; => 9
    Macros "macros" | "macro" (Required parameters, Rest body);

    /// Makes a procedure with a list of two flags: whether to evaluate its arguments, and whether to
    /// evaluate its result in the caller's context.
    ///
    ///     ((syntax (false false) [$x] $x) (+ 1 2)) ; => (+ 1 2)
    Syntax "syntax" (Required flags, Required parameters, Rest body);

    /// Evaluates the forms, of which the last may be `(catch $e handler…)`, `(finally cleanup…)` or
    /// both. The handler gets an error as a table of `tag`, `message` and `trace`. The cleanup runs
    /// however control leaves.
    ///
    ///     (try (/ 1 0) (catch $e $e.tag)) ; => arithmetic
    Try "try" (Rest forms);
}

impl Special {
    pub fn of(value: Value<'_>) -> Option<Special> {
        let builtin = value.as_builtin().filter(|builtin| matches!(builtin.body, Body::Special))?;
        ALL.iter().copied().find(|special| std::ptr::eq(special.builtin(), builtin))
    }

    pub fn builtin(self) -> &'static Builtin {
        &BUILTINS[self as usize]
    }

    pub fn value<'gc>(self) -> Value<'gc> {
        self.builtin().value()
    }
}
