use super::{Reader, TokenKind, Tokens};
use crate::gc::Language::{self, Bombardo, Scheme};
use crate::gc::{Ctx, Error, Halt, Source, Span, Value};
use crate::printer::{Style, print};
use crate::runtime::Positions;

fn reader<'t, 'gc>(cx: Ctx<'gc>, text: &'t str, language: Language) -> Reader<'t, 'gc> {
    let source = Source::new("test", text);
    Reader::new(text, language).with_source(cx.alloc(source))
}

/// Each datum as Scheme writes it, or `!` for an error.
fn data(text: &str, language: Language) -> String {
    Ctx::scratch(|cx| {
        let (mut reader, mut out) = (reader(cx, text, language), String::new());
        while let Some(datum) = reader.read(cx, None).transpose() {
            match datum {
                Ok((value, _)) => print(cx, value, Scheme, Style::WriteShared, &mut out).unwrap(),
                Err(_) => out.push('!'),
            }
            out.push(' ');
        }
        out.trim_end().to_owned()
    })
}

fn place(text: &str, span: Span) -> String {
    let before = &text[..span.start as usize];
    let column = before.rsplit('\n').next().unwrap().chars().count() + 1;
    format!("{}:{column}", before.matches('\n').count() + 1)
}

fn describe(text: &str, error: &Error) -> String {
    let detail = &error.0;
    let labels =
        detail.labels.iter().map(|(span, caption)| format!("{} {caption}", place(text, *span)));
    let first = format!("{} {}", place(text, detail.span), detail.message);
    [first].into_iter().chain(labels).chain(detail.hint.clone()).collect::<Vec<_>>().join("\n")
}

/// Asserts that the first error, with its places, labels and hint, holds each of `expected`.
#[track_caller]
fn assert_error(text: &str, language: Language, expected: &[&str]) {
    let report = Ctx::scratch(|cx| {
        let mut reader = reader(cx, text, language);
        let mut results = std::iter::from_fn(|| reader.read(cx, None).transpose());
        describe(text, &results.find_map(Result::err).expect("an error"))
    });
    assert!(expected.iter().all(|part| report.contains(part)), "{report}");
}

#[test]
fn bombardo_tells_the_empty_pair_from_null() {
    Ctx::scratch(|cx| {
        let read = |text, language| Reader::new(text, language).read(cx, None).unwrap().unwrap().0;
        assert_eq!([read("()", Bombardo), read("[ ]", Bombardo)], [Value::EMPTY; 2]);
        assert_eq!([read("null", Bombardo), read("()", Scheme)], [Value::NULL; 2]);
    });
}

#[test]
fn unseen_characters_are_white_space() {
    for language in [Bombardo, Scheme] {
        assert_eq!(
            data("\u{feff}(a\u{a0}b\u{202f}c\u{3000}d\u{200b})\u{1a}", language),
            "(a b c d)"
        );
        assert_eq!(data("a\u{1a}", language), "a");
        assert_eq!(data("£…ア ; no line end", language), "£…ア");
    }
}

#[test]
fn only_a_first_line_is_skipped_for_the_shell() {
    assert_eq!(data("#!bombardo x\na\n#!b", Bombardo), "a |#!b|");
    assert_eq!(data("#!/usr/bin/env bombardo\na", Scheme), "a");
    assert_eq!(data("#!fold-case\nA", Scheme), "a");
}

#[test]
fn labels_may_stand_for_other_labels() {
    assert_eq!(data("#0=(#1=#0# #1#)", Scheme), "#0=(#0# #0#)");
    assert_eq!(data("#0=#;#1=(#2=#1#) #2#", Scheme), "#0=(#0#)");
    assert_eq!(data("#00=#(#0# '#0# . x) #0=(#0=a #0#)", Scheme), "! (a a)");
    assert_error("#0=#1=#0#", Scheme, &["1:1 a label cannot stand for nothing but itself"]);
    assert_error("#0=a #0#", Bombardo, &["1:6 `#0#` refers to no label"]);
}

#[test]
fn reading_goes_on_after_the_bad_form() {
    assert_eq!(data(r"(a #\bad (b)) c ) d (e ') f (g [h) i) j", Scheme), "! c ! d ! f ! j");
}

#[test]
fn only_an_early_end_is_incomplete() {
    let is_incomplete = |text| {
        Ctx::scratch(|cx| {
            let mut reader = Reader::new(text, Scheme);
            reader.read(cx, None).is_err() && reader.is_incomplete()
        })
    };
    for text in ["(a", "(a .", "'", "#;", "#;a #;", "#0=", "\"a\\\"", "|a", "#| #| |#", r"(#\)"] {
        assert!(is_incomplete(text), "{text}");
    }
    for text in [")", "(a]", "(a . b c", "(')", r"#\bad", "\"(\"", "; ("] {
        assert!(!is_incomplete(text), "{text}");
    }
}

#[test]
fn lists_elements_and_quotations_have_positions() {
    let text = " (f ,@[x] . y)";
    Ctx::scratch(|cx| {
        let mut positions = Positions::default();
        let (form, span) =
            reader(cx, text, Scheme).read(cx, Some(&mut positions)).unwrap().unwrap();
        let covered = |span: Span| &text[span.start as usize..span.end as usize];
        let second = form.as_pair().unwrap().cdr().as_pair().unwrap();
        let mark = second.car().as_pair().unwrap();
        assert_eq!([covered(span), covered(positions.list(form))], ["(f ,@[x] . y)"; 2]);
        assert_eq!(covered(positions.element(second)), ",@[x]");
        assert_eq!(covered(positions.list(mark.value())), ",@[x]");
        assert_eq!(covered(positions.element(mark)), ",@");
        assert_eq!(covered(positions.element(mark.cdr().as_pair().unwrap())), "[x]");
    });
}

#[test]
fn an_unclosed_bracket_is_reported_where_it_opened() {
    assert_error("(a)\n  (b (c)", Scheme, &["2:3 unclosed bracket"]);
    assert_error("`[a", Bombardo, &["1:2 unclosed bracket", "a `]`"]);
}

#[test]
fn a_missing_bracket_is_located_from_the_indentation() {
    let body = "(define (f x)\n  (g x) ; why\n\n(f 1)\n";
    assert_error(body, Scheme, &["1:1 unclosed", "2:7 a `)` is probably missing"]);
    let test = "(define (f n)\n  (if (= n 0\n      1\n      2))\n(f 1)";
    assert_error(test, Scheme, &["2:7 the lines below", "2:12 a `)` is probably missing"]);
    let bindings = "(let ((a 1)\n      (b 2)\n  (+ a b))\n(f)";
    assert_error(
        bindings,
        Scheme,
        &["1:6 the lines below", "on line 1 should be closed on line 2"],
    );
    let hanging = "(define F (lambda [$x]\n\t(print (+ $x 1)\n\t$x))\n(F 1)";
    assert_error(hanging, Bombardo, &["2:2 the lines below", "should be closed on line 2"]);
}

#[test]
fn a_mismatched_bracket_shows_both_ends() {
    assert_error("(let ([a\n 1))", Scheme, &["2:3 mismatched bracket", "1:7 opened here"]);
    assert_error("#(a]", Scheme, &["`]` cannot close the `#(`"]);
}

#[test]
fn an_extra_bracket_shows_where_the_form_ended() {
    let text = "(define (f x))\n  x)";
    assert_error(text, Scheme, &["2:4 unexpected `)`", "1:14 this already closes"]);
}

#[test]
fn an_unclosed_string_is_reported_where_it_opened() {
    assert_error("(f\n \"a)", Scheme, &["2:2 unclosed string"]);
    assert_error("(f \"a)\n(f \"b\")", Scheme, &["1:4 unclosed string", "2:6 that leaves"]);
    assert_error("(f \"a”)", Bombardo, &["1:4 unclosed string", "typographic"]);
    assert_error("a #| #| |#", Scheme, &["1:3 unclosed comment"]);
}

#[test]
fn an_apostrophe_in_bombardo_suggests_the_backquote() {
    for text in ["(print 'x)", "(f 'a (g 'b))", "(f (g 'a) 'b)", "(f 'a 'b 'c)"] {
        assert_error(text, Bombardo, &["backquote"]);
    }
}

#[test]
fn typographic_quotes_are_named() {
    assert_error("(print “a”)", Bombardo, &["1:8 typographic quote “", "plain double quote"]);
    assert_error("(display «a»)", Scheme, &["typographic quote «"]);
    assert_error("’(a)", Scheme, &["plain apostrophe"]);
}

#[test]
fn bad_tokens_are_named() {
    assert_error(r"#\spcae", Scheme, &[r"did you mean `#\space`?"]);
    assert_error(r"#\xD800", Scheme, &["unknown character"]);
    assert_error(r#""a\qb""#, Scheme, &[r"1:3 invalid escape `\q`"]);
    assert_error(r#""\x41""#, Scheme, &["semicolon"]);
    assert_error(r#""\uD83D""#, Bombardo, &["surrogate"]);
    assert_error("#xZZ", Scheme, &["invalid number `#xZZ`"]);
    assert_error("#<procedure f>", Scheme, &["unreadable object"]);
    assert_error("#u8(1 256)", Scheme, &["1:7 a bytevector holds only"]);
    assert_error("(1 9223372036854775808)", Bombardo, &["1:4", "does not fit"]);
}

#[test]
fn misplaced_dots_are_refused() {
    assert_error("(. a)", Scheme, &["1:2 a dot needs an element before it"]);
    assert_error("(a .)", Bombardo, &["1:5 a dot needs an element after it"]);
    assert_error("(a . b c)", Bombardo, &["1:8 only one element"]);
    assert_error("(a . b . c)", Scheme, &["1:8 a list can have only one dot"]);
}

#[test]
fn headers_are_skipped() {
    let header = |text: &str| {
        Ctx::scratch(|cx| {
            let mut reader = reader(cx, text, Scheme);
            let echo = reader.skip_header().map_err(|error| describe(text, &error))?;
            Ok::<_, String>((echo, text[reader.offset()..].to_owned()))
        })
    };
    assert_eq!(header("(a)"), Ok((false, "(a)".into())));
    assert_eq!(header("#lang r5rs\n(a)"), Ok((false, "\n(a)".into())));
    assert_eq!(header("; by me\n#lang sicp ; b"), Ok((true, " ; b".into())));
    assert_eq!(header("#lang planet neil/sicp"), Ok((true, String::new())));
    assert_eq!(header(";; 1\n;; 2\n#reader(lib \"x\")((a b))\nc"), Ok((false, "\nc".into())));
    assert!(header("#lang\nracket").unwrap_err().contains("is not supported"));
    let binary = "#reader(lib\"read.ss\"\"wxme\")WXME0108 ## \n";
    assert!(header(binary).unwrap_err().contains("Save Definitions as Text"));
}

#[test]
fn tokens_never_fail() {
    use TokenKind::*;
    let kinds = |text, language| Tokens::new(text, language).map(|it| it.kind).collect::<Vec<_>>();
    assert_eq!(
        kinds(r#"] 1+ -1.5 #t #\( '; ("#, Scheme),
        [Close, Word, Number, Constant, Character, Quote, Comment]
    );
    assert_eq!(kinds("null `#\\( ')", Bombardo), [Constant, Quote, Word, Open, UnclosedString]);
}

#[test]
fn endless_nesting_stops_at_the_memory_limit() {
    for opener in ["(", "'", "#0=", "#(1 "] {
        Ctx::scratch(|cx| {
            cx.heap().memory_limit.set(1 << 20);
            let result = Reader::new(&opener.repeat(100_000), Scheme).read(cx, None);
            assert_eq!(result.err().and_then(|error| error.as_halt()), Some(Halt::Memory));
        });
    }
}
