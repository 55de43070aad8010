//! Reading from ports. Input that has not arrived makes the machine wait and call the built-in
//! again, so nothing is consumed until the whole result is at hand.

use std::task::Poll::{self, Pending, Ready};

use super::bytevectors::{self, Bytes};
use super::datum;
use super::port::{Content, InputPort, Origin};
use crate::gc::{Ctx, Ref, Result, Step, Str, Value, builtins};
use crate::io::{self, Input};

type Port<'gc> = Ref<'gc, InputPort>;

/// `None` is the end of the input.
pub type Next<'gc, T = Value<'gc>> = Result<'gc, Poll<Option<T>>>;

builtins! {
    INPUT in Scheme;

    /// Reads one datum. Like all that follow, it uses the current input port unless it is given
    /// one, and gives the end-of-file object when nothing is left.
    ///
    ///     (read (open-input-string "#(1 \"two\") ; done")) ; => #(1 "two")
    #[builtin("read")]
    fn read(cx, port: Option<Port<'gc>>) -> Step<'gc> {
        let port = Port::or_current(cx, port, Content::Text)?;
        deliver(with_text(
            cx,
            port,
            |text, offset| datum::from_text(cx, text, offset, &port.progress),
            |input| datum::from_stream(cx, input, &port.progress),
        ))
    }

    /// Reads one character.
    ///
    ///     (read-char (open-input-string "ab")) ; => #\a
    #[builtin("read-char")]
    fn read_char(cx, port: Option<Port<'gc>>) -> Step<'gc> {
        let port = Port::or_current(cx, port, Content::Text)?;
        let in_memory = |text: &str, offset: &mut usize| {
            Ok(text[*offset..].chars().next().inspect(|c| *offset += c.len_utf8()))
        };
        let next = with_text(cx, port, in_memory, |input| input.read_char(cx))?;
        port.progress.pass(usize::from(next == Ready(Some('\n'))));
        Ok(io::or_retry(next, |next| next.map_or(Value::EOF, Value::char)))
    }

    /// Gives the character that `read-char` would, without consuming it.
    #[builtin("peek-char")]
    fn peek_char(cx, port: Option<Port<'gc>>) -> Step<'gc> {
        Ok(io::or_retry(upcoming(cx, port)?, |next| next.map_or(Value::EOF, Value::char)))
    }

    /// Tells whether `read-char` would give its result without waiting.
    #[builtin("char-ready?")]
    fn is_char_ready(cx, port: Option<Port<'gc>>) -> bool {
        Ok(is_stocked(cx, port, Content::Text)? || upcoming(cx, port)?.is_ready())
    }

    /// Reads the rest of the line, and gives it without its end: LF, CR or both.
    ///
    ///     (read-line (open-input-string "one\r\ntwo")) ; => "one"
    #[builtin("read-line")]
    fn read_line(cx, port: Option<Port<'gc>>) -> Step<'gc> {
        let port = Port::or_current(cx, port, Content::Text)?;
        let in_memory = |text: &str, offset: &mut usize| take_line(cx, text, offset);
        let line = with_text(cx, port, in_memory, |input| input.read_line(cx))?;
        port.progress.pass(usize::from(line.is_ready()));
        deliver(Ok(line))
    }

    /// Reads `count` characters, or as many as are left.
    ///
    ///     (read-string 3 (open-input-string "garden")) ; => "gar"
    #[builtin("read-string")]
    fn read_string(cx, count: usize, port: Option<Port<'gc>>) -> Step<'gc> {
        let port = Port::or_current(cx, port, Content::Text)?;
        let in_memory = |text: &str, offset: &mut usize| take_chars(cx, text, offset, count);
        let next = with_text(cx, port, in_memory, |input| input.read_string(cx, count))?;
        if let Ready(Some(string)) = next && let Some(string) = string.downcast::<Str>() {
            port.progress.pass(string.text().chars().filter(|&c| c == '\n').count());
        }
        deliver(Ok(next))
    }

    /// Reads one byte.
    ///
    ///     (read-u8 (open-input-bytevector #u8(7 8))) ; => 7
    #[builtin("read-u8")]
    fn read_u8(cx, port: Option<Port<'gc>>) -> Step<'gc> {
        deliver(with_bytes(cx, port, 1, |bytes| Ok((Value::index(bytes[0].into()), 1))))
    }

    /// Gives the byte that `read-u8` would, without consuming it.
    #[builtin("peek-u8")]
    fn peek_u8(cx, port: Option<Port<'gc>>) -> Step<'gc> {
        deliver(with_bytes(cx, port, 1, |bytes| Ok((Value::index(bytes[0].into()), 0))))
    }

    /// Tells whether `read-u8` would give its result without waiting.
    #[builtin("u8-ready?")]
    fn is_u8_ready(cx, port: Option<Port<'gc>>) -> bool {
        Ok(is_stocked(cx, port, Content::Bytes)?
            || with_bytes(cx, port, 1, |_| Ok((Value::TRUE, 0)))?.is_ready())
    }

    /// Reads `count` bytes, or as many as are left.
    ///
    ///     (read-bytevector 5 (open-input-bytevector #u8(7 8))) ; => #u8(7 8)
    #[builtin("read-bytevector")]
    fn read_bytevector(cx, count: usize, port: Option<Port<'gc>>) -> Step<'gc> {
        let copy = |bytes: &[u8]| Ok((bytevectors::copy_of(cx, bytes)?, bytes.len()));
        deliver(with_bytes(cx, port, count, copy))
    }

    /// Reads bytes into `bytevector` from `start` up to `end`, and gives how many it read.
    #[builtin("read-bytevector!")]
    fn read_into_bytevector(
        cx, bytevector: Bytes<'gc>, port: Option<Port<'gc>>,
        start: Option<usize>, end: Option<usize>
    ) -> Step<'gc> {
        let range = bytevectors::range(bytevector, start, end)?;
        deliver(with_bytes(cx, port, range.len(), |bytes| {
            cx.work(bytes.len() / 64)?;
            bytevector.0.borrow_mut()[range.start..][..bytes.len()].copy_from_slice(bytes);
            Ok((Value::index(bytes.len()), bytes.len()))
        }))
    }

    /// Gives the object that stands for the end of input.
    #[builtin("eof-object")]
    fn eof_object(_cx) -> Value<'gc> {
        Ok(Value::EOF)
    }

    /// Tells whether `value` stands for the end of input.
    ///
    ///     (eof-object? (read (open-input-string ""))) ; => #t
    #[builtin("eof-object?")]
    fn is_eof_object(_cx, value: Value<'gc>) -> bool {
        Ok(value == Value::EOF)
    }
}

#[inline]
fn deliver<'gc>(next: Next<'gc>) -> Result<'gc, Step<'gc>> {
    Ok(io::or_retry(next?, |value| value.unwrap_or(Value::EOF)))
}

/// Reads a textual port in the way that suits its origin. `in_memory` gets a whole text and the
/// offset to advance.
#[inline]
fn with_text<'gc, T>(
    cx: Ctx<'gc>,
    port: Port<'gc>,
    in_memory: impl FnOnce(&str, &mut usize) -> Result<'gc, Option<T>>,
    streamed: impl FnOnce(&mut Input) -> Next<'gc, T>,
) -> Next<'gc, T> {
    match &mut *port.origin.borrow_mut() {
        Origin::Text(text, offset) => in_memory(text, offset).map(Ready),
        Origin::File(input) => streamed(input),
        Origin::Console => io::with_stdin(cx, streamed),
        Origin::Bytes(..) => unreachable!("the port has been checked to be textual"),
    }
}

#[inline]
fn upcoming<'gc>(cx: Ctx<'gc>, port: Option<Port<'gc>>) -> Next<'gc, char> {
    let port = Port::or_current(cx, port, Content::Text)?;
    with_text(cx, port, |text, offset| Ok(text[*offset..].chars().next()), |it| it.peek_char(cx))
}

/// Whether the port is the console, and input lies ready there that nobody has asked for yet.
fn is_stocked<'gc>(cx: Ctx<'gc>, port: Option<Port<'gc>>, wanted: Content) -> Result<'gc, bool> {
    let origin = Port::or_current(cx, port, wanted)?.get().origin.borrow();
    Ok(matches!(*origin, Origin::Console) && io::with_stdin(cx, |input| input.is_stocked()))
}

fn take_line<'gc>(cx: Ctx<'gc>, text: &str, offset: &mut usize) -> Result<'gc, Option<Value<'gc>>> {
    let rest = &text[*offset..];
    if rest.is_empty() {
        return Ok(None);
    }
    let len = rest.bytes().position(|byte| matches!(byte, b'\n' | b'\r')).unwrap_or(rest.len());
    let line = cx.string(&rest[..len])?;
    *offset += if rest[len..].starts_with("\r\n") { len + 2 } else { rest.len().min(len + 1) };
    Ok(Some(line))
}

fn take_chars<'gc>(
    cx: Ctx<'gc>,
    text: &str,
    offset: &mut usize,
    count: usize,
) -> Result<'gc, Option<Value<'gc>>> {
    let rest = &text[*offset..];
    if rest.is_empty() && count > 0 {
        return Ok(None);
    }
    let len = rest.char_indices().nth(count).map_or(rest.len(), |(end, _)| end);
    let string = cx.string(&rest[..len])?;
    *offset += len;
    Ok(Some(string))
}

/// Shows `look` the next `count` bytes or those that are left, unless the input has ended. It gives
/// the result, and how many of the bytes to consume.
#[inline]
fn with_bytes<'gc>(
    cx: Ctx<'gc>,
    port: Option<Port<'gc>>,
    count: usize,
    look: impl FnOnce(&[u8]) -> Result<'gc, (Value<'gc>, usize)>,
) -> Next<'gc> {
    let port = Port::or_current(cx, port, Content::Bytes)?;
    port.progress.pass(0);
    let look = |bytes: &[u8]| match bytes {
        [] if count > 0 => Ok((None, 0)),
        _ => look(bytes).map(|(value, used)| (Some(value), used)),
    };
    match &mut *port.origin.borrow_mut() {
        Origin::Bytes(bytes, offset) => {
            let rest = &bytes[*offset..];
            let (value, used) = look(&rest[..count.min(rest.len())])?;
            *offset += used;
            Ok(Ready(value))
        }
        Origin::File(input) => streamed_bytes(cx, input, count, look),
        Origin::Console => io::with_stdin(cx, |input| streamed_bytes(cx, input, count, look)),
        Origin::Text(..) => unreachable!("the port has been checked to be binary"),
    }
}

fn streamed_bytes<'gc>(
    cx: Ctx<'gc>,
    input: &mut Input,
    count: usize,
    look: impl FnOnce(&[u8]) -> Result<'gc, (Option<Value<'gc>>, usize)>,
) -> Next<'gc> {
    let Ready(bytes) = input.peek_bytes(cx, count)? else { return Ok(Pending) };
    let (value, used) = look(bytes)?;
    input.consume_bytes(cx, used);
    Ok(Ready(value))
}
