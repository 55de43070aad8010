//! Running top-level code: programs, libraries, `load` and `eval`.
//!
//! A form is read, expanded and compiled only after the one before it has run. What remains to be
//! done is an immutable list of tasks, held in the continuation. The one thing that changes in place
//! is how far a file has been read, so a re-entered form is followed by the next unread one.

use std::cell::Cell;

use gc_arena::Collect;

use super::environment::Environment;
use super::exports::View;
use super::files::{Header, folder_of};
use super::library::{ImportSet, Library};
use super::top_level::{Located, Outcome, TopLevelForm};
use crate::gc::{Ctx, Error, Field, Language, List, Ref, Result, Source, Step, Tag, Value, kind};
use crate::printer::{self, Style};
use crate::reader::Reader;
use crate::runtime::{Parameter, Positions, Table, Values};
use crate::{io, lang};

/// The program that running code belongs to, as `load` and `interaction-environment` need it.
#[derive(Clone, Copy, Collect)]
#[collect(no_drop)]
pub struct Origin<'gc> {
    pub interaction: Ref<'gc, Environment<'gc>>,
    pub program: Option<Ref<'gc, Source>>,
    /// The file that is being run or loaded.
    pub file: Option<Ref<'gc, Source>>,
}
kind!(Origin<'gc>, "a program");

/// Holds the parameter whose value is the current origin, so that an escape from `load` restores it.
#[derive(Default, Collect)]
#[collect(no_drop)]
struct CurrentOrigin<'gc>(Field<Option<Ref<'gc, Parameter<'gc>>>>);
kind!(CurrentOrigin<'gc>, "the current program");

impl<'gc> Origin<'gc> {
    pub fn of_program(
        interaction: Ref<'gc, Environment<'gc>>,
        file: Option<Ref<'gc, Source>>,
    ) -> Self {
        Origin { interaction, program: file, file }
    }

    /// `first` gives the origin if there has been none yet.
    fn parameter(cx: Ctx<'gc>, first: impl FnOnce() -> Self) -> Ref<'gc, Parameter<'gc>> {
        let holder = cx.global::<CurrentOrigin>();
        holder.0.get().unwrap_or_else(|| {
            let initial = Field::new(cx.alloc(first()).into());
            let parameter = cx.alloc(Parameter { initial, converter: Value::FALSE });
            holder.0.set(cx, Some(parameter));
            parameter
        })
    }

    pub fn current(cx: Ctx<'gc>) -> Self {
        let first = || Origin::of_program(Environment::new(cx, View::Default), None);
        Self::parameter(cx, first).current(cx).downcast::<Origin>().map_or_else(first, |it| *it)
    }

    /// Makes it the origin of whatever runs outside [`Origin::run`].
    pub fn install(self, cx: Ctx<'gc>) {
        Self::parameter(cx, || self).initial.set(cx, cx.alloc(self).into());
    }

    pub fn run(self, cx: Ctx<'gc>, tasks: Vec<Task<'gc>>) -> Step<'gc> {
        let binding = (Self::parameter(cx, || self), cx.alloc(self).into());
        Parameter::bind(cx, &[binding], schedule(cx, tasks, Value::NULL))
    }
}

/// Where forms are to be run.
#[derive(Clone, Copy, Collect)]
#[collect(no_drop)]
pub struct Destination<'gc> {
    pub environment: Ref<'gc, Environment<'gc>>,
    /// Set if the forms are this library's declarations.
    pub declaring: Option<Ref<'gc, Library<'gc>>>,
    /// A list of the names of the libraries whose files are being read, to catch a cycle.
    pub importing: Value<'gc>,
    /// The number of `include`s that led here.
    pub includes: usize,
}

impl<'gc> Destination<'gc> {
    pub fn new(environment: Ref<'gc, Environment<'gc>>) -> Self {
        Destination { environment, declaring: None, importing: Value::NULL, includes: 0 }
    }
}

/// A source text that is being run.
#[derive(Collect)]
#[collect(no_drop)]
pub struct Reading<'gc> {
    source: Ref<'gc, Source>,
    destination: Destination<'gc>,
    offset: Cell<usize>,
    pub fold_case: Cell<bool>,
    pub echo: bool,
    /// Whether the next form is the first of a program.
    pub opens_program: Cell<bool>,
}
kind!(Reading<'gc>, "a file being run");

impl<'gc> Reading<'gc> {
    pub fn new(source: Ref<'gc, Source>, destination: Destination<'gc>) -> Result<'gc, Self> {
        let offset = Cell::new(Header::of(source)?.end);
        let (fold_case, opens_program) = Default::default();
        Ok(Reading { source, destination, offset, fold_case, echo: false, opens_program })
    }

    pub fn into_task(self, cx: Ctx<'gc>) -> Task<'gc> {
        Task::Read(cx.alloc(self))
    }
}

/// Each task gets the result of the one before it.
#[derive(Clone, Copy, Collect)]
#[collect(no_drop)]
pub enum Task<'gc> {
    /// Runs the unread forms, and gives the last result.
    Read(Ref<'gc, Reading<'gc>>),
    Run(TopLevelForm<'gc>),
    /// Writes the result, and passes it on.
    Echo,
    Import(Ref<'gc, ImportSet<'gc>>, Destination<'gc>),
    /// Imports from a library whose file has just been run.
    ImportLoaded(Ref<'gc, ImportSet<'gc>>, Ref<'gc, Environment<'gc>>, Ref<'gc, Source>),
    /// Gives the value of the Bombardo module that the set names. Nothing may follow it.
    RunModule(Ref<'gc, ImportSet<'gc>>),
    /// Imports from the result, which is the value of a Bombardo module.
    ImportModule(Ref<'gc, ImportSet<'gc>>, Ref<'gc, Environment<'gc>>),
    Register(Ref<'gc, Library<'gc>>),
    /// Gives a table of what the environment defines.
    Tabulate(Ref<'gc, Environment<'gc>>),
    Give(Value<'gc>),
}

/// A list of tasks. It is a procedure of no arguments that does them.
#[derive(Collect)]
#[collect(no_drop)]
struct Agenda<'gc> {
    task: Task<'gc>,
    /// Another agenda, or null.
    rest: Value<'gc>,
}
kind!(Agenda<'gc>, "top-level code", call: |cx, agenda, _| proceed(cx, Value::UNSPECIFIED, agenda));

fn schedule<'gc>(
    cx: Ctx<'gc>,
    tasks: impl IntoIterator<Item = Task<'gc>, IntoIter: DoubleEndedIterator>,
    rest: Value<'gc>,
) -> Value<'gc> {
    tasks.into_iter().rfold(rest, |rest, task| cx.alloc(Agenda { task, rest }).into())
}

pub fn start<'gc>(cx: Ctx<'gc>, tasks: Vec<Task<'gc>>) -> Result<'gc, Step<'gc>> {
    proceed(cx, Value::UNSPECIFIED, schedule(cx, tasks, Value::NULL))
}

/// With nothing left on the agenda, `step` is a tail call, as `eval` requires.
fn followed_by<'gc>(cx: Ctx<'gc>, step: Step<'gc>, agenda: Value<'gc>) -> Step<'gc> {
    match agenda.is_null() {
        true => step,
        false => {
            step.and_then(cx, |cx, result, [agenda, ..]| proceed(cx, result, agenda), [agenda])
        }
    }
}

/// Does one task, and then lets the machine collect and check its limits.
fn proceed<'gc>(cx: Ctx<'gc>, result: Value<'gc>, agenda: Value<'gc>) -> Result<'gc, Step<'gc>> {
    let Some(&Agenda { task, rest }) = agenda.downcast::<Agenda>().map(Ref::get) else {
        return Ok(Step::done(result));
    };
    let give = |value| Ok(followed_by(cx, Step::done(value), rest));
    let outcome = match task {
        Task::Read(reading) => match next_form(cx, reading)? {
            Some(form) => {
                let echo = reading.echo.then_some(Task::Echo);
                Outcome::Tasks([Task::Run(form)].into_iter().chain(echo).chain([task]).collect())
            }
            None => return give(result),
        },
        Task::Run(form) => form.prepare(cx)?,
        Task::Echo => return echo(cx, result).and_then(|()| give(result)),
        Task::Import(set, destination) => {
            import(cx, set, destination).map_err(|error| error.at(set.span))?
        }
        Task::ImportLoaded(set, environment, file) => {
            let exports = set.library.exports(cx).ok_or_else(|| {
                let message = format!("{} does not define the library {}", file.name, set.library);
                Error::new(Tag::Module, message).at(set.span)
            })?;
            set.import(cx, exports, &environment).map(|()| Outcome::DONE)?
        }
        Task::RunModule(set) => {
            let name = set.library.bombardo_module().unwrap_or_default();
            let step = lang::bombardo::run_module(cx, &name, folder_of(set.span.source));
            return Ok(followed_by(cx, step.map_err(|error| error.at(set.span))?, rest));
        }
        Task::ImportModule(set, environment) => {
            let exports = set.library.module_exports(cx, result);
            set.import(cx, exports, &environment).map(|()| Outcome::DONE)?
        }
        Task::Register(library) => library.register(cx).map(|()| Outcome::DONE)?,
        Task::Tabulate(environment) => {
            let table = Table::new(cx);
            environment.definitions().for_each(|(name, value)| _ = table.insert(cx, name, value));
            return give(table.into());
        }
        Task::Give(value) => return give(value),
    };
    Ok(match outcome {
        Outcome::Call(code, then) => {
            followed_by(cx, Step::call(code, &[]), schedule(cx, then, rest))
        }
        Outcome::Tasks(tasks) => {
            followed_by(cx, Step::done(Value::UNSPECIFIED), schedule(cx, tasks, rest))
        }
    })
}

fn next_form<'gc>(
    cx: Ctx<'gc>,
    reading: Ref<'gc, Reading<'gc>>,
) -> Result<'gc, Option<TopLevelForm<'gc>>> {
    let reader = Reader::new(&reading.source.get().text, Language::Scheme);
    let mut reader = reader.with_source(reading.source).starting_at(reading.offset.get());
    reader.fold_case = reading.fold_case.get();
    let mut positions = Positions::default();
    let read = reader.read(cx, Some(&mut positions))?;
    reading.offset.set(reader.offset());
    reading.fold_case.set(reader.fold_case);
    Ok(read.map(|(value, span)| TopLevelForm {
        positions: Some(cx.alloc(Located(positions))),
        opens_program: reading.opens_program.take(),
        ..TopLevelForm::new(value, span, reading.destination)
    }))
}

fn echo<'gc>(cx: Ctx<'gc>, result: Value<'gc>) -> Result<'gc, ()> {
    let several = result.downcast::<crate::gc::Array<Values>>();
    let mut text = String::new();
    for value in several.map_or(vec![result], |several| several.values().collect()) {
        if value != Value::UNSPECIFIED {
            printer::print(cx, value, Language::Scheme, Style::Write, &mut text)?;
            text.push('\n');
        }
    }
    io::write_out(cx, &text)
}

fn import<'gc>(
    cx: Ctx<'gc>,
    set: Ref<'gc, ImportSet<'gc>>,
    destination: Destination<'gc>,
) -> Result<'gc, Outcome<'gc>> {
    let (library, environment) = (&set.library, destination.environment);
    if let Some(exports) = library.exports(cx) {
        return set.import(cx, exports, &environment).map(|()| Outcome::DONE);
    }
    if library.bombardo_module().is_some() {
        let run = schedule(cx, [Task::RunModule(set)], Value::NULL);
        return Ok(Outcome::Call(run, Some(Task::ImportModule(set, environment))));
    }
    let key = library.key(cx).value();
    if List(destination.importing).to_vec(cx)?.contains(&key) {
        let message = format!("the library {library} imports itself, directly or through others");
        return Err(Error::new(Tag::Module, message));
    }
    let file = io::read_source(cx, &library.find_file(cx, set.span.source)?)?;
    let importing = cx.cons(key, destination.importing);
    let apart = Destination { importing, ..Destination::new(Environment::new(cx, View::Default)) };
    let run = Reading::new(file, apart)?.into_task(cx);
    Ok(Outcome::Tasks(vec![run, Task::ImportLoaded(set, environment, file)]))
}
