//! The choices that are made before an interpreter starts.

use std::io::{Read, Write};
use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

use super::function::catch_panic;
use super::interpreter::Budget;
use super::{Error, Interpreter, Result};
use crate::eval::{Collection, Engine};
use crate::gc::Language;
use crate::io::Console;
use crate::runtime::{Capability, Settings};

/// Configures an [`Interpreter`].
///
/// By default the language is Bombardo, there are no limits and no [capabilities](Capability), and
/// input and output are the process's own.
///
/// ```
/// use bombardo::{ErrorKind, Interpreter, Language};
///
/// let mut sandbox = Interpreter::builder()
///     .language(Language::Scheme)
///     .memory_limit(16 << 20)
///     .fuel_limit(100_000)
///     .build();
/// let error = sandbox.eval::<()>("(let loop () (loop))").unwrap_err();
/// assert_eq!(error.kind(), ErrorKind::Fuel);
/// ```
#[derive(Default)]
#[must_use]
pub struct Builder {
    engine: Engine,
    language: Language,
    limits: Budget,
    collection: Collection,
    echo: bool,
}

impl Builder {
    fn with<S: Default + 'static>(mut self, change: impl FnOnce(&S)) -> Self {
        self.engine.enter(|cx| change(&cx.service()));
        self
    }

    /// Sets the language that the interpreter starts in.
    pub fn language(mut self, language: Language) -> Self {
        self.language = language;
        self
    }

    /// Grants a capability. Without it, what needs it raises an `io` error.
    pub fn allow(self, capability: Capability) -> Self {
        self.with(|settings: &Settings| settings.capabilities.borrow_mut().push(capability))
    }

    /// Grants every capability, as the command line does.
    pub fn allow_all(self) -> Self {
        use Capability::{Environment, Exit, Files, Threads};
        [Files, Environment, Threads, Exit].into_iter().fold(self, Self::allow)
    }

    /// Sets Scheme's `(command-line)`: the script's name, then what Bombardo has as `#args`.
    pub fn arguments(self, command_line: impl IntoIterator<Item: Into<String>>) -> Self {
        let words = command_line.into_iter().map(Into::into).collect();
        self.with(|settings: &Settings| *settings.command_line.borrow_mut() = words)
    }

    /// Adds a folder to those in which modules and libraries are looked for.
    pub fn search_path(self, folder: impl Into<PathBuf>) -> Self {
        self.with(|settings: &Settings| settings.search_path.borrow_mut().push(folder.into()))
    }

    /// Supplies modules by name, ahead of files and the bundled modules. It needs no capability.
    ///
    /// The loader gives the source text, or `None` to let the search go on. A name that ends in
    /// `.scm` is Scheme. Each module runs once in an interpreter; worker threads share the loader.
    ///
    /// ```
    /// let mut interpreter = bombardo::Interpreter::builder()
    ///     .module_loader(|name| Ok((name == "Rules").then(|| "(define module.lives 3)".into())))
    ///     .build();
    /// assert_eq!(interpreter.eval::<u8>(r#"(require "Rules") Rules.lives"#)?, 3);
    /// # Ok::<(), bombardo::Error>(())
    /// ```
    pub fn module_loader(
        self,
        loader: impl Fn(&str) -> std::io::Result<Option<String>> + Send + Sync + 'static,
    ) -> Self {
        let guarded = move |name: &str| {
            catch_panic("the module loader", || loader(name)).map_err(std::io::Error::other)?
        };
        self.with(|settings: &Settings| *settings.loader.borrow_mut() = Some(Arc::new(guarded)))
    }

    /// Sets the encoding of text files that have no byte-order mark, which is otherwise detected.
    ///
    /// # Errors
    /// If `label` is not a label of the WHATWG Encoding Standard, as `windows-1251` is.
    pub fn encoding(self, label: &str) -> Result<Self> {
        let unknown = || Error::new("range", format!("`{label}` is not a known encoding"));
        let encoding = encoding_rs::Encoding::for_label_no_replacement(label.as_bytes());
        let encoding = encoding.ok_or_else(unknown)?;
        Ok(self.with(|settings: &Settings| settings.encoding.set(Some(encoding))))
    }

    /// Limits the live data of the interpreter and its worker threads, call stacks included.
    pub fn memory_limit(mut self, bytes: usize) -> Self {
        self.engine.enter(|cx| cx.heap().memory_limit.set(bytes.min(isize::MAX as usize)));
        self
    }

    /// Limits the work of each call and each [`Task`](crate::Task). A unit of fuel is about one
    /// procedure call or one turn of a loop.
    pub fn fuel_limit(mut self, fuel: u64) -> Self {
        self.limits.fuel = fuel;
        self
    }

    /// Limits the real time of each call, waiting included.
    pub fn time_limit(mut self, time: Duration) -> Self {
        self.limits.time = Some(time);
        self
    }

    /// Replaces standard input. It is read on another thread, so that limits hold while it blocks.
    pub fn input(self, input: impl Read + Send + 'static) -> Self {
        self.with(|console: &Console| console.set_input(Box::new(input)))
    }

    /// Replaces standard output. It is buffered, and flushed before each call returns.
    pub fn output(self, output: impl Write + Send + 'static) -> Self {
        self.with(|console: &Console| console.set_output(Box::new(output), false))
    }

    /// Replaces standard error.
    pub fn error_output(self, output: impl Write + Send + 'static) -> Self {
        self.with(|console: &Console| console.set_error(Box::new(output)))
    }

    /// Collects garbage a little at a time, for short pauses at some cost in throughput.
    pub fn incremental_collection(mut self, enabled: bool) -> Self {
        self.collection.incremental = enabled;
        self
    }

    /// Lets timers fire only in [`Interpreter::fire_due_timers`] and
    /// [`Interpreter::wait_for_timers`]. Otherwise they also fire while any script runs.
    pub fn manual_timers(mut self, enabled: bool) -> Self {
        self.engine.fires_timers = !enabled;
        self
    }

    /// Has a Scheme file write the value of each of its top-level expressions.
    pub fn echo(mut self, enabled: bool) -> Self {
        self.echo = enabled;
        self
    }

    /// Collects at every safe point, to test the runtime.
    #[doc(hidden)]
    pub fn gc_stress(mut self, enabled: bool) -> Self {
        self.collection.stress = enabled;
        self
    }

    /// Makes the interpreter.
    pub fn build(mut self) -> Interpreter {
        self.engine.set_collection(self.collection);
        Interpreter::assemble(self.engine, self.language, self.limits, self.echo)
    }
}
