//! The interpreter: its two top levels, and calls that run to their end under the limits.

use std::path::Path;
use std::sync::Arc;
use std::time::{Duration, Instant};

use gc_arena::Collect;

use super::convert::Converter;
use super::task::Abandoned;
use super::{Arguments, Builder, Error, ErrorKind, FromScript, IntoScript, Result, Value};
use crate::eval::{self, Engine, GcStats, Status, TaskId};
use crate::gc::{
    self, Action, Argument, Ctx, Field, Halt, Language, Ref, Signal, Source, Step, kind,
};
use crate::io;
use crate::lang::{self, bombardo, scheme};
use crate::printer::{self, Style};
use crate::runtime::{AnyTable, Clock, Timers, unbound};

/// The name of a text that was given none.
pub(super) const UNNAMED: &str = "<eval>";

/// A heap, with a top level for each language.
///
/// Interpreters share nothing. Each stays on the thread that made it; other threads reach it through
/// an [`InterruptHandle`], a [`Queue`](crate::Queue) or a [`Reply`](crate::Reply).
///
/// ```
/// let mut interpreter = bombardo::Interpreter::new();
/// interpreter.define("$rate", 1.5)?;
/// interpreter.eval::<()>("(define pay (lambda [$hours] (* $hours $rate)))")?;
/// assert_eq!(interpreter.call::<f64>("pay", (8,))?, 12.0);
/// # Ok::<(), bombardo::Error>(())
/// ```
pub struct Interpreter {
    pub(crate) engine: Engine,
    pub(super) language: Language,
    pub(super) limits: Budget,
    pub(super) abandoned: Abandoned,
    /// What the latest call left unspent.
    left: Budget,
    pub(super) echo: bool,
}

#[derive(Clone, Copy)]
pub(super) struct Budget {
    pub fuel: u64,
    pub time: Option<Duration>,
}

impl Default for Budget {
    fn default() -> Self {
        Budget { fuel: u64::MAX, time: None }
    }
}

#[derive(Default, Collect)]
#[collect(no_drop)]
struct TopLevels<'gc> {
    bombardo: Field<gc::Value<'gc>>,
    scheme: Field<gc::Value<'gc>>,
}
kind!(TopLevels<'gc>, "the top levels");

/// Bombardo's context or Scheme's environment, made on first use.
pub fn top_level(cx: Ctx<'_>, language: Language) -> gc::Value<'_> {
    let levels = cx.global::<TopLevels>().get();
    let level = if language == Language::Scheme { &levels.scheme } else { &levels.bombardo };
    if level.get().is_null() {
        let fresh = match language {
            Language::Bombardo => bombardo::new_module(cx, None),
            Language::Scheme => scheme::new_environment(cx),
        };
        level.set(cx, fresh);
    }
    level.get()
}

fn lookup<'gc>(cx: Ctx<'gc>, language: Language, name: &str) -> gc::Result<'gc> {
    let (name, level) = (cx.symbol(name), top_level(cx, language));
    let value = match AnyTable::of(level) {
        Some(context) => context.lookup(name),
        None => scheme::lookup(cx, level, name),
    };
    value.ok_or_else(|| unbound(name))
}

pub(super) fn run_source<'gc>(
    cx: Ctx<'gc>,
    language: Language,
    source: Ref<'gc, Source>,
    echo: bool,
) -> gc::Result<'gc, Step<'gc>> {
    let level = top_level(cx, language);
    let Some(context) = AnyTable::of(level) else {
        return scheme::run_source(cx, source, level, echo);
    };
    if source.path.is_some() {
        // The top level takes the file's `#path`, `#dir` and `module`.
        let module = AnyTable::from_value(cx, bombardo::new_module(cx, Some(source)))?;
        module.entries().into_iter().try_for_each(|(name, value)| context.set(cx, name, value))?;
    }
    bombardo::run_source(cx, source, level)
}

pub(super) fn run_text<'gc>(
    cx: Ctx<'gc>,
    language: Language,
    name: &str,
    text: &str,
) -> gc::Result<'gc, Step<'gc>> {
    run_source(cx, language, io::host_source(cx, name, text)?, false)
}

pub(super) fn call_step<'gc>(
    converter: &Converter<'gc>,
    procedure: gc::Value<'gc>,
    arguments: impl Arguments,
) -> gc::Result<'gc, Step<'gc>> {
    Ok(Action::Call(procedure, arguments.into_atoms(converter)?.into()).into())
}

impl Default for Interpreter {
    fn default() -> Self {
        Self::new()
    }
}

impl Interpreter {
    /// An interpreter with the [`Builder`]'s defaults.
    pub fn new() -> Self {
        Self::builder().build()
    }

    /// Starts to configure an interpreter.
    pub fn builder() -> Builder {
        Builder::default()
    }

    pub(super) fn assemble(engine: Engine, language: Language, limits: Budget, echo: bool) -> Self {
        Interpreter {
            engine,
            language,
            limits,
            abandoned: Abandoned::default(),
            left: limits,
            echo,
        }
    }

    /// The language that texts are read in, names are looked up in, and values are converted for.
    pub fn language(&self) -> Language {
        self.language
    }

    /// Changes to another language's top level. Each keeps its definitions.
    pub fn set_language(&mut self, language: Language) {
        self.language = language;
    }

    /// Evaluates the forms of `text` at the top level, and gives the last one's value.
    pub fn eval<T: FromScript>(&mut self, text: &str) -> Result<T> {
        self.eval_named(UNNAMED, text)
    }

    /// Like [`eval`](Self::eval), with a name for errors to call the text by.
    pub fn eval_named<T: FromScript>(&mut self, name: &str, text: &str) -> Result<T> {
        let language = self.language;
        self.run_step(|cx| run_text(cx, language, name, text))
    }

    /// Runs a file at the top level, and gives its last value. This needs no capability.
    ///
    /// If the extension [names a language](Language::of_path), the interpreter changes to it.
    pub fn run_file(&mut self, path: impl AsRef<Path>) -> Result<Value> {
        let language = Language::of_path(path.as_ref()).unwrap_or(self.language);
        self.run_file_as(path, language)
    }

    /// Changes to `language`, and runs a file in it whatever the extension.
    pub fn run_file_as(&mut self, path: impl AsRef<Path>, language: Language) -> Result<Value> {
        self.language = language;
        let echo = self.echo;
        self.run_step(|cx| {
            let source = io::source(cx, &mut io::Input::open_for_host(cx, path.as_ref())?)?;
            run_source(cx, language, source, echo)
        })
    }

    /// Defines a variable at the top level, or gives it a new value.
    pub fn define(&mut self, name: &str, value: impl IntoScript) -> Result<()> {
        let language = self.language;
        self.attempt(|cx| {
            let value = value.into_atom(&Converter::new(cx, language))?;
            let (name, level) = (cx.symbol(name), top_level(cx, language));
            match AnyTable::of(level) {
                Some(context) => context.set(cx, name, value)?,
                None => scheme::define(cx, level, name, value),
            }
            Ok(())
        })
    }

    /// The value of a variable that the top level sees.
    pub fn get<T: FromScript>(&mut self, name: &str) -> Result<T> {
        let language = self.language;
        self.attempt(|cx| T::from_atom(&Converter::new(cx, language), lookup(cx, language, name)?))
    }

    /// Calls the procedure that the top level knows as `name`, with a tuple of arguments.
    pub fn call<T: FromScript>(&mut self, name: &str, arguments: impl Arguments) -> Result<T> {
        let language = self.language;
        self.run_step(|cx| {
            call_step(&Converter::new(cx, language), lookup(cx, language, name)?, arguments)
        })
    }

    /// Like [`call`](Self::call), for a procedure that the host holds.
    pub fn apply<T: FromScript>(
        &mut self,
        procedure: &Value,
        arguments: impl Arguments,
    ) -> Result<T> {
        let language = self.language;
        self.run_step(|cx| call_step(&Converter::new(cx, language), procedure.atom(cx)?, arguments))
    }

    /// Converts by way of a script value: a [`Value`] to Rust data, or Rust data to a [`Value`].
    pub fn convert<T: FromScript>(&mut self, value: impl IntoScript) -> Result<T> {
        let language = self.language;
        self.attempt(|cx| {
            let converter = Converter::new(cx, language);
            T::from_atom(&converter, value.into_atom(&converter)?)
        })
    }

    /// A value as the current language writes it.
    pub fn written(&mut self, value: &Value) -> Result<String> {
        let (language, mut text) = (self.language, String::new());
        self.attempt(|cx| printer::print(cx, value.atom(cx)?, language, Style::Write, &mut text))?;
        Ok(text)
    }

    /// Fires timers as they fall due, until none is left, and then [flushes](Self::flush).
    ///
    /// It has only the fuel and time that the previous call left, so that one limit covers a script
    /// and its timers.
    pub fn wait_for_timers(&mut self) -> Result<()> {
        self.run_timers(|cx| Ok(eval::wait_for_timers(cx)))?;
        self.flush()
    }

    /// Runs the callbacks of the timers that are due, and waits for no others.
    pub fn fire_due_timers(&mut self) -> Result<()> {
        self.left = self.limits;
        self.run_timers(|_| Ok(Step::done(gc::Value::NULL)))
    }

    /// How long it is until the next timer is due, if one is set.
    pub fn next_timer(&mut self) -> Option<Duration> {
        self.enter(|cx| Some(Timers::next_due(cx)?.saturating_sub(cx.service::<Clock>().now())))
    }

    /// Cancels every timer. Timers otherwise outlive the call that set them, even one that failed.
    pub fn cancel_timers(&mut self) {
        self.enter(Timers::cancel_all);
    }

    /// Moves the clock of timers and `sleep` on, and detaches it from real time for good.
    ///
    /// From then on it moves only by this call, or by a jump where a blocking call would sleep.
    pub fn advance_clock(&mut self, time: Duration) {
        let clock = self.enter(|cx| cx.service::<Clock>());
        clock.set_virtual(clock.now().saturating_add(time));
    }

    /// Writes out what standard output and the script's open files have in their buffers.
    pub fn flush(&mut self) -> Result<()> {
        self.attempt(|cx| io::flush_streams(cx).and(io::flush(cx)))
    }

    /// A handle with which any thread can stop the running script.
    pub fn interrupt_handle(&mut self) -> InterruptHandle {
        InterruptHandle(self.enter(|cx| cx.heap().signal.clone()))
    }

    /// The size of the heap, and the collector's work so far.
    pub fn gc_stats(&mut self) -> GcStats {
        self.engine.stats()
    }

    /// Frees all garbage now. Collection is otherwise automatic.
    pub fn collect(&mut self) {
        self.discard_abandoned();
        self.engine.collect();
    }

    pub(crate) fn enter<R>(&mut self, work: impl for<'gc> FnOnce(Ctx<'gc>) -> R) -> R {
        self.engine.enter(work)
    }

    /// Does work that needs no machine, under the limits.
    pub(crate) fn attempt<R>(
        &mut self,
        work: impl for<'gc> FnOnce(Ctx<'gc>) -> gc::Result<'gc, R>,
    ) -> Result<R> {
        let language = self.language;
        self.begin(self.limits.time);
        self.engine.catch_up();
        self.enter(|cx| work(cx).map_err(|error| Error::of_request(cx, error, language)))
    }

    /// Runs a step to its end, under the limits.
    pub(crate) fn run_step<T: FromScript>(
        &mut self,
        step: impl for<'gc> FnOnce(Ctx<'gc>) -> gc::Result<'gc, Step<'gc>>,
    ) -> Result<T> {
        // An interrupt that came while nothing ran was meant for an earlier call.
        self.enter(|cx| cx.heap().signal.take_halt());
        self.left = self.limits;
        self.run_with_what_is_left(step)
    }

    fn run_timers(
        &mut self,
        step: impl for<'gc> FnOnce(Ctx<'gc>) -> gc::Result<'gc, Step<'gc>>,
    ) -> Result<()> {
        let usual = std::mem::replace(&mut self.engine.fires_timers, true);
        let result = self.run_with_what_is_left(step);
        self.engine.fires_timers = usual;
        result
    }

    fn run_with_what_is_left<T: FromScript>(
        &mut self,
        step: impl for<'gc> FnOnce(Ctx<'gc>) -> gc::Result<'gc, Step<'gc>>,
    ) -> Result<T> {
        let deadline = self.begin(self.left.time);
        let id = self.engine.start(step);
        if self.engine.run_blocking(id, Some(&mut self.left.fuel)) == Status::OutOfFuel {
            self.engine.halt(id, Halt::Fuel);
        }
        self.left.time = deadline.map(|end| end.saturating_duration_since(Instant::now()));
        self.finish(id, self.language)
    }

    /// Readies the heap for a call that may take `time`, and gives its deadline.
    pub(super) fn begin(&mut self, time: Option<Duration>) -> Option<Instant> {
        self.discard_abandoned();
        let deadline = time.and_then(|time| Instant::now().checked_add(time));
        self.enter(|cx| cx.heap().deadline.set(deadline));
        deadline
    }

    pub(super) fn finish<T: FromScript>(&mut self, id: TaskId, language: Language) -> Result<T> {
        let result = self.engine.finish(id, |cx, outcome| {
            let value = outcome.map_err(|failure| Error::of_failure(cx, failure))?;
            let converter = Converter::new(cx, language);
            let converted = io::flush(cx).and_then(|()| T::from_atom(&converter, value));
            converted.map_err(|error| Error::of_request(cx, error, language))
        });
        if result.as_ref().is_err_and(|error| matches!(error.kind(), ErrorKind::Exit(_))) {
            self.cancel_timers();
            self.stop_workers();
        }
        result
    }
}

impl Language {
    /// The language that a file's extension stands for: `.brd`, or `.scm` and its like.
    pub fn of_path(path: &Path) -> Option<Self> {
        lang::language_of(path)
    }
}

/// Stops an interpreter's script from any thread.
#[derive(Clone)]
pub struct InterruptHandle(Arc<Signal>);

impl InterruptHandle {
    /// Makes the call that is under way fail with [`ErrorKind::Interrupted`], even if it is waiting.
    ///
    /// An interrupt between calls stops the next step of a task or run of timers, and is forgotten
    /// when the host starts an evaluation instead.
    pub fn interrupt(&self) {
        self.0.interrupt();
    }
}
