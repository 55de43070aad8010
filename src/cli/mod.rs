//! The `bombardo` command.
//!
//! It runs scripts through the public API, like any other host. Only the REPL, which inspects
//! values and scopes, reaches further in. Nothing is set up before it is needed, and the heap is
//! left to the operating system at the end, because most scripts are short.

mod memory;
mod options;
mod repl;
mod report;
#[cfg(unix)]
mod stall;
mod terminal;

use std::io::Write;
use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use clap::{CommandFactory, Parser};

use self::memory::show_size;
use self::options::Options;
use self::terminal::{complain, with_commas};
use crate::{Error, ErrorKind, Interpreter, Result};

const SUCCESS: i32 = 0;
const FAILURE: i32 = 1;
const WRONG_USAGE: i32 = 2;
const INTERRUPTED: i32 = 130;

/// Does what the process's arguments say, and gives the exit status. The binary's allocator learns
/// the memory limit through `fit_to_limit`.
pub fn main(fit_to_limit: fn(usize)) -> i32 {
    let options = Options::parse();
    fit_to_limit(options.memory_limit());
    if let Some(shell) = options.completions {
        let mut script = Vec::new();
        clap_complete::generate(shell, &mut Options::command(), "bombardo", &mut script);
        return std::io::stdout().write_all(&script).map_or(FAILURE, |()| SUCCESS);
    }
    let interpreter = match options.builder() {
        Ok(builder) => builder.build(),
        Err(error) => {
            complain(&report::render(&error, &options));
            return WRONG_USAGE;
        }
    };
    let mut host =
        Host { interpreter, options, was_interrupted: Arc::default(), unsaved: String::new() };
    let mut status = host.run();
    host.interpreter.stop_workers();
    if let Some(error) = host.interpreter.flush().err().filter(|it| it.message() != host.unsaved) {
        let after_flush = host.conclude(&error);
        status = if status == SUCCESS { after_flush } else { status };
    }
    if host.options.gc_stats {
        complain(&host.gc_summary());
    }
    std::mem::forget(host);
    status
}

struct Host {
    interpreter: Interpreter,
    options: Options,
    /// Unlike the interpreter's own flag, this outlasts the call that it stops.
    was_interrupted: Arc<AtomicBool>,
    /// The failure to write that has been reported, since every later flush repeats it.
    unsaved: String,
}

impl Host {
    fn run(&mut self) -> i32 {
        if self.options.check {
            return self.check();
        }
        let has_repl = self.options.interactive || !self.options.has_program();
        self.catch_interrupts(has_repl);
        #[cfg(unix)]
        if let Some(timeout) = self.options.timeout.filter(|_| !has_repl) {
            stall::watch(timeout.saturating_mul(self.options.expressions.len().max(1) as u32));
        }
        let outcome = self.run_program();
        if has_repl {
            return repl::run(self, outcome);
        }
        self.finish(outcome)
    }

    fn catch_interrupts(&mut self, has_repl: bool) {
        let (handle, seen) = (self.interpreter.interrupt_handle(), self.was_interrupted.clone());
        // Without a handler, Ctrl-C still ends the process.
        _ = ctrlc::set_handler(move || {
            // A script that outlives one interrupt is stuck writing to a full pipe.
            if seen.swap(true, Ordering::Relaxed) && !has_repl {
                std::process::exit(INTERRUPTED);
            }
            handle.interrupt();
        });
    }

    fn run_program(&mut self) -> Result<()> {
        for expression in &self.options.expressions {
            self.interpreter.eval_named::<()>("<eval>", expression)?;
        }
        let language = self.interpreter.language();
        match self.options.script() {
            Some(path) if path == Path::new("-") => self.interpreter.run_input().map(drop),
            Some(path) => self.interpreter.run_file_as(path, language).map(drop),
            None => Ok(()),
        }
    }

    /// Lets the timers run out, unless the program has failed.
    fn finish(&mut self, outcome: Result<()>) -> i32 {
        if outcome.is_ok() && self.was_interrupted.load(Ordering::Relaxed) {
            return INTERRUPTED;
        }
        match outcome.and_then(|()| self.interpreter.wait_for_timers()) {
            Ok(()) => SUCCESS,
            Err(error) => self.conclude(&error),
        }
    }

    fn check(&mut self) -> i32 {
        let mut status = SUCCESS;
        for file in self.options.words.clone() {
            let path = Path::new(&file);
            self.interpreter.set_language(self.options.language_of(Some(path)));
            let checked = match path == Path::new("-") {
                true => self.interpreter.check_input(),
                false => self.interpreter.check_file(path),
            };
            if let Err(error) = checked {
                status = self.conclude(&error);
            }
        }
        status
    }

    /// Reports an error that deserves it, after the output so far, and gives the status for it.
    fn conclude(&mut self, error: &Error) -> i32 {
        let status = match error.kind() {
            ErrorKind::Exit(status) => return status,
            ErrorKind::OutputClosed => return SUCCESS,
            ErrorKind::Interrupted => INTERRUPTED,
            _ => FAILURE,
        };
        let unsaved = self.interpreter.flush().err();
        complain(&report::render(error, &self.options));
        if let Some(unsaved) = unsaved.filter(|other| other.kind() != ErrorKind::OutputClosed) {
            if unsaved.message() != error.message() && unsaved.message() != self.unsaved {
                complain(&report::render(&unsaved, &self.options));
            }
            self.unsaved = unsaved.message().to_owned();
        }
        status
    }

    fn gc_summary(&mut self) -> String {
        let stats = self.interpreter.gc_stats();
        format!(
            "gc: {} collections in {:.1?}; {} objects in {}; peak {}\n",
            with_commas(stats.collections as usize),
            stats.time,
            with_commas(stats.objects),
            show_size(stats.bytes),
            show_size(stats.peak_bytes),
        )
    }
}
