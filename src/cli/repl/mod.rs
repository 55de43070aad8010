//! The read-eval-print loop, at a terminal or on piped input.
//!
//! Input is taken an entry at a time: a command, or whole lines that hold whole forms. Each form
//! runs as a call of its own, so a failure costs nothing but that form.

mod commands;
mod diagram;
mod editor;
mod entry;
mod help;
mod layout;
mod picture;
mod procedures;
mod prompt;
mod scope;
mod syntax;
mod trace;

use std::io::IsTerminal;
use std::ops::ControlFlow;
use std::sync::atomic::Ordering;
use std::task::Poll;

use self::entry::Entry;
use super::terminal::{self, with_commas};
use super::{FAILURE, Host, INTERRUPTED, SUCCESS};
use crate::gc::{self, Action, Array, Ctx, Language, Source};
use crate::runtime::Values;
use crate::{Error, ErrorKind, Result, Value, io, printer};

/// How much of a result is echoed, in characters.
const LONGEST_ECHO: usize = 4000;

/// Breaks with the exit status when the session is over.
type Flow = ControlFlow<i32>;

struct Session<'h> {
    host: &'h mut Host,
    is_at_terminal: bool,
    has_failed: bool,
}

/// Runs a session after the script, if there was one, has ended with `outcome`.
pub(super) fn run(host: &mut Host, outcome: Result<()>) -> i32 {
    let is_at_terminal = std::io::stdin().is_terminal();
    let mut session = Session { host, is_at_terminal, has_failed: false };
    session.speak(session.language());
    if let ControlFlow::Break(status) = session.settle(outcome) {
        return status;
    }
    let ending = if is_at_terminal { prompt::converse(&mut session) } else { session.read_pipe() };
    ending.break_value().unwrap_or(if session.has_failed { FAILURE } else { SUCCESS })
}

impl Session<'_> {
    fn language(&self) -> Language {
        self.host.interpreter.language()
    }

    fn speak(&mut self, language: Language) {
        self.host.interpreter.set_language(language);
        self.host.interpreter.enter(|cx| procedures::install(cx, language));
    }

    fn read_pipe(&mut self) -> Flow {
        loop {
            if self.host.was_interrupted.load(Ordering::Relaxed) {
                return Flow::Break(INTERRUPTED);
            }
            let language = self.language();
            match self.host.interpreter.attempt(|cx| entry::take_from_input(cx, language)) {
                Ok(Poll::Ready(Some(source))) => self.run_entry(source)?,
                Ok(Poll::Ready(None)) => break,
                Ok(Poll::Pending) => {
                    match self.host.interpreter.run_step(|_| Ok(Action::Wait(None).into())) {
                        Err(error) if error.kind() == ErrorKind::Time => {}
                        waited => self.settle(waited)?,
                    }
                }
                Err(error) => return Flow::Break(self.host.conclude(&error)),
            }
        }
        let waited = self.host.interpreter.wait_for_timers();
        self.settle(waited)
    }

    fn run_entry(&mut self, source: Source) -> Flow {
        let text = source.text.clone();
        let mut entry = self.host.interpreter.enter(|cx| Entry::new(cx, source));
        if let Some(word) = commands::leading_word(&text) {
            entry.offset = word.end;
            let outcome = commands::run(self, &text[word.clone()], &mut entry, &text[word.end..]);
            return self.settle(outcome);
        }
        while !entry.is_finished {
            let outcome = self.evaluate_next(&mut entry).and_then(|value| self.echo(&value));
            // The rest of a paste most likely depends on the form that failed.
            entry.is_finished |= outcome.is_err() && self.is_at_terminal;
            self.settle(outcome)?;
        }
        Flow::Continue(())
    }

    fn evaluate_next(&mut self, entry: &mut Entry) -> Result<Value> {
        let language = self.language();
        self.host.interpreter.run_step(|cx| {
            trace::reset(cx);
            procedures::return_home(cx)?;
            entry.evaluate_next(cx, language)
        })
    }

    /// Shows a result, and keeps it as `_`.
    fn echo(&mut self, result: &Value) -> Result<()> {
        let language = self.language();
        self.host.interpreter.attempt(|cx| {
            let result = result.atom(cx)?;
            let several = result.downcast::<Array<Values>>();
            let values = several.map_or(vec![result], |several| several.values().collect());
            for value in values.into_iter().filter(|&value| value != gc::Value::UNSPECIFIED) {
                scope::define(cx, language, "_", value)?;
                show(cx, value, language)?;
            }
            Ok(())
        })
    }

    /// Deals with the outcome of a form or a command.
    fn settle(&mut self, outcome: Result<()>) -> Flow {
        let Err(error) = outcome else { return Flow::Continue(()) };
        if self.is_at_terminal {
            self.finish_line(&error);
        }
        let status = self.host.conclude(&error);
        match error.kind() {
            ErrorKind::Exit(0) if self.has_failed && !self.is_at_terminal => {
                return Flow::Break(FAILURE);
            }
            ErrorKind::Exit(_) | ErrorKind::OutputClosed => return Flow::Break(status),
            ErrorKind::Interrupted if !self.is_at_terminal => return Flow::Break(status),
            _ => self.has_failed = true,
        }
        // A deep trace or a limit means that much has just become garbage.
        if error.kind() != ErrorKind::Script || error.trace().iter().any(|it| it.count() > 1000) {
            self.host.interpreter.collect();
        }
        Flow::Continue(())
    }

    /// Keeps a report off the line of the output so far, and of the `^C` that the terminal shows.
    fn finish_line(&mut self, error: &Error) {
        self.host.interpreter.enter(|cx| {
            let is_mid_line = cx.service::<io::Console>().take_unfinished_line();
            if is_mid_line || error.kind() == ErrorKind::Interrupted {
                _ = io::write_out(cx, "\n");
            }
        });
    }
}

/// Writes whole lines, starting on a line of their own.
fn say<'gc>(cx: Ctx<'gc>, text: &str) -> gc::Result<'gc, ()> {
    finish_line(cx)?;
    io::write_out(cx, text.trim_end())?;
    io::write_out(cx, "\n")
}

fn finish_line<'gc>(cx: Ctx<'gc>) -> gc::Result<'gc, ()> {
    match cx.service::<io::Console>().take_unfinished_line() {
        true => io::write_out(cx, "\n"),
        false => Ok(()),
    }
}

/// Says the written form of `value`, laid out if it is for a terminal.
fn show<'gc>(cx: Ctx<'gc>, value: gc::Value<'gc>, language: Language) -> gc::Result<'gc, ()> {
    let text = printer::brief(cx, value, language, LONGEST_ECHO);
    match terminal::width() {
        Some(width) => say(cx, &layout::fit(&text, language, width))?,
        None => say(cx, &text)?,
    }
    if text.ends_with('…') && text.chars().count() == LONGEST_ECHO {
        let whole = if language == Language::Scheme { "(write _)" } else { "(print _)" };
        let count = with_commas(LONGEST_ECHO);
        say(cx, &format!("; cut short at {count} characters; {whole} shows it all"))?;
    }
    Ok(())
}
