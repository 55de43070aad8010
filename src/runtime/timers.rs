//! The schedule of timers. The engine runs their callbacks between slices.

use std::cell::Cell;
use std::collections::BTreeMap;
use std::time::Duration;

use gc_arena::barrier::unlock;
use gc_arena::{Collect, RefLock, Static};

use crate::gc::{Ctx, Ref, Value, kind};

/// When a timer is due, then a serial number that keeps equal times in the order of setting.
type Turn = (Duration, u64);

#[derive(Collect)]
#[collect(no_drop)]
pub struct Timer<'gc> {
    pub tag: Value<'gc>,
    pub callback: Value<'gc>,
    /// The time between calls of an interval; a timeout has none.
    #[collect(require_static)]
    pub period: Option<Duration>,
    #[collect(require_static)]
    turn: Cell<Turn>,
}
// It also stands for its entry in the schedule, whose nodes are at least half full.
kind!(Timer<'gc>, "a timer", |_this| 2 * size_of::<(Turn, Value)>());

#[derive(Default, Collect)]
#[collect(no_drop)]
pub struct Timers<'gc> {
    schedule: RefLock<BTreeMap<Static<Turn>, Ref<'gc, Timer<'gc>>>>,
    serial: Cell<u64>,
}
kind!(Timers<'gc>, "the timers");

impl<'gc> Timers<'gc> {
    fn schedule(cx: Ctx<'gc>, timer: Ref<'gc, Timer<'gc>>, due: Duration) {
        let timers = cx.global::<Self>();
        timer.turn.set((due, timers.serial.replace(timers.serial.get() + 1)));
        unlock!(timers.write(cx), Timers, schedule)
            .borrow_mut()
            .insert(Static(timer.turn.get()), timer);
    }

    pub fn start(
        cx: Ctx<'gc>,
        tag: Value<'gc>,
        callback: Value<'gc>,
        due: Duration,
        period: Option<Duration>,
    ) -> Ref<'gc, Timer<'gc>> {
        let timer = cx.alloc(Timer { tag, callback, period, turn: Cell::default() });
        Self::schedule(cx, timer, due);
        timer
    }

    pub fn cancel(cx: Ctx<'gc>, timer: Ref<'gc, Timer<'gc>>) {
        let timers = cx.global::<Self>();
        unlock!(timers.write(cx), Timers, schedule).borrow_mut().remove(&Static(timer.turn.get()));
    }

    pub fn cancel_all(cx: Ctx<'_>) {
        if let Some(timers) = cx.existing_global::<Timers>() {
            unlock!(timers.write(cx), Timers, schedule).take();
        }
    }

    fn first(cx: Ctx<'gc>) -> Option<Ref<'gc, Timer<'gc>>> {
        cx.existing_global::<Self>()?.schedule.borrow().values().next().copied()
    }

    pub fn next_due(cx: Ctx<'_>) -> Option<Duration> {
        Timers::first(cx).map(|timer| timer.turn.get().0)
    }

    /// Takes the first timer if it is due. An interval is set again at the next multiple of its
    /// period from its start, so it does not drift, and turns that it has missed are skipped.
    pub fn take_due(cx: Ctx<'gc>, now: Duration) -> Option<Ref<'gc, Timer<'gc>>> {
        let timer = Self::first(cx).filter(|timer| timer.turn.get().0 <= now)?;
        Self::cancel(cx, timer);
        if let Some(period) = timer.period {
            let late = (now - timer.turn.get().0).as_nanos() % period.as_nanos().max(1);
            let due = now.saturating_add(period) - Duration::from_nanos(late as u64);
            Self::schedule(cx, timer, due);
        }
        Some(timer)
    }
}
