use std::time::Instant;

use super::{Style, brief, print};
use crate::equality::equal;
use crate::gc::Language::{self, Bombardo, Scheme};
use crate::gc::{Ctx, Halt, Result, Value};
use crate::number::Scalar;
use crate::reader::Reader;
use crate::runtime::Table;

fn read<'gc>(cx: Ctx<'gc>, text: &str) -> Value<'gc> {
    Reader::new(text, Scheme).read(cx, None).unwrap().unwrap().0
}

fn text<'gc>(
    cx: Ctx<'gc>,
    value: Value<'gc>,
    language: Language,
    style: Style,
) -> Result<'gc, String> {
    let mut out = String::new();
    print(cx, value, language, style, &mut out).map(|()| out)
}

fn reprinted(scheme: &str, language: Language, style: Style) -> Option<String> {
    Ctx::scratch(|cx| text(cx, read(cx, scheme), language, style).ok())
}

/// Sixty pairs that unfold to 2⁶⁰ atoms.
fn twins(cx: Ctx<'_>) -> Value<'_> {
    (0..60).fold(Value::small(1), |half, _| cx.cons(half, half))
}

#[test]
fn only_cycles_are_labelled_unless_sharing_is_asked_for() {
    let data = "(#0=(a) #0# . #1=(b #1#))";
    assert_eq!(reprinted(data, Scheme, Style::Write).unwrap(), "((a) (a) . #0=(b #0#))");
    assert_eq!(reprinted(data, Scheme, Style::WriteShared).unwrap(), data);
    assert_eq!(reprinted(data, Scheme, Style::WriteSimple), None);
    assert_eq!(reprinted("(#0=(a) #0#)", Scheme, Style::WriteSimple).unwrap(), "((a) (a))");
}

#[test]
fn bombardo_shows_the_atoms_of_scheme() {
    let shown = reprinted(r"(#(#t ()) #u8(1) 1/2 |a b| #\H)", Bombardo, Style::Write);
    assert_eq!(shown.unwrap(), "(#(true null) #u8(1) 1/2 a b 0x48)");
}

#[test]
fn a_table_may_hold_itself() {
    Ctx::scratch(|cx| {
        let table = Table::new(cx);
        table.insert(cx, cx.symbol("a"), Value::EMPTY);
        table.insert(cx, cx.symbol("me"), table.into());
        let shown = |language| text(cx, table.into(), language, Style::Write).unwrap();
        assert_eq!(shown(Bombardo), "#0=<table a: () me: #0#>");
        assert_eq!(shown(Scheme), "#0=#<table a: () me: #0#>");
    });
}

#[test]
fn saving_refuses_what_would_not_read_back() {
    let refused = ["|a b|", "||", "|.|", "|12|", "null", "True", "|#0#|", "|`a|", "#()", "1/2"];
    for data in refused.into_iter().chain(["9223372036854775808", "|9223372036854775808|"]) {
        assert_eq!(reprinted(&format!("(a {data})"), Bombardo, Style::Saved), None, "{data}");
    }
    Ctx::scratch(|cx| {
        let float = text(cx, Scalar::Float(0.1).value(cx), Bombardo, Style::Saved);
        assert_eq!(float.unwrap(), "0.10000000149011612");
    });
}

#[test]
fn shared_halves_stop_at_the_memory_limit() {
    Ctx::scratch(|cx| {
        let (limit, mut out) = (1 << 20, "kept".to_owned());
        cx.heap().memory_limit.set(limit);
        let error = print(cx, twins(cx), Bombardo, Style::Write, &mut out).unwrap_err();
        assert_eq!((error.as_halt(), out.as_str()), (Some(Halt::Memory), "kept"));
        assert!(out.capacity() <= limit);
    });
}

#[test]
fn shared_halves_stop_at_the_deadline() {
    Ctx::scratch(|cx| {
        cx.heap().deadline.set(Some(Instant::now()));
        let error = text(cx, twins(cx), Scheme, Style::Display).unwrap_err();
        assert_eq!(error.as_halt(), Some(Halt::Time));
    });
}

#[test]
fn a_late_cycle_is_not_printed_over_and_over() {
    let (prefix, element) = ("a ".repeat(5000), "b ".repeat(5000));
    let data = format!("({prefix}. #0=(({element}c) . #0#))");
    Ctx::scratch(|cx| {
        let (value, mut out) = (read(cx, &data), String::new());
        print(cx, value, Scheme, Style::Write, &mut out).unwrap();
        assert_eq!(out, data);
        assert!(out.capacity() < 8 * data.len());
    });
}

#[test]
fn a_brief_text_ignores_the_limits() {
    Ctx::scratch(|cx| {
        let huge = read(cx, "#e1e20000");
        cx.heap().memory_limit.set(0);
        assert_eq!(brief(cx, twins(cx), Scheme, 5), "((((…");
        assert_eq!(brief(cx, cx.text(&*"я".repeat(99_999)), Scheme, 4), "\"яя…");
        assert_eq!(brief(cx, read(cx, "#0=(1 . #0#)"), Scheme, 12), "#0=(1 . #0#)");
        assert_eq!(brief(cx, huge, Scheme, 40), "#<number of 66439 bits>");
    });
}

#[test]
fn a_million_levels_need_no_stack() {
    let check = || {
        for (open, close, depth) in [("(", ")", 1_000_000), ("#((", " b))", 500_000)] {
            let data = format!("#0=({}#0#{})", open.repeat(depth), close.repeat(depth));
            Ctx::scratch(|cx| {
                let value = read(cx, &data);
                assert!(text(cx, value, Scheme, Style::Write).unwrap() == data);
                assert!(equal(cx, value, read(cx, &data), Scheme).unwrap());
            });
        }
    };
    std::thread::Builder::new().stack_size(256 << 10).spawn(check).unwrap().join().unwrap();
}
