//! The commands that start with a colon.

use std::ops::Range;
use std::path::Path;
use std::time::Instant;

use super::diagram::Diagram;
use super::entry::Entry;
use super::{Session, help, picture, procedures, say, show, trace};
use crate::cli::memory::show_size;
use crate::cli::terminal::{self, with_commas};
use crate::gc::{self, Halt, Language, Step, Tag};
use crate::lang::{bombardo, language_of, scheme};
use crate::{Result, Value, api, io};

#[derive(Clone, Copy, PartialEq)]
pub enum Operand {
    Nothing,
    /// It may be left out.
    Topic,
    Name,
    File,
    Language,
    Expression,
}

pub struct Command {
    pub name: &'static str,
    pub operand: Operand,
    pub summary: &'static str,
    /// It gets the entry, whose offset is just past the name, and the text from there on.
    run: fn(&mut Session, &mut Entry, &str) -> Result<()>,
}

const fn command(
    name: &'static str,
    operand: Operand,
    summary: &'static str,
    run: fn(&mut Session, &mut Entry, &str) -> Result<()>,
) -> Command {
    Command { name, operand, summary, run }
}

pub static COMMANDS: &[Command] = &[
    command(":help", Operand::Topic, "show a name's doc, or search by part of a name", help),
    command(":load", Operand::File, "run a file in this session", load),
    command(":lang", Operand::Language, "switch language; each keeps its definitions", lang),
    command(":env", Operand::Nothing, "list what this session has defined", env),
    command(":time", Operand::Expression, "evaluate, and show how long it took", time),
    command(":expand", Operand::Expression, "show what a macro call turns into", expand),
    command(":trace", Operand::Name, "show a procedure's calls and returns", start_trace),
    command(":untrace", Operand::Name, "stop showing them", stop_trace),
    command(":draw", Operand::Expression, "draw boxes and pointers; add > FILE.svg to save", draw),
    command(":gc", Operand::Nothing, "collect, and show the heap's statistics", collect),
    command(":quit", Operand::Nothing, "leave, as Ctrl-D and (exit) do", quit),
];

impl Command {
    /// The first command that starts with `word`, so `:h` and `:q` will do.
    pub fn named(word: &str) -> Option<&'static Command> {
        COMMANDS.iter().find(|command| command.name.starts_with(word))
    }

    pub fn usage(&self) -> String {
        let operand = match self.operand {
            Operand::Nothing => "",
            Operand::Topic => " [NAME]",
            Operand::Name => " NAME",
            Operand::File => " FILE",
            Operand::Language => " scheme|bombardo",
            Operand::Expression => " EXPR",
        };
        format!("{}{operand}", self.name)
    }
}

/// Where the command's name is, if `text` starts with one.
pub fn leading_word(text: &str) -> Option<Range<usize>> {
    let start = text.len() - text.trim_start().len();
    let letters = text[start..].strip_prefix(':')?.bytes().take_while(u8::is_ascii_alphabetic);
    Some(start..start + 1 + letters.count()).filter(|word| word.len() > 1)
}

/// Whether `line` is a command whose operand is not for the reader.
pub fn takes_plain_text(line: &str) -> bool {
    leading_word(line).is_some_and(|word| {
        Command::named(&line[word]).is_none_or(|command| command.operand != Operand::Expression)
    })
}

pub fn language_name(language: Language) -> &'static str {
    if language == Language::Scheme { "scheme" } else { "bombardo" }
}

pub fn other_name(language: Language) -> &'static str {
    if language == Language::Scheme { "bombardo" } else { "scheme" }
}

pub(super) fn run(session: &mut Session, word: &str, entry: &mut Entry, rest: &str) -> Result<()> {
    let Some(command) = Command::named(word) else {
        let likeness = |command: &&Command| strsim::damerau_levenshtein(command.name, word);
        let nearest = COMMANDS.iter().min_by_key(likeness).filter(|it| likeness(it) <= 2);
        let hint = nearest.map_or(":help lists the commands".to_owned(), |command| {
            format!("did you mean `{}`?", command.name)
        });
        return session.refuse(format!("there is no command `{word}`"), hint);
    };
    if rest.trim().is_empty() && !matches!(command.operand, Operand::Nothing | Operand::Topic) {
        let message = format!("`{}` needs something to work on", command.name);
        return session.refuse(message, format!("usage: {}", command.usage()));
    }
    (command.run)(session, entry, rest.trim())
}

impl Session<'_> {
    fn refuse(&mut self, message: String, hint: String) -> Result<()> {
        self.host.interpreter.attempt(|_| Err(gc::Error::new(Tag::Syntax, message).hint(hint)))
    }

    pub(super) fn say(&mut self, text: &str) -> Result<()> {
        self.host.interpreter.attempt(|cx| say(cx, text))
    }
}

fn help(session: &mut Session, _: &mut Entry, name: &str) -> Result<()> {
    let language = session.language();
    session.host.interpreter.attempt(|cx| say(cx, &help::page(cx, language, name)))
}

fn load(session: &mut Session, _: &mut Entry, file: &str) -> Result<()> {
    let path = Path::new(file.trim_matches('"'));
    let path = &match (path.strip_prefix("~"), dirs::home_dir()) {
        (Ok(rest), Some(home)) => home.join(rest),
        _ => path.to_owned(),
    };
    let language = language_of(path).unwrap_or(session.language());
    if language != session.language() && path.is_file() {
        session.speak(language);
    }
    session.host.interpreter.run_step(|cx| procedures::load_file(cx, path, language))
}

fn lang(session: &mut Session, _: &mut Entry, name: &str) -> Result<()> {
    let mut languages = [Language::Bombardo, Language::Scheme].into_iter();
    let Some(language) = languages.find(|&it| language_name(it).eq_ignore_ascii_case(name)) else {
        let hint = "usage: :lang scheme|bombardo".to_owned();
        return session.refuse(format!("there is no language `{name}`"), hint);
    };
    session.speak(language);
    Ok(())
}

fn env(session: &mut Session, _: &mut Entry, _: &str) -> Result<()> {
    let language = session.language();
    session.host.interpreter.attempt(|cx| procedures::list_definitions(cx, language))
}

fn time(session: &mut Session, entry: &mut Entry, _: &str) -> Result<()> {
    let (before, start) = (session.host.interpreter.gc_stats(), Instant::now());
    let value = session.evaluate_next(entry)?;
    let (elapsed, after) = (start.elapsed(), session.host.interpreter.gc_stats());
    session.echo(&value)?;
    let (count, pauses) = (after.collections - before.collections, after.time - before.time);
    session.say(&match count {
        0 => format!("; time: {elapsed:.2?}"),
        1 => format!("; time: {elapsed:.2?}, with {pauses:.2?} in one collection"),
        _ => format!("; time: {elapsed:.2?}, with {pauses:.2?} in {count} collections"),
    })
}

fn expand(session: &mut Session, entry: &mut Entry, _: &str) -> Result<()> {
    let language = session.language();
    let expansion: Value = session.host.interpreter.run_step(|cx| {
        let form = entry.read(cx, language, None)?.map_or(gc::Value::NULL, |form| form.0);
        let top_level = api::top_level(cx, language);
        match language {
            Language::Bombardo => bombardo::expand(cx, form, top_level),
            Language::Scheme => scheme::expand(cx, form, top_level).map(Step::done),
        }
    })?;
    session.host.interpreter.attempt(|cx| show(cx, expansion.atom(cx)?, language))
}

fn start_trace(session: &mut Session, _: &mut Entry, names: &str) -> Result<()> {
    let (language, mut names) = (session.language(), names.split_whitespace());
    session.host.interpreter.attempt(|cx| names.try_for_each(|it| trace::start(cx, language, it)))
}

fn stop_trace(session: &mut Session, _: &mut Entry, names: &str) -> Result<()> {
    let (language, mut names) = (session.language(), names.split_whitespace());
    session.host.interpreter.attempt(|cx| names.try_for_each(|it| trace::stop(cx, language, it)))
}

fn draw(session: &mut Session, entry: &mut Entry, _: &str) -> Result<()> {
    const PICTURE_WIDTH: usize = 200;
    let (language, value) = (session.language(), session.evaluate_next(entry)?);
    session.host.interpreter.attempt(|cx| {
        let (value, rest) = (value.atom(cx)?, entry.rest(cx)?.trim());
        if rest.is_empty() || rest.starts_with(';') {
            let width = terminal::width().unwrap_or(PICTURE_WIDTH);
            return say(cx, &picture::text(&Diagram::of(cx, value, language, width)));
        }
        let file = rest.strip_prefix('>').map(|file| file.trim().trim_matches('"'));
        let Some(file) = file.filter(|file| file.to_ascii_lowercase().ends_with(".svg")) else {
            let message = format!("expected `> FILE.svg` after the expression, but got `{rest}`");
            return Err(gc::Error::new(Tag::Syntax, message));
        };
        let svg = picture::svg(&Diagram::of(cx, value, language, PICTURE_WIDTH));
        io::replace_file(cx, Path::new(file), &svg)?;
        say(cx, &format!("; wrote {file}"))
    })
}

fn collect(session: &mut Session, _: &mut Entry, _: &str) -> Result<()> {
    let before = session.host.interpreter.gc_stats();
    session.host.interpreter.collect();
    let after = session.host.interpreter.gc_stats();
    let objects = with_commas(before.objects.saturating_sub(after.objects));
    let bytes = show_size(before.bytes.saturating_sub(after.bytes));
    let summary = session.host.gc_summary();
    session.say(&format!("; freed {objects} objects in {bytes}\n; {summary}"))
}

fn quit(session: &mut Session, _: &mut Entry, _: &str) -> Result<()> {
    session.host.interpreter.attempt(|_| Err(gc::Error::halt(Halt::Exit(0))))
}
