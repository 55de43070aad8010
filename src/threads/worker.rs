//! Interpreters that run a module on a thread of their own.
//!
//! A worker shares its parent's console, deadline and memory limit, and never outlives its parent.
//! It knows nothing of the parent's heap: it starts from an [`Inheritance`] and leaves an [`Ending`].

use std::cell::RefCell;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::PathBuf;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, OnceLock};
use std::thread::{self, JoinHandle};
use std::time::Instant;

use gc_arena::Collect;

use super::Parcel;
use super::ending::Ending;
use crate::eval::{Engine, wait_for_timers};
use crate::gc::{Claim, Ctx, Error, Halt, Ref, Result, Signal, Tag, Value, kind};
use crate::io::{self, Console};
use crate::lang::bombardo;
use crate::runtime::{Capability, Settings};

/// How many workers may be running at once, those started by workers included.
const MAX_WORKERS: usize = 512;

/// What a worker takes besides its heap: a stack, and its share of the allocator.
const WORKER_BYTES: usize = 4 << 20;

/// What `threadStart` gives.
#[derive(Collect)]
#[collect(require_static)]
pub struct Worker(Arc<Shared>);
kind!(Worker, "a thread", |_this| size_of::<Shared>(), describe: describe);

fn describe(worker: Value<'_>) -> String {
    worker.downcast::<Worker>().map_or_else(String::new, |worker| worker.0.module.clone())
}

struct Shared {
    module: String,
    signal: Arc<Signal>,
    ending: OnceLock<Ending>,
    is_joined: AtomicBool,
}

/// A service.
#[derive(Default)]
struct Workers {
    started: RefCell<Vec<(Arc<Shared>, JoinHandle<()>)>>,
    /// Each interpreter of a family holds one clone.
    census: RefCell<Arc<()>>,
    console: RefCell<Console>,
}

struct Inheritance {
    arguments: Parcel,
    folder: Option<PathBuf>,
    settings: Settings,
    console: Console,
    census: Arc<()>,
    memory_limit: usize,
    deadline: Option<Instant>,
    /// It becomes the worker's share of the memory.
    share: Claim,
}

impl Worker {
    /// Runs `module`, which is looked for as `require` would from `folder`.
    pub fn start<'gc>(
        cx: Ctx<'gc>,
        module: &str,
        folder: Option<PathBuf>,
        arguments: &[Value<'gc>],
    ) -> Result<'gc, Ref<'gc, Self>> {
        Capability::Threads.require(cx)?;
        let workers = cx.service::<Workers>();
        let console = (*cx.service::<Console>()).clone();
        workers.console.replace(console.clone());
        workers.forget_ended();
        let census = workers.census.borrow().clone();
        if Arc::strong_count(&census) > MAX_WORKERS + 1 {
            let message = format!("{MAX_WORKERS} threads are running already");
            return Err(Error::new(Tag::Range, message).hint("let a few workers share a queue"));
        }
        let overhead = cx.claim(WORKER_BYTES)?;
        let inheritance = Inheritance {
            arguments: Parcel::pack(cx, cx.list(arguments))?,
            folder,
            settings: (*cx.service::<Settings>()).clone(),
            console,
            census,
            memory_limit: cx.heap().memory_limit.get(),
            deadline: cx.heap().deadline.get(),
            share: cx.claim(0)?,
        };
        let shared = Arc::new(Shared {
            module: module.to_owned(),
            signal: Arc::default(),
            ending: OnceLock::new(),
            is_joined: AtomicBool::new(false),
        });
        let (own, parent) = (shared.clone(), cx.heap().signal.clone());
        let thread = thread::Builder::new().name("worker".into()).spawn(move || {
            let ending = catch_unwind(AssertUnwindSafe(|| own.run(inheritance)));
            drop(overhead);
            match own.ending.get_or_init(|| ending.unwrap_or(Ending::Stopped)) {
                // The parent may be waiting for an item that will now never come.
                Ending::Halted(halt @ (Halt::Memory | Halt::OutputClosed)) => parent.halt(*halt),
                _ => parent.raise(),
            }
        });
        let refusal = |error| Error::new(Tag::Io, format!("the system refused a thread: {error}"));
        workers.started.borrow_mut().push((shared.clone(), thread.map_err(refusal)?));
        Ok(cx.alloc(Worker(shared)))
    }

    /// A copy of the module's value, or its error; or `None` if it is still running, in which case
    /// its parent's signal is raised when it ends.
    pub fn outcome<'gc>(&self, cx: Ctx<'gc>) -> Option<Result<'gc>> {
        let ending = self.0.ending.get()?;
        self.0.is_joined.store(true, Ordering::Relaxed);
        Some(ending.unpack(cx))
    }
}

impl Shared {
    fn unheard_error(&self) -> Option<&str> {
        self.ending.get()?.message().filter(|_| !self.is_joined.load(Ordering::Relaxed))
    }

    fn run(&self, inheritance: Inheritance) -> Ending {
        let Inheritance { arguments, folder, settings, console, census, share, .. } = inheritance;
        let mut engine = Engine::with_signal(self.signal.clone());
        let module = engine.start(|cx| {
            cx.heap().memory_limit.set(inheritance.memory_limit);
            cx.heap().deadline.set(inheritance.deadline);
            cx.heap().claim.get_or_init(|| share);
            cx.provide(settings);
            cx.provide(console);
            cx.service::<Workers>().census.replace(census);
            let values = arguments.unpack(cx)?;
            drop(arguments);
            bombardo::root(cx).bind(cx, cx.symbol("#args"), values);
            bombardo::run_module(cx, &self.module, folder.as_deref())
        });
        engine.run_blocking(module, None);
        let mut ending = engine.finish(module, Ending::pack);
        if let Ending::Value(_) = ending {
            let timers = engine.start(|cx| Ok(wait_for_timers(cx)));
            engine.run_blocking(timers, None);
            engine.finish(timers, |cx, outcome| {
                if outcome.is_err() {
                    ending = Ending::pack(cx, outcome);
                }
            });
        }
        engine.enter(|cx| match io::flush_streams(cx) {
            Err(error) if matches!(ending, Ending::Value(_)) => Ending::of_error(cx, error),
            _ => ending,
        })
    }
}

impl Workers {
    /// Lets go of the workers that have ended, except failures that may yet be joined.
    fn forget_ended(&self) {
        self.started.borrow_mut().retain(|(worker, thread)| {
            let is_held = Arc::strong_count(worker) > 1;
            let is_kept = !thread.is_finished() || (is_held && worker.unheard_error().is_some());
            if !is_kept {
                self.tell_of_failure(worker);
            }
            is_kept
        });
    }

    fn tell_of_failure(&self, worker: &Shared) {
        if let Some(message) = worker.unheard_error() {
            let note = format!("the thread {} failed and was not joined: {message}", worker.module);
            self.console.borrow().note(note);
        }
    }

    fn stop(&self) {
        let started = self.started.take();
        started.iter().for_each(|(worker, _)| worker.signal.interrupt());
        for (worker, thread) in started {
            // The thread catches its own panics.
            _ = thread.join();
            self.tell_of_failure(&worker);
        }
    }
}

impl Drop for Workers {
    fn drop(&mut self) {
        self.stop();
    }
}

/// Stops every worker, and waits until each has flushed its streams.
pub fn stop_workers(cx: Ctx<'_>) {
    cx.service::<Workers>().stop();
    cx.heap().signal.take_halt();
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn one_worker_too_many_is_an_error() {
        Ctx::scratch(|cx| {
            cx.service::<Settings>().capabilities.replace(vec![Capability::Threads]);
            let mut running = vec![cx.service::<Workers>().census.borrow().clone(); MAX_WORKERS];
            let refusal = Worker::start(cx, "Array", None, &[]).err().unwrap();
            assert_eq!(refusal.0.message, "512 threads are running already");
            running.pop();
            assert!(Worker::start(cx, "Array", None, &[]).is_ok());
        });
    }
}
