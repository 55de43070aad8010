//! The line editor's helper. It lives on the editor's thread, and asks the session about names.

use std::borrow::Cow;
use std::cell::Cell;
use std::sync::mpsc::{self, Sender};
use std::sync::{Arc, Mutex};
use std::time::Duration;

use rustyline::completion::{Completer, FilenameCompleter, Pair};
use rustyline::highlight::{CmdKind, Highlighter};
use rustyline::hint::{Hint, Hinter};
use rustyline::validate::{ValidationContext, ValidationResult, Validator};
use rustyline::{Cmd, ConditionalEventHandler, Context, Event, EventContext, Helper, RepeatCount};

use super::commands::{self, COMMANDS, Command, Operand, language_name};
use super::entry::is_unfinished;
use super::prompt::Message;
use super::syntax::{self, styled};
use crate::gc::Language;
use crate::io::lock;
use crate::lang::bombardo::module_docs::BUNDLED;
use crate::lang::{language_of, scheme};
use crate::reader::TokenKind;

/// How long the editor waits for a session that is busy with a timer.
const PATIENCE: Duration = Duration::from_millis(500);

/// The language of the entry that is being typed.
#[derive(Clone, Default)]
pub struct Typing(pub Arc<Mutex<Language>>);

impl Typing {
    fn language(&self) -> Language {
        *lock(&self.0)
    }

    pub fn prompt(&self) -> String {
        format!("{}> ", language_name(self.language()))
    }
}

/// Enter submits a finished entry, and otherwise starts an indented line.
pub struct NewLine {
    pub typing: Typing,
    pub may_submit: bool,
}

impl ConditionalEventHandler for NewLine {
    fn handle(&self, _: &Event, _: RepeatCount, _: bool, edit: &EventContext) -> Option<Cmd> {
        let (language, margin) = (self.typing.language(), self.typing.prompt().len());
        if self.may_submit && !is_unfinished(edit.line(), language) {
            return Some(Cmd::AcceptLine);
        }
        let indent = syntax::indentation(&edit.line()[..edit.pos()], language, margin);
        Some(Cmd::Insert(1, format!("\n{:indent$}", "")))
    }
}

pub struct Assistant {
    pub typing: Typing,
    pub session: Sender<Message>,
    /// The entry is being drawn for the last time, so no bracket is marked.
    pub is_final: Cell<bool>,
}

impl Assistant {
    fn ask<T>(&self, question: impl FnOnce(Sender<T>) -> Message) -> Option<T> {
        let (reply, answer) = mpsc::channel();
        self.session.send(question(reply)).ok()?;
        answer.recv_timeout(PATIENCE).ok()
    }

    /// What may be typed in place of `word`, which follows `before`.
    fn candidates(&self, before: &str, word: &str) -> Vec<String> {
        let lists = syntax::open_lists(before, self.typing.language());
        let heads = || lists.iter().rev().map(|it| Some(&before[it.elements.first()?.range()]));
        let is_operand = lists.last().is_some_and(|list| list.elements.len() == 1);
        if before.trim().is_empty() && word.starts_with(':') {
            COMMANDS.iter().map(|command| command.name.to_owned()).collect()
        } else if operand_of(before) == Some(Operand::Language) {
            vec!["bombardo".to_owned(), "scheme".to_owned()]
        } else if is_operand && heads().next() == Some(Some("require")) {
            module_names()
        } else if is_operand
            && let Some(Some(family)) = heads().next()
            && heads().any(|head| head == Some("import"))
            && matches!(family, "scheme" | "srfi" | "bombardo")
        {
            if family == "bombardo" { module_names() } else { library_names(family) }
        } else {
            self.ask(|reply| Message::Complete(word.to_owned(), reply)).unwrap_or_default()
        }
    }
}

fn operand_of(line: &str) -> Option<Operand> {
    Some(Command::named(&line[commands::leading_word(line)?])?.operand)
}

/// The bundled modules, and those of the working directory.
fn module_names() -> Vec<String> {
    let files = [".", "modules"].into_iter().flat_map(std::fs::read_dir).flatten().flatten();
    let local = files.map(|file| file.path()).filter_map(|path| {
        let name = if language_of(&path)? == Language::Scheme {
            path.file_name()
        } else {
            path.file_stem()
        };
        Some(name?.to_str()?.to_owned())
    });
    BUNDLED.iter().map(|module| module.0.to_owned()).chain(local).collect()
}

/// The second words of the system's libraries whose first is `family`.
fn library_names(family: &str) -> Vec<String> {
    let second_word =
        |name: &str| Some(name.trim_matches(['(', ')']).strip_prefix(family)?.trim().to_owned());
    scheme::LIBRARIES.iter().map(|library| library.0).filter_map(second_word).collect()
}

impl Completer for Assistant {
    type Candidate = Pair;

    fn complete(
        &self,
        line: &str,
        pos: usize,
        _: &Context,
    ) -> rustyline::Result<(usize, Vec<Pair>)> {
        let (typed, language) = (&line[..pos], self.typing.language());
        let token = syntax::last_token(typed, language);
        let is_string = token.is_some_and(|token| token.kind == TokenKind::UnclosedString);
        let (before, start) = match token {
            Some(token) if is_string => (&typed[..token.start], token.start + 1),
            Some(token)
                if matches!(
                    token.kind,
                    TokenKind::Word | TokenKind::Number | TokenKind::Constant
                ) =>
            {
                (&typed[..token.start], token.start)
            }
            _ => (typed, pos),
        };
        let word = &typed[start..];
        let is_module = before.trim_end().ends_with("(require") && !word.contains('/');
        if (is_string && !is_module) || operand_of(before) == Some(Operand::File) {
            return FilenameCompleter::new().complete_path(line, pos);
        }
        let mut names = match before.rsplit('\n').next().is_some_and(|it| it.trim().is_empty())
            && word.is_empty()
        {
            true => vec!["  ".to_owned()],
            false => self.candidates(before, word),
        };
        names.retain(|name| name.starts_with(word));
        names.sort();
        names.dedup();
        let pair = |name: String| Pair { display: name.clone(), replacement: name };
        Ok((start, names.into_iter().map(pair).collect()))
    }
}

/// A hint that is only shown, and that the right arrow does not insert.
pub struct Usage(String);

impl Hint for Usage {
    fn display(&self) -> &str {
        &self.0
    }

    fn completion(&self) -> Option<&str> {
        None
    }
}

impl Hinter for Assistant {
    type Hint = Usage;

    fn hint(&self, line: &str, pos: usize, _: &Context) -> Option<Usage> {
        let call = syntax::open_lists(&line[..pos], self.typing.language()).pop()?;
        let head = call.elements.first().filter(|it| it.kind == TokenKind::Word && it.end < pos)?;
        let usage = self.ask(|reply| Message::Usage(line[head.range()].to_owned(), reply))??;
        Some(Usage(format!("  ; {usage}")))
    }
}

impl Highlighter for Assistant {
    fn highlight<'l>(&self, line: &'l str, pos: usize) -> Cow<'l, str> {
        let cursor = Some(pos).filter(|_| !self.is_final.get());
        syntax::coloured(line, self.typing.language(), cursor).into()
    }

    fn highlight_prompt<'b, 's: 'b, 'p: 'b>(&'s self, prompt: &'p str, _: bool) -> Cow<'b, str> {
        styled("1;34", prompt).into()
    }

    fn highlight_hint<'h>(&self, hint: &'h str) -> Cow<'h, str> {
        styled("2", hint).into()
    }

    fn highlight_char(&self, _: &str, _: usize, kind: CmdKind) -> bool {
        self.is_final.set(kind == CmdKind::ForcedRefresh);
        true
    }
}

/// This serves terminals too simple for key bindings.
impl Validator for Assistant {
    fn validate(&self, entry: &mut ValidationContext) -> rustyline::Result<ValidationResult> {
        Ok(match is_unfinished(entry.input(), self.typing.language()) {
            true => ValidationResult::Incomplete,
            false => ValidationResult::Valid(None),
        })
    }
}

impl Helper for Assistant {}
