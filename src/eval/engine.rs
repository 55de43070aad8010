//! An interpreter as its host sees it: a heap, and tasks that run on it in slices. Between slices
//! the engine collects, enforces the limits, notices interrupts and fires timers.

use std::cell::RefMut;
use std::sync::Arc;
use std::time::{Duration, Instant};

use gc_arena::barrier::unlock;
use gc_arena::{Arena, Collect, RefLock};

use super::collector::{Collection, Collector, GcStats, HeapArena, enter};
use super::machine::{Machine, Next, Request};
use super::raise::Failure;
use super::stack::Place;
use crate::gc::{
    Action, Ctx, Field, Halt, Heap, Ref, Result, Signal, Step, Value, kind, measure_freed,
};
use crate::io;
use crate::runtime::{Clock, Timers};

/// A unit of fuel is about one call or one turn of a loop.
const SLICE: u64 = 4096;
/// How much of a built-in's work is charged as one unit.
const WORK_PER_FUEL: usize = 4;

#[derive(Collect)]
#[collect(no_drop)]
struct Task<'gc> {
    machine: RefLock<Machine<'gc>>,
}
kind!(Task<'gc>, "a task", |this| this.machine.borrow().stack.bytes());

#[derive(Default, Collect)]
#[collect(no_drop)]
struct Tasks<'gc> {
    slots: RefLock<Vec<Option<Ref<'gc, Task<'gc>>>>>,
    /// The timer callback that is under way. It runs in place of whichever task is asked to.
    callback: Field<Option<Ref<'gc, Task<'gc>>>>,
}
kind!(Tasks<'gc>, "the tasks");

impl<'gc> Ref<'gc, Task<'gc>> {
    fn drive<R>(self, cx: Ctx<'gc>, work: impl FnOnce(&mut Machine<'gc>) -> R) -> R {
        self.resize(cx, || work(&mut unlock!(self.write(cx), Task, machine).borrow_mut()))
    }
}

fn slots<'gc>(cx: Ctx<'gc>) -> RefMut<'gc, Vec<Option<Ref<'gc, Task<'gc>>>>> {
    unlock!(cx.global::<Tasks>().write(cx), Tasks, slots).borrow_mut()
}

fn new_task<'gc>(
    cx: Ctx<'gc>,
    start: impl FnOnce() -> Result<'gc, Step<'gc>>,
) -> Ref<'gc, Task<'gc>> {
    cx.alloc(Task { machine: RefLock::new(Machine::new(cx, start)) })
}

/// Valid from [`Engine::start`] until [`Engine::finish`] or [`Engine::discard`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct TaskId(usize);

impl TaskId {
    fn task<'gc>(self, cx: Ctx<'gc>) -> Ref<'gc, Task<'gc>> {
        cx.global::<Tasks>().slots.borrow()[self.0].expect("the task has not been finished")
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Status {
    /// With a value or a failure, which [`Engine::finish`] gives.
    Over,
    OutOfFuel,
    /// There is nothing to do until the signal is raised or the [`Clock`] reaches the time, if any.
    Waiting(Option<Duration>),
}

/// A step that ends when the last timer is gone.
pub fn wait_for_timers<'gc>(cx: Ctx<'gc>) -> Step<'gc> {
    match Timers::next_due(cx) {
        Some(due) => {
            Step::from(Action::Wait(Some(due))).then(|cx, _, _| Ok(wait_for_timers(cx)), [])
        }
        None => Step::done(Value::NULL),
    }
}

pub struct Engine {
    arena: HeapArena,
    collector: Collector,
    free_slots: Vec<usize>,
    /// The time up to which due timers are being fired. A task gets a slice between such rounds.
    round: Option<Duration>,
    /// Whether [`Engine::run`] fires timers.
    pub fires_timers: bool,
}

impl Default for Engine {
    fn default() -> Self {
        Engine::with_signal(Arc::default())
    }
}

impl Engine {
    /// An engine that another thread can interrupt from before it exists.
    pub fn with_signal(signal: Arc<Signal>) -> Self {
        let arena = Arena::new(|_| {
            let mut heap = Heap::default();
            heap.signal = signal;
            heap
        });
        Engine {
            arena,
            collector: Collector::default(),
            free_slots: Vec::new(),
            round: None,
            fires_timers: true,
        }
    }

    /// Gives access to the heap. The limits are set there: `memory_limit` and `deadline`.
    pub fn enter<R>(&mut self, work: impl for<'gc> FnOnce(Ctx<'gc>) -> R) -> R {
        enter(&mut self.arena, work)
    }

    pub fn set_collection(&mut self, mode: Collection) {
        self.collector.mode = mode;
    }

    pub fn stats(&mut self) -> GcStats {
        enter(&mut self.arena, |cx| self.collector.stats(cx))
    }

    /// Frees all garbage, and the code that is kept only in case it is evaluated again.
    pub fn collect(&mut self) {
        self.enter(crate::lang::bombardo::age_cache);
        self.collector.collect(&mut self.arena);
    }

    /// Collects if that is due, for a host that allocates without running anything.
    pub fn catch_up(&mut self) {
        self.collector.catch_up(&mut self.arena);
    }

    /// Makes a task of a step. If there is an error instead, the task has failed already.
    pub fn start(
        &mut self,
        step: impl for<'gc> FnOnce(Ctx<'gc>) -> Result<'gc, Step<'gc>>,
    ) -> TaskId {
        let free = self.free_slots.pop();
        self.enter(|cx| {
            cx.forget_work();
            let task = Some(new_task(cx, || step(cx)));
            let mut slots = slots(cx);
            let index = free.unwrap_or(slots.len());
            if free.is_none() {
                slots.push(None);
            }
            slots[index] = task;
            TaskId(index)
        })
    }

    /// Gives `take` the outcome of a task that is over, and forgets the task.
    pub fn finish<R>(
        &mut self,
        id: TaskId,
        take: impl for<'gc> FnOnce(Ctx<'gc>, std::result::Result<Value<'gc>, Failure<'gc>>) -> R,
    ) -> R {
        let result = self.enter(|cx| {
            let next = id.task(cx).machine.borrow().next;
            match next {
                Next::Finished(value) => take(cx, Ok(value)),
                Next::Failed(failure) => take(cx, Err(failure)),
                _ => unreachable!("only a task that is over is finished"),
            }
        });
        self.discard(id);
        result
    }

    /// Forgets a task, over or not. No cleanup runs.
    pub fn discard(&mut self, id: TaskId) {
        self.enter(|cx| slots(cx)[id.0] = None);
        self.free_slots.push(id.0);
    }

    /// Ends a task that is not over, and any timer callback that is under way.
    pub fn halt(&mut self, id: TaskId, halt: Halt) {
        self.enter(|cx| {
            let tasks = cx.global::<Tasks>();
            let running = tasks.callback.get().unwrap_or(id.task(cx));
            tasks.callback.set(cx, None);
            let next = running.drive(cx, |machine| {
                machine.origin = Place::default();
                machine.halt(cx, halt);
                machine.next
            });
            id.task(cx).drive(cx, |machine| machine.end_with(next));
        });
        if halt == Halt::Memory {
            self.collect();
        }
    }

    /// Runs a task until it is over, sleeping when it waits. With `fuel`, which is reduced by what
    /// is used, it stops also when that runs out.
    pub fn run_blocking(&mut self, id: TaskId, mut fuel: Option<&mut u64>) -> Status {
        loop {
            let mut unlimited = u64::MAX;
            match self.run(id, fuel.as_deref_mut().unwrap_or(&mut unlimited)) {
                Status::Waiting(until) => self.sleep(until),
                status => return status,
            }
        }
    }

    /// Blocks until the signal is raised, the clock reaches `until`, or the deadline passes.
    pub fn sleep(&mut self, until: Option<Duration>) {
        self.enter(|cx| {
            let clock = cx.service::<Clock>();
            if let Some(until) = until.filter(|_| clock.is_virtual()) {
                return clock.set_virtual(until.max(clock.now()));
            }
            let to_deadline =
                cx.heap().deadline.get().map(|end| end.saturating_duration_since(Instant::now()));
            let timeout = until
                .map(|until| until.saturating_sub(clock.now()))
                .into_iter()
                .chain(to_deadline)
                .min();
            cx.heap().signal.wait(timeout);
        });
    }

    fn is_over(&mut self, id: TaskId) -> bool {
        self.enter(|cx| id.task(cx).machine.borrow().is_over())
    }

    /// Runs a task until it is over, waits, or has used up `fuel`. It never blocks.
    pub fn run(&mut self, id: TaskId, fuel: &mut u64) -> Status {
        let status = loop {
            if self.is_over(id) {
                break Status::Over;
            }
            if let Err(halt) = self.enter(|cx| cx.check_interrupt()) {
                self.halt(id, halt);
                continue;
            }
            if *fuel == 0 {
                break Status::OutOfFuel;
            }
            let (request, is_callback) = self.slice(id, fuel);
            if request == Some(Request::Collect) {
                self.collect();
            }
            if !self.collector.catch_up(&mut self.arena) && !self.is_over(id) {
                self.halt(id, Halt::Memory);
            } else if let Some(Request::Wait(until)) = request {
                let timer =
                    self.enter(Timers::next_due).filter(|_| self.fires_timers && !is_callback);
                break Status::Waiting(until.into_iter().chain(timer).min());
            }
        };
        match self.enter(|cx| io::flush(cx).err().and_then(|error| error.as_halt())) {
            Some(halt) if status != Status::Over => {
                self.halt(id, halt);
                Status::Over
            }
            _ => status,
        }
    }

    /// Gives a slice to the task, or to a timer's callback if one is due or under way.
    fn slice(&mut self, id: TaskId, fuel: &mut u64) -> (Option<Request>, bool) {
        let Engine { arena, collector, round, fires_timers, .. } = self;
        enter(arena, |cx| {
            let tasks = cx.global::<Tasks>();
            if *fires_timers && tasks.callback.get().is_none() && Timers::next_due(cx).is_some() {
                let now = *round.get_or_insert_with(|| cx.service::<Clock>().now());
                let callback = Timers::take_due(cx, now)
                    .map(|timer| new_task(cx, || Ok(Step::call(timer.callback, &[]))));
                tasks.callback.set(cx, callback);
            }
            let callback = tasks.callback.get();
            if callback.is_none() {
                *round = None;
            }

            let given = if collector.mode.stress { 1 } else { SLICE.min(*fuel) } as i64;
            let mut left = given - 1;
            cx.heap().pause_at.set(collector.pause_at(cx));
            let (request, next) = callback.unwrap_or(id.task(cx)).drive(cx, |machine| {
                machine.run(cx, &mut left);
                (machine.request.take(), machine.next)
            });
            let used = (given - 1 - left).clamp(1, given) as u64;
            *fuel =
                fuel.saturating_sub(used + (cx.heap().unpaid_work.take() / WORK_PER_FUEL) as u64);

            if callback.is_some() && matches!(next, Next::Finished(_) | Next::Failed(_)) {
                tasks.callback.set(cx, None);
                if let Next::Failed(_) = next {
                    id.task(cx).drive(cx, |machine| machine.end_with(next));
                }
            }
            (request, callback.is_some())
        })
    }
}

impl Drop for Engine {
    fn drop(&mut self) {
        // This may run inside another heap's collection, whose count must not be disturbed.
        let arena = std::mem::replace(&mut self.arena, Arena::new(|_| Heap::default()));
        measure_freed(|| drop(arena));
    }
}
