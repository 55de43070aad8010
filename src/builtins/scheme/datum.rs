//! Reading one datum from a port, in linear time however the text arrives.
//!
//! The reader cannot stop in the middle of a datum and go on later. So once a stream's text has
//! proved too short, only the brackets of what arrives are counted, and the reader starts again
//! when they balance.

use std::cell::Cell;
use std::task::Poll::{Pending, Ready};

use super::input::Next;
use crate::gc::{Ctx, Error, Language, Result, Value};
use crate::io::Input;
use crate::reader::{Reader, TokenKind, Tokens};

/// What `read` remembers of a port between calls.
#[derive(Default)]
pub struct Progress {
    fold_case: Cell<bool>,
    lines: Cell<usize>,
    unfinished: Cell<Option<Scan>>,
}

impl Progress {
    /// Notes that input with this many line ends has been consumed.
    #[inline]
    pub fn pass(&self, lines: usize) {
        self.lines.set(self.lines.get() + lines);
        self.unfinished.set(None);
    }

    fn reader<'t, 'gc>(&self, text: &'t str) -> Reader<'t, 'gc> {
        let mut reader = Reader::new(text, Language::Scheme);
        reader.fold_case = self.fold_case.get();
        reader
    }
}

/// How far the brackets of an unfinished datum have been counted.
#[derive(Clone, Copy, Default)]
struct Scan {
    offset: usize,
    depth: usize,
}

impl Scan {
    /// Goes on through `text`, and tells whether it reached a point where the datum may end.
    fn may_end<'gc>(&mut self, cx: Ctx<'gc>, text: &str) -> Result<'gc, bool> {
        use TokenKind::*;
        for token in Tokens::new(text, Language::Scheme).starting_at(self.offset) {
            cx.work(1)?;
            if matches!(token.kind, UnclosedString | UnclosedBarSymbol | UnclosedComment) {
                break;
            }
            self.offset = token.end;
            match token.kind {
                Open => self.depth += 1,
                Close => self.depth = self.depth.saturating_sub(1),
                Comment | Quote | Label | DatumComment | Directive => continue,
                _ => {}
            }
            if self.depth == 0 {
                return Ok(true);
            }
        }
        Ok(false)
    }
}

fn line_ends(text: &str) -> usize {
    text.bytes().filter(|&byte| byte == b'\n').count()
}

fn is_halt<T>(result: &Result<'_, T>) -> bool {
    result.as_ref().is_err_and(|error| error.as_halt().is_some())
}

/// After an error the offset is past the faulty form, so that reading can go on.
pub fn from_text<'gc>(
    cx: Ctx<'gc>,
    text: &str,
    offset: &mut usize,
    progress: &Progress,
) -> Result<'gc, Option<Value<'gc>>> {
    let mut reader = progress.reader(&text[*offset..]);
    let result = reader.read(cx, None);
    if !is_halt(&result) {
        *offset += reader.offset();
        progress.fold_case.set(reader.fold_case);
    }
    Ok(result?.map(|(datum, _)| datum))
}

pub fn from_stream<'gc>(cx: Ctx<'gc>, input: &mut Input, progress: &Progress) -> Next<'gc> {
    loop {
        let mut is_worth_reading = true;
        if let Some(mut scan) = progress.unfinished.get().filter(|_| !input.is_ended()) {
            is_worth_reading = scan.may_end(cx, input.text())?;
            progress.unfinished.set(Some(scan));
        }
        if is_worth_reading {
            match attempt(cx, input, progress)? {
                Ready(None) if !input.is_ended() => {}
                Ready(datum) => return Ok(Ready(datum)),
                Pending => continue,
            }
        }
        if input.more(cx)?.is_pending() {
            return Ok(Pending);
        }
    }
}

/// Runs the reader on the text at hand. `Pending` means that this holds part of a datum.
fn attempt<'gc>(cx: Ctx<'gc>, input: &mut Input, progress: &Progress) -> Next<'gc> {
    let text = input.text();
    let mut reader = progress.reader(text);
    let result = reader.read(cx, None).map(|read| Ready(read.map(|(datum, _)| datum)));
    if is_halt(&result) {
        return result;
    }
    if reader.is_incomplete() && !input.is_ended() {
        progress.unfinished.update(|scan| Some(scan.unwrap_or_default()));
        return Ok(Pending);
    }
    let result = result.map_err(|error| located(error, input, progress));
    let len = reader.offset();
    progress.fold_case.set(reader.fold_case);
    progress.pass(line_ends(&text[..len]));
    input.consume(cx, len);
    result
}

/// The place of the error is that of the call, so the place in the data goes in the message.
#[cold]
fn located<'gc>(mut error: Error<'gc>, input: &Input, progress: &Progress) -> Error<'gc> {
    let before = input.text().get(..error.0.span.start as usize).unwrap_or_default();
    let line = progress.lines.get() + line_ends(before) + 1;
    error.0.message =
        format!("{}, line {line}: {}", input.path().display(), error.0.message).into();
    error
}
