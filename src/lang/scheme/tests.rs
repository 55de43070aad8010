use super::*;
use crate::gc::Language;
use crate::printer::brief;
use crate::reader::Reader;

/// The expansion of `text`, or its error as "culprit | keyword: message".
fn expansion(text: &str) -> String {
    Ctx::scratch(|cx| {
        let source = Source::new("test", text);
        let mut reader = Reader::new(text, Language::Scheme).with_source(cx.alloc(source));
        let mut positions = Positions::default();
        let (value, span) = reader.read(cx, Some(&mut positions)).unwrap().unwrap();
        let (bump, environment) = (Bump::new(), Environment::new(cx, View::Default));
        let mut expander = Expander::new(cx, &bump, environment, Some(&positions));
        match expander.contents(&[Syntax { value, span }]) {
            Ok(_) => {
                brief(cx, expand(cx, value, environment.into()).unwrap(), Language::Scheme, 500)
            }
            Err(error) => {
                let culprit = &text[error.0.span.start as usize..error.0.span.end as usize];
                let who = error.0.who.map_or_else(String::new, |who| format!("{who}: "));
                format!("{culprit} | {who}{}", error.0.message)
            }
        }
    })
}

#[test]
fn every_exported_name_has_a_meaning() {
    Ctx::scratch(|cx| {
        let exported = exports::LIBRARIES.iter().flat_map(|it| exports::of_library(it.0).unwrap());
        let is_missing =
            |name: &&str| Keyword::named(name).is_none() && system::value(cx, name).is_none();
        let missing: Vec<_> = exported.chain(View::Default.names()).filter(is_missing).collect();
        assert_eq!(missing, [""; 0]);
    });
}

fn system_names() -> impl Iterator<Item = &'static str> {
    let builtins = crate::builtins::scheme::GROUPS.iter().flat_map(|group| group.1);
    builtins
        .flat_map(|builtin| builtin.names.iter().copied())
        .chain(topics().map(|topic| topic.name))
}

#[test]
fn every_public_name_is_defined_once_and_can_be_reached() {
    let mut seen = std::collections::HashSet::new();
    let is_reachable = |name: &str| {
        library_exporting(name).is_some() || View::Default.names().any(|shown| shown == name)
    };
    let faulty =
        |name: &&'static str| !seen.insert(*name) || !(name.starts_with('%') || is_reachable(name));
    assert_eq!(system_names().filter(faulty).collect::<Vec<_>>(), [""; 0]);
}

#[test]
fn every_topic_has_a_doc() {
    let bare: Vec<_> = topics().filter(|it| it.doc.trim().is_empty()).map(|it| it.name).collect();
    assert_eq!(bare, [""; 0]);
}

#[test]
fn every_procedure_of_the_prelude_compiles() {
    Ctx::scratch(|cx| {
        for name in prelude::Definition::all().map(prelude::Definition::name) {
            let closure = system::value(cx, name).and_then(Value::as_closure).expect(name);
            let unit = crate::runtime::Unit::of(closure);
            unit.compile.unwrap()(cx, unit).expect(name);
        }
    });
}

#[test]
fn expansions_are_readable() {
    for (text, expected) in [
        ("(when a b c)", "(if a (begin b c))"),
        ("(define (f x . y) (let ((x x)) x))", "(define f (lambda (x . y) (let ((x.1 x)) x.1)))"),
        ("(or (f) value)", "(let ((value.1 (f))) (if value.1 value.1 value))"),
        ("(if (or a b) 1 2)", "(if (if a #t b) 1 2)"),
        ("(let go ((i 0)) (go i))", "(letrec* ((go (lambda (i) (go i)))) (go 0))"),
        ("(case k ((a) 1))", "(let ((key k)) (if (eq? key (quote a)) 1))"),
        ("`(a ,b ,@c)", "(append (list (quote a) b) c)"),
    ] {
        assert_eq!(expansion(text), expected);
    }
}

#[test]
fn syntax_errors_name_the_cause_and_the_place() {
    for (text, expected) in [
        ("(f ())", "() | () is not an expression"),
        ("(f (1 . 2))", "(1 . 2) | a call cannot have a dot"),
        ("(f if)", "if | `if` is a keyword, not a variable"),
        ("(if a)", "(if a) | if: expected a test and one or two branches, but got 1 operand"),
        ("(if a . b)", "(if a . b) | if: the form has a dot"),
        ("(set! 1 2)", "1 | set!: expected a name, but got 1"),
        ("(lambda (x))", "(lambda (x)) | lambda: the body is empty"),
        ("(lambda (x y x) 1)", "x | lambda: `x` is bound twice"),
        ("(let (x 1) x)", "x | let: expected a binding in brackets of its own, but got x"),
        ("(let ((x 1 2)) x)", "(x 1 2) | let: expected a binding of two parts, but got (x 1 2)"),
        ("(define f (x) x)", "x | define: `f` is given more than one value"),
        (
            "(f (define x 1))",
            "(define x 1) | define: a definition cannot stand where a value is needed",
        ),
        ("(cond (else 1) (a 2))", "(else 1) | cond: the `else` clause must be the last"),
        ("(cond (a => f g))", "=> | cond: `=>` must be followed by one procedure"),
        ("(case k (1 2))", "1 | case: expected a list of data, but got 1"),
        ("(do ((i)) (#t))", "(i) | do: expected a list of a name, a start and a step, but got (i)"),
        ("(f ,x)", ",x | unquote: this is outside a quasiquote"),
        ("`,@x", ",@x | `,@` can only be an element of a list or a vector"),
        ("(f (import (a)))", "(import (a)) | import: this belongs at top level"),
        (
            "(define-record-type t (make y) t? (x get))",
            "y | define-record-type: `y` is not one of the fields",
        ),
        ("(define-syntax m 5)", "5 | define-syntax: expected `syntax-rules`, but got 5"),
    ] {
        assert_eq!(expansion(text), expected);
    }
}

#[test]
fn faulty_rules_are_reported_when_the_macro_is_defined() {
    for (rule, culprit, message) in [
        ("((_ a a) 1)", "a", "the pattern has `a` twice"),
        ("((_ ... a) 1)", "...", "`...` must follow a pattern, once in a list"),
        ("((_ a ... b ...) 1)", "...", "`...` must follow a pattern, once in a list"),
        ("((_ a ...) (f a))", "a", "`a` has fewer ellipses after it than in the pattern"),
        ("((_ a) (f a ...))", "...", "the ellipsis follows no variable that the pattern repeats"),
        ("(a 1)", "a", "expected a pattern in brackets, but got a"),
    ] {
        let found = expansion(&format!("(define-syntax m (syntax-rules () {rule}))"));
        assert_eq!(found, format!("{culprit} | syntax-rules: {message}"));
    }
}
