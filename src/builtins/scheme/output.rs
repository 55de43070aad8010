//! Writing to ports, and `format`.

use super::bytevectors::{self, Byte, Bytes};
use super::port::{Content, Current, OutputPort, bound_port};
use super::strings;
use crate::gc::{Ctx, Error, Language, Ref, Rest, Result, Str, Tag, Value, builtins};
use crate::printer::{self, Style};

type Port<'gc> = Ref<'gc, OutputPort>;

builtins! {
    OUTPUT in Scheme;

    /// Writes `value` for people to read: strings have no quotes, and characters no `#\`. Like all
    /// that follow, it uses the current output port unless it is given one.
    ///
    ///     (with-output-to-string (lambda () (display '("a" #\b)))) ; => "(a b)"
    #[builtin("display")]
    fn display(cx, value: Value<'gc>, port: Option<Port<'gc>>) -> () {
        match value.downcast::<Str>() {
            Some(string) => put_string(cx, string, port),
            None => print(cx, value, Style::Display, port),
        }
    }

    /// Writes `value` so that `read` gives it back. Cycles get labels.
    #[builtin("write")]
    fn write(cx, value: Value<'gc>, port: Option<Port<'gc>>) -> () {
        print(cx, value, Style::Write, port)
    }

    /// Like `write`, but labels every pair and vector that appears twice.
    #[builtin("write-shared")]
    fn write_shared(cx, value: Value<'gc>, port: Option<Port<'gc>>) -> () {
        print(cx, value, Style::WriteShared, port)
    }

    /// Like `write`, but uses no labels, so a cycle is an error.
    #[builtin("write-simple")]
    fn write_simple(cx, value: Value<'gc>, port: Option<Port<'gc>>) -> () {
        print(cx, value, Style::WriteSimple, port)
    }

    /// Ends the line.
    #[builtin("newline")]
    fn newline(cx, port: Option<Port<'gc>>) -> () {
        put(cx, "\n", port)
    }

    /// Writes the character itself.
    #[builtin("write-char")]
    fn write_char(cx, char: char, port: Option<Port<'gc>>) -> () {
        put(cx, char.encode_utf8(&mut [0; 4]), port)
    }

    /// Writes the characters of `string` from `start` up to `end`.
    #[builtin("write-string")]
    fn write_string(
        cx, string: Ref<'gc, Str>, port: Option<Port<'gc>>, start: Option<usize>, end: Option<usize>
    ) -> () {
        match start {
            None => put_string(cx, string, port),
            Some(_) => put(cx, &strings::part(cx, string, start, end)?.to_str(), port),
        }
    }

    /// Writes one byte.
    #[builtin("write-u8")]
    fn write_u8(cx, byte: Byte, port: Option<Port<'gc>>) -> () {
        Port::or_current(cx, port, Content::Bytes)?.write_bytes(cx, &[byte.0])
    }

    /// Writes the bytes of `bytevector` from `start` up to `end`.
    #[builtin("write-bytevector")]
    fn write_bytevector(
        cx, bytevector: Bytes<'gc>, port: Option<Port<'gc>>,
        start: Option<usize>, end: Option<usize>
    ) -> () {
        let bytes = bytevectors::part(bytevector, start, end)?;
        Port::or_current(cx, port, Content::Bytes)?.write_bytes(cx, &bytes)
    }

    /// Passes on what `port` has buffered.
    #[builtin("flush-output-port")]
    fn flush_output_port(cx, port: Option<Port<'gc>>) -> () {
        port.map_or_else(|| bound_port(cx, Current::Output), Ok)?.flush(cx)
    }

    /// Makes a string from `template`, with the next value displayed for `~a` and written for `~s`,
    /// a newline for `~%` and a tilde for `~~`. It is in `(srfi 28)`.
    ///
    ///     (format "~a is ~s" "name" "Ann") ; => "name is \"Ann\""
    #[builtin("format")]
    fn fill_in(cx, template: Ref<'gc, Str>, values: Rest<'_, 'gc>) -> String {
        expand(cx, template, &values)
    }
}

#[inline]
fn put<'gc>(cx: Ctx<'gc>, text: &str, port: Option<Port<'gc>>) -> Result<'gc, ()> {
    Port::or_current(cx, port, Content::Text)?.write_text(cx, text)
}

#[inline]
fn put_string<'gc>(
    cx: Ctx<'gc>,
    string: Ref<'gc, Str>,
    port: Option<Port<'gc>>,
) -> Result<'gc, ()> {
    let text = string.text();
    cx.work(text.len() / 16)?;
    put(cx, &text.to_str(), port)
}

fn print<'gc>(
    cx: Ctx<'gc>,
    value: Value<'gc>,
    style: Style,
    port: Option<Port<'gc>>,
) -> Result<'gc, ()> {
    let port = Port::or_current(cx, port, Content::Text)?;
    let mut text = String::with_capacity(64);
    printer::print(cx, value, Language::Scheme, style, &mut text)?;
    port.write_text(cx, &text)
}

fn expand<'gc>(
    cx: Ctx<'gc>,
    template: Ref<'gc, Str>,
    values: &[Value<'gc>],
) -> Result<'gc, String> {
    let source = template.text();
    cx.reserve(source.bytes())?;
    let fault = |tag, message: String| Error::new(tag, message).with_value(template.into());
    let (mut chars, mut values, mut text) = (source.chars(), values.iter(), String::new());
    while let Some(c) = chars.next() {
        if c != '~' {
            text.push(c);
            continue;
        }
        match chars.next() {
            Some('~') => text.push('~'),
            Some('%') => text.push('\n'),
            Some(letter @ ('a' | 'A' | 's' | 'S')) => {
                let lacking = || fault(Tag::Arity, format!("no value is left for ~{letter}"));
                let style = if matches!(letter, 'a' | 'A') { Style::Display } else { Style::Write };
                let value = *values.next().ok_or_else(lacking)?;
                printer::print(cx, value, Language::Scheme, style, &mut text)?;
            }
            other => {
                let message = match other {
                    Some(letter) => format!("~{letter} is not a directive"),
                    None => "the template ends in a tilde".to_owned(),
                };
                return Err(fault(Tag::Range, message).hint("the directives are ~a, ~s, ~% and ~~"));
            }
        }
    }
    Ok(text)
}
