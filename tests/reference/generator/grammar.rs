//! The grammar of generated programs. Its symbols are written `<name>`.
//!
//! Every variable has a top-level definition and a fixed sort, so nearly any use of it is valid,
//! and all scopes share a few names, so they collide often.

use Feature::*;

#[derive(Clone, Copy)]
pub enum Feature {
    Plain,
    Closures,
    InlinedLambdas,
    Macros,
    Contexts,
    Eval,
    Shadowing,
    Paths,
    Errors,
    Continuations,
    Generators,
    Depth,
    Mistakes,
}

/// A weight, the feature that it belongs to, and the text. The first rule of each symbol ends the
/// recursion, and is the one taken when bytes or depth run out.
pub type Rule = (u8, Feature, &'static str);

/// `Fuel` bounds loops and recursion, and `Again` re-entry, whatever has been shadowed.
pub const PRELUDE: &str = "\
(define Tank (lambda [$left - <] (lambda [] (< 0 (set! $left (- $left 1))))))
(define Again (Tank 8 - <)) (define Fuel (Tank 0 - <))
(define Refuel ((lambda [- <] (lambda [] (set! Fuel (Tank 25 - <)))) - <))
(define Say (lambda [$x] (print $x) $x))
(define Less -) (define If if) (define Define define) (define Block block) (define List list) (define Car car)
(define $a 1) (define $b 2) (define $c 3) (define $d 4) (define $runs 0) (define $flag true)
(define $f +) (define F -) (define G *) (define H +) (define M -) (define N +) (define $k null)
(define P (lambda [$f $a] ($f $a 1))) (define Q P)
(define $t (table `(x 5) `(y 6) (list `f +))) (define $t.in.x 7) (define $top (getContext))
(define $ctx ((lambda [$a] (getContext)) 8)) (define $template `(+ $a 1)) (define $l `(1 2 3))
(define Helper (lambda [$x $y] (list `+ $x $y)))
(define Mark (lambda [$x] (callCC (lambda [$back] (set! $k $back) $x))))
(define Idle (lambda [] 0)) (define $next Idle)
(define Pull (lambda [$own] (set! $own $next) (set! $next Idle) (Keep ($own) $own)))
(define Keep (lambda [$x $own] (If (null? $x) 0 (Block (set! $next $own) $x))))
(define Bump (lambda [$cell $x] (set-car! $cell (+ (car $cell) $x))))
";

pub const PROGRAM: &str = "\
(define N <macro>)
(define M <macro>)
(define H <function>)
(define G <function>)
(define Q <host>)
(define P <host>)
(define F <function>)
";

pub fn rules(symbol: &str) -> &'static [Rule] {
    match symbol {
        "top" => TOP,
        "int" => INT,
        "test" => TEST,
        "do" => STATEMENT,
        "expansion" => EXPANSION,
        "callee" => CALLEE,
        "shadow" => SHADOW,
        "mistake" => MISTAKES,
        "body" => &[
            (3, Plain, "<int>"),
            (4, Plain, "<do> <int>"),
            (3, Plain, "<do> <do> <int>"),
            (2, Plain, "<do> <do> <do> (+ <int> (- <var> <var>))"),
        ],
        "function" => &[
            (8, Plain, "(lambda [$a $b] <body>)"),
            (4, Plain, "(lambda [$c $a] <body>)"),
            (2, Plain, "(lambda [$d] <body>)"),
            (1, Plain, "(lambda [] <body>)"),
            (1, Plain, "(lambda [$b . $l] <body>)"),
            (1, Plain, "(lambda $l <body>)"),
            (1, Shadowing, "(lambda [$a $b] (define + -) <body>)"),
            (1, Mistakes, "(lambda [$a $b $c] <body>)"),
        ],
        "host" => &[
            (2, Plain, "(lambda [$f $a] <do> (+ <int> ($f <var> <int>) <int>))"),
            (2, Plain, "(lambda [$f $b] (define $c <int>) ($f <var> <int>) <body>)"),
            (1, Plain, "(lambda [$f $a] <do> ($f <var> <int>))"),
            (1, Plain, "(lambda [$f $d] (while [Fuel] (Say ($f <var> <int>)) <do>) <int>)"),
            (1, Shadowing, "(lambda [+ $a] <body>)"),
        ],
        "macro" => &[
            (12, Plain, "(macros [$x $y] <expansion>)"),
            (1, Plain, "(macros $all (cons <op> $all))"),
            (1, Plain, "(macros [$x . $rest] (cons block (append $rest (list $x))))"),
            (1, Plain, "(syntax (true true) [$x $y] (list <op> $x `<int>))"),
            (1, Plain, "(syntax (false false) [$x $y] (if [pair? $y] (length $y) 0))"),
        ],
        "yields" => &[
            (3, Plain, "(yield <int>)"),
            (2, Plain, "(print (list <int> (block (yield <int>) <int>) <int>))"),
            (2, Plain, "(while [Fuel] <do> (yield <var>))"),
            (2, Plain, "(define <var> <int>) <do>"),
            (1, InlinedLambdas, "((lambda [] (define <var> <int>) <yields> <do>))"),
            (1, Errors, "(try <yields> <do> (catch $e <yields>) (finally <do>))"),
        ],
        "var" => &[(3, Plain, "$a"), (3, Plain, "$b"), (2, Plain, "$c"), (1, Plain, "$d")],
        "place" => &[
            (6, Plain, "<var>"),
            (1, Paths, "$t.x"),
            (1, Paths, "$t.in.x"),
            (1, Contexts, "$top.<var>"),
        ],
        "number" => &[
            (3, Plain, "1"),
            (2, Plain, "0"),
            (3, Plain, "2"),
            (3, Plain, "7"),
            (2, Plain, "-3"),
            (2, Plain, "100000"),
            (1, Plain, "4611686018427387903"),
        ],
        "op" => &[(3, Plain, "+"), (3, Plain, "-"), (1, Plain, "*")],
        "relation" => &[
            (3, Plain, "<"),
            (1, Plain, ">"),
            (1, Plain, "<="),
            (1, Plain, ">="),
            (2, Plain, "=="),
            (1, Plain, "!="),
        ],
        "procedure" => {
            &[(1, Plain, "F"), (1, Plain, "G"), (2, Plain, "H"), (1, Macros, "M"), (1, Macros, "N")]
        }
        "builtin" => &[
            (3, Plain, "+"),
            (2, Plain, "-"),
            (1, Plain, "*"),
            (1, Plain, "<"),
            (2, Plain, "if"),
            (1, Plain, "block"),
            (1, Plain, "define"),
            (1, Plain, "list"),
            (1, Plain, "car"),
            (1, Plain, "not"),
        ],
        "context" => &[
            (4, Plain, "(getContext)"),
            (3, Plain, "$ctx"),
            (1, Plain, "$top"),
            (2, Plain, "((lambda [] (getContextParent)))"),
        ],
        _ => unreachable!("the grammar has no <{symbol}>"),
    }
}

const TOP: &[Rule] = &[
    (6, Plain, "(try (print (F <var> <number>)) (catch $e (print $e.tag)))"),
    (
        4,
        Plain,
        "(try (print (P <callee> <number>)) (print (P <callee> 1)) (catch $e (print $e.tag)))",
    ),
    (3, Plain, "(try (print (G 1 2) `_ (G 3 4) `_ (H 5 6)) (catch $e (print $e.tag)))"),
    (4, Plain, "(try (print ((lambda [$a $b] <body>) 1 2)) (catch $e (print $e.tag)))"),
    (4, Plain, "(try <do> <do> (catch $e (print $e.tag)))"),
    (2, Plain, "(print (list $a $b $c $d $runs))"),
    (1, Plain, "<do>"),
    (3, Generators, "(set! $next (makeGenerator (lambda [yield] <yields> <yields> <yields>)))"),
    (
        1,
        Depth,
        "(define Down (lambda [$n $a] (If [== $n 0] (block <body>) (<op> <var> (Down (Less $n 1) $n) $a))))
         (try (print (Down 2500 0)) (catch $e (print $e.tag)))",
    ),
    (1, Plain, "(define <procedure> <function>)"),
    (1, Shadowing, "(define <shadow>)"),
    (1, Shadowing, "(tableRemove $top `<builtin>)"),
    (2, Continuations, "(if [and (not (null? $k)) (Again)] ($k <number>))"),
];

const INT: &[Rule] = &[
    (24, Plain, "<var>"),
    (10, Plain, "<number>"),
    (14, Plain, "(<op> <int> <int>)"),
    (2, Plain, "(<op> <int> <int> <int>)"),
    (3, Plain, "(<op> <var> <number>)"),
    (1, Plain, "(<op> <number> (<op> <number> <number>))"),
    (1, Plain, "(% <int> 7)"),
    (5, Plain, "(if <test> <int> <int>)"),
    (2, Plain, "(cond [<test> <int>] [<test> <do> <int>] [true <int>])"),
    (4, Plain, "(block <do> <int>)"),
    (3, Plain, "(set! <place> <int>)"),
    (2, Plain, "(define <place> <int>)"),
    (3, Plain, "(Say <int>)"),
    (7, Plain, "(if [Fuel] (<procedure> <var> <int>) <int>)"),
    (2, Plain, "(if [Fuel] (<callee> <var> <int>) 0)"),
    (2, Plain, "(if [Fuel] (P <callee> <int>) 0)"),
    (1, Plain, "(if [Fuel] (Q <callee> <int> <int>) 0)"),
    (1, Plain, "(car (cons <int> <int>))"),
    (1, Plain, "(car (cdr (list <int> <int>)))"),
    (1, Plain, "(if [Fuel] (apply <callee> (list `<var> <int>)) 0)"),
    (1, Plain, "(if [Fuel] (fold `(1 2) <int> <procedure>) 0)"),
    (8, Macros, "(M <var> <int>)"),
    (6, Macros, "(N <var> <int>)"),
    (1, Macros, "(<macro> <var> <int>)"),
    (1, Macros, "((if <test> M <op>) <var> <int>)"),
    (8, InlinedLambdas, "((lambda [] <body>))"),
    (3, InlinedLambdas, "((lambda [] (define <var> <int>) <body>))"),
    (2, InlinedLambdas, "(<function> <int> <int>)"),
    (2, Closures, "(fold (map `(1 2) (lambda [<var>] <body>)) 0 +)"),
    (2, InlinedLambdas, "(fold `(1 2) <int> (lambda [<var> <var>] <body>))"),
    (2, Macros, "((lambda [] (define M <macro>) <do> (M <var> <int>)))"),
    (1, Macros, "((lambda [] (define N <macro>) <do> (<function> (N <var> <int>) 1)))"),
    (3, Eval, "(eval `<int>)"),
    (1, Eval, "((eval `(lambda [<var>] <body>)) <int>)"),
    (2, Eval, "(eval `<int> <context>)"),
    (1, Eval, "(car (map `(<var> <var>) eval))"),
    (1, Eval, "(apply if `(<test> <int> <int>))"),
    (1, Eval, "(eval $template)"),
    (1, Eval, "(eval `(+ x y) $t)"),
    (5, Paths, "<place>"),
    (1, Paths, "(if [Fuel] ($t.f <var> <int>) 0)"),
    (4, Errors, "(try <body> (catch $e (print $e.tag) <body>))"),
    (3, Errors, "(try <body> (finally <do>))"),
    (2, Errors, "(try <body> (catch <var> (define $b 9) 0) (finally <do> <do>))"),
    (2, Errors, "(if <test> (error `mine \"text\") <int>)"),
    (5, Continuations, "(Mark <int>)"),
    (2, Continuations, "(callCC (lambda [$back] (set! $k $back) <int>))"),
    (2, Continuations, "(callCC (lambda [$out] (+ <int> (if <test> ($out <int>) <int>))))"),
    (2, Continuations, "(if [and (not (null? $k)) (Again)] ($k <int>) <int>)"),
    (6, Generators, "(Pull)"),
    (1, Plain, "(- <int>)"),
    (1, Macros, "(if [Fuel] (eval (macro-expand ((macros [$x $y] <expansion>) <var> <int>))) 0)"),
    (
        2,
        Closures,
        "(((lambda [<var>] <do> (lambda [] (define <var> <int>) ((lambda [$l] <body>)))) <int>))",
    ),
    (1, Mistakes, "(/ <int> <int>)"),
    (1, Mistakes, "(if [Fuel] (<procedure> <var>) 0)"),
    (1, Mistakes, "(if <test> <int> <mistake>)"),
];

const TEST: &[Rule] = &[
    (3, Plain, "$flag"),
    (8, Plain, "(<relation> <int> <int>)"),
    (3, Plain, "(<relation> <var> <number>)"),
    (2, Plain, "(set! $flag (not $flag))"),
    (2, Plain, "(not <test>)"),
    (2, Plain, "(and <test> <test>)"),
    (2, Plain, "(or <test> <test> <test>)"),
    (1, Plain, "(null? <int>)"),
    (1, Plain, "(eq? <int> <int>)"),
    (1, Plain, "(pair? $l)"),
    (1, Plain, "(<relation> <number> <var>)"),
    (1, Plain, "(cond [<test> <test>] [true <do> <test>])"),
    (1, Plain, "(if <test> <test> false)"),
    (1, Plain, "true"),
    (1, InlinedLambdas, "((lambda [] <do> <test>))"),
    (1, Contexts, "(same? $ctx (getContext))"),
];

const STATEMENT: &[Rule] = &[
    (6, Plain, "(print <var>)"),
    (6, Plain, "<int>"),
    (4, Plain, "(print <int> `_ <var>)"),
    (8, Plain, "(define <var> <int>)"),
    (6, Plain, "(set! <place> <int>)"),
    (5, Plain, "(if <test> (define <var> <int>))"),
    (3, Plain, "(if <test> <do> <do>)"),
    (4, Plain, "(block (define $i 0) (while [and (< $i 3) (Fuel)] <do> <do> (set! $i (+ $i 1))))"),
    (
        2,
        InlinedLambdas,
        "(block (define $i 0) (while [< $i 2] (set! <var> ((lambda [] (if (< <var> 3) (define <var> 1)) <var>))) (define <var> (+ <var> $i)) (set! $i (+ $i 1))))",
    ),
    (1, Plain, "(until [or <test> (not (Fuel))] <do> <do>)"),
    (2, Plain, "(set! <procedure> <callee>)"),
    (1, Plain, "(define <procedure> <callee>)"),
    (1, Plain, "(set! $f <callee>)"),
    (4, Closures, "(set! <procedure> <function>)"),
    (3, Closures, "(define <procedure> <function>)"),
    (2, Closures, "(block (define Get (lambda [] <int>)) <do> (print (Get)))"),
    (2, Closures, "(block (define Put (lambda [] <do>)) <do> (Put))"),
    (1, Macros, "(set! <procedure> <macro>)"),
    (1, Macros, "(define <procedure> <macro>)"),
    (1, Macros, "(set-car! (last $template) `<int>)"),
    (1, Macros, "(set! Helper (lambda [$x $y] (list `- $y <number>)))"),
    (4, Contexts, "(set! $ctx <context>)"),
    (4, Contexts, "(tableSet <context> (list `<var> <int>))"),
    (2, Contexts, "(if [not (same? $top (set! $ctx <context>))] (tableRemove $ctx `<var>))"),
    (2, Contexts, "(if [not (same? $top $ctx)] (print (tableKeys $ctx)))"),
    (2, Contexts, "(print (tableGet <context> `<var>))"),
    (1, Contexts, "(tableImportAll (table (list `<var> <int>)))"),
    (1, Contexts, "(tableSet $ctx (list `<procedure> <callee>))"),
    (3, Eval, "(eval `<do>)"),
    (2, Eval, "(eval `<do> <context>)"),
    (1, Eval, "(apply define `(<var> <int>))"),
    (3, Shadowing, "(define <shadow>)"),
    (1, Shadowing, "(if <test> (define <shadow>))"),
    (3, Shadowing, "(define $top.<shadow>)"),
    (1, Shadowing, "(define $ctx.<shadow>)"),
    (1, Shadowing, "(eval `(define <shadow>))"),
    (3, Shadowing, "(tableRemove <context> `<builtin>)"),
    (4, Generators, "(set! $next (makeGenerator (lambda [yield] <yields> <yields> <yields>)))"),
    (2, Generators, "(print (Pull) `_ <var>)"),
    (3, InlinedLambdas, "(each `(1 2) (lambda [<var>] <do> <do>))"),
    (1, Eval, "(each `(<do> <do>) eval)"),
    (1, Contexts, "(if [not (same? $top $ctx)] (tableClear $ctx))"),
    (2, Paths, "(define <place> <int>)"),
    (1, Paths, "(define $t.f <callee>)"),
    (1, Paths, "(define $t (table (list `f <callee>) `(y 0) (list `in $t.in) `(x 1)))"),
    (1, Paths, "(block (tableRemove $t `in) (define $t.in.x <int>))"),
    (3, Continuations, "(define <var> (Mark <int>))"),
    (3, Continuations, "(if [and (not (null? $k)) (Again)] ($k <int>))"),
];

const CALLEE: &[Rule] = &[
    (4, Plain, "<op>"),
    (6, Plain, "<procedure>"),
    (2, Plain, "$f"),
    (2, Plain, "(if <test> <callee> <callee>)"),
    (3, Macros, "M"),
    (3, Macros, "N"),
    (1, Macros, "block"),
    (3, Macros, "<macro>"),
    (2, Closures, "<function>"),
];

/// A built-in's name, and something else that can stand where it does.
const SHADOW: &[Rule] = &[
    (4, Plain, "+ -"),
    (3, Plain, "- *"),
    (1, Plain, "* +"),
    (2, Plain, "< >"),
    (1, Plain, "+ (macros $all (cons `Block $all))"),
    (1, Plain, "not (lambda [$x] (print `not) (If $x false true))"),
    (2, Plain, "if (macros $all (print `if) (cons `If $all))"),
    (1, Plain, "block (lambda $all (print `block) (Car (last $all)))"),
    (1, Plain, "define (macros $all (print `define) (cons Define $all))"),
    (1, Plain, "list (lambda $all (print `list) $all)"),
    (1, Plain, "car (lambda [$x] (print `car) (Car $x))"),
];

/// The body of a macro whose operands are `$x`, most often a variable, and `$y`.
const EXPANSION: &[Rule] = &[
    (4, Plain, "(list `<op> $x $y)"),
    (3, Plain, "(list <op> $y $y)"),
    (1, Plain, "$y"),
    (2, Plain, "(list `if (list `< $x 2) $y $x)"),
    (4, Plain, "(if [symbol? $x] (list set! $x (list + $x $y)) $y)"),
    (4, Plain, "(if [symbol? $x] (list `define $x $y) $y)"),
    (3, Plain, "(list (list lambda () (list define `<var> $y) (list + $x `<var>)))"),
    (4, Plain, "(list `block `<do> $y)"),
    (3, Plain, "`<int>"),
    (3, Plain, "(list + $y (set! $runs (+ $runs 1)))"),
    (3, Plain, "(if <test> <expansion> <expansion>)"),
    (2, Plain, "(block (print `expanding) <expansion>)"),
    (1, Plain, "(list - $y <var>)"),
    (2, Plain, "(block (if [pair? $y] (set-car! (last $y) (list `Say (car (last $y))))) $y)"),
    (2, Plain, "(block (define $z (list + $x)) (set-cdr! (cdr $z) (list $y)) $z)"),
    (2, Plain, "(list block (list set! `H (list lambda `[$d] $y)) $x)"),
    (1, Plain, "(list block `(set! $ctx (getContext)) $y)"),
    (2, Plain, "(list - $template $y)"),
    (1, Plain, "(append $template (list $y))"),
    (2, Plain, "(Helper $x $y)"),
    (2, Plain, "(list `Bump (list quote (list 0)) $y)"),
    (1, Plain, "(list `Bump ``(0) $y)"),
    (1, Plain, "(list `if `(Fuel) (list `N $x $y) $y)"),
    (1, Plain, "(list `try $y `(catch $e <int>))"),
    (1, Continuations, "(list + (Mark 1) $y)"),
];

const MISTAKES: &[Rule] = &[
    (1, Plain, "null"),
    (1, Plain, "$nowhere"),
    (1, Plain, "(set! $nowhere <int>)"),
    (1, Plain, "$t.nowhere"),
    (1, Plain, "(<var> (Say 1))"),
    (1, Plain, "(car <int>)"),
    (1, Plain, "(+ <int>)"),
    (1, Plain, "(+ <int> null <int>)"),
    (1, Plain, "(if <int> 1 2)"),
    (1, Plain, "(and <int> 1)"),
    (1, Plain, "(set! print <int>)"),
];
