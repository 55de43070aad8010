//! The time, sleeping, and timers.

use std::cell::OnceCell;
use std::time::{Duration, SystemTime};

use crate::gc::{
    Action, Argument, Ctx, Error, List, Procedure, Ref, Result, State, Step, Tag, Value, builtins,
};
use crate::number::Real;
use crate::runtime::{Clock, Timer, Timers};

/// An interval of no length would leave the program no time.
const SHORTEST_PERIOD: Duration = Duration::from_millis(1);

/// Longer waits are cut to this, a century, so that sums of them do not overflow.
const LONGEST_WAIT: Duration = Duration::from_secs(100 * 365 * 24 * 60 * 60);

/// A service: the date at which the clock read zero.
#[derive(Default)]
struct Epoch(OnceCell<Duration>);

/// A length of time, given as a number of milliseconds.
pub(super) struct Milliseconds(Duration);

impl<'gc> Argument<'gc> for Milliseconds {
    fn from_value(cx: Ctx<'gc>, value: Value<'gc>) -> Result<'gc, Self> {
        let Real(count) = Real::from_value(cx, value)?;
        if count.is_nan() || count < 0.0 {
            return Err(Error::expected("0 or more milliseconds", value).tagged(Tag::Range));
        }
        Ok(Milliseconds(Duration::from_nanos((count * 1e6).round() as u64).min(LONGEST_WAIT)))
    }
}

impl Milliseconds {
    /// When a wait of this length ends, as an atom for a step's state.
    pub(super) fn deadline<'gc>(&self, cx: Ctx<'gc>) -> Value<'gc> {
        let end = cx.service::<Clock>().now().saturating_add(self.0);
        Value::int(cx, i64::try_from(end.as_nanos()).unwrap_or(i64::MAX))
    }
}

/// The action that waits for a [`Milliseconds::deadline`], or for ever if that is null; or `None`
/// if it has passed.
pub(super) fn wait_until<'gc>(cx: Ctx<'gc>, deadline: Value<'gc>) -> Option<Step<'gc>> {
    let end = deadline.as_int().map(|nanos| Duration::from_nanos(nanos.unsigned_abs()));
    end.is_none_or(|end| cx.service::<Clock>().now() < end).then(|| Action::Wait(end).into())
}

/// Milliseconds, or a list of a tag and milliseconds.
struct When<'gc> {
    tag: Value<'gc>,
    delay: Duration,
}

impl<'gc> Argument<'gc> for When<'gc> {
    fn from_value(cx: Ctx<'gc>, value: Value<'gc>) -> Result<'gc, Self> {
        let (tag, delay) = if value.is_pair() {
            match List(value).items(cx).take(3).collect::<Result<Vec<_>>>()?[..] {
                [tag, delay] => (tag, delay),
                _ => return Err(Error::expected("a list of a tag and milliseconds", value)),
            }
        } else {
            (Value::NULL, value)
        };
        Ok(When { tag, delay: Milliseconds::from_value(cx, delay)?.0 })
    }
}

builtins! {
    TIMERS in Bombardo;

    /// Gives the time in seconds since 1970, as a double. It never goes back while a program runs.
    ///
    ///     (double? (getTime)) ; => true
    #[builtin("getTime")]
    fn get_time(cx) -> f64 {
        let clock = cx.service::<Clock>();
        let epoch = *cx.service::<Epoch>().0.get_or_init(|| {
            SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default().saturating_sub(clock.now())
        });
        Ok(if clock.is_virtual() { clock.now() } else { epoch + clock.now() }.as_secs_f64())
    }

    /// Waits for a number of milliseconds. Timers run meanwhile.
    #[builtin("sleep")]
    fn sleep(cx, milliseconds: Milliseconds) -> Step<'gc> {
        let deadline = milliseconds.deadline(cx);
        let wait = wait_until(cx, deadline).unwrap_or(Action::Wait(Some(Duration::ZERO)).into());
        Ok(wait.then(sleep_on, [deadline]))
    }

    /// Calls `procedure` again and again, and gives the timer. `when` is the period in
    /// milliseconds, or a list of a tag and the period.
    #[builtin("intervalSet")]
    fn interval_set(cx, when: When<'gc>, procedure: Procedure<'gc>) -> Ref<'gc, Timer<'gc>> {
        let period = if when.delay.is_zero() { SHORTEST_PERIOD } else { when.delay };
        let due = cx.service::<Clock>().now().saturating_add(period);
        Ok(Timers::start(cx, when.tag, procedure.0, due, Some(period)))
    }

    /// Calls `procedure` once, later, and gives the timer. `when` is the delay in milliseconds, or
    /// a list of a tag and the delay.
    #[builtin("timeoutSet")]
    fn timeout_set(cx, when: When<'gc>, procedure: Procedure<'gc>) -> Ref<'gc, Timer<'gc>> {
        let due = cx.service::<Clock>().now().saturating_add(when.delay);
        Ok(Timers::start(cx, when.tag, procedure.0, due, None))
    }

    /// Stops a timer, if it has not stopped already.
    #[builtin("intervalClear", "timeoutClear")]
    fn clear(cx, timer: Ref<'gc, Timer<'gc>>) -> () {
        Timers::cancel(cx, timer);
        Ok(())
    }

    /// Gives the tag that a timer was set with, or `null`.
    ///
    ///     (timeoutTag (timeoutSet `(tea 0) list)) ; => tea
    #[builtin("intervalTag", "timeoutTag")]
    fn timer_tag(_cx, timer: Ref<'gc, Timer<'gc>>) -> Value<'gc> {
        Ok(timer.tag)
    }

    /// Tells whether `atom` is a timer made by `intervalSet`.
    #[builtin("interval?")]
    fn is_interval(_cx, atom: Value<'gc>) -> bool {
        Ok(atom.downcast::<Timer>().is_some_and(|timer| timer.period.is_some()))
    }

    /// Tells whether `atom` is a timer made by `timeoutSet`.
    ///
    ///     (timeout? (timeoutSet 0 list)) ; => true
    #[builtin("timeout?")]
    fn is_timeout(_cx, atom: Value<'gc>) -> bool {
        Ok(atom.downcast::<Timer>().is_some_and(|timer| timer.period.is_none()))
    }
}

fn sleep_on<'gc>(
    cx: Ctx<'gc>,
    _: Value<'gc>,
    [deadline, ..]: State<'gc>,
) -> Result<'gc, Step<'gc>> {
    let wait = wait_until(cx, deadline);
    Ok(wait.map_or(Step::done(Value::NULL), |wait| wait.then(sleep_on, [deadline])))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::eval::{Engine, wait_for_timers};
    use crate::gc::Source;
    use crate::io::Console;
    use crate::io::tests::Captured;
    use crate::lang::bombardo;

    /// The lines that `program` prints on a virtual clock. `(At x)` prints `x` and the time in ms.
    fn timeline(program: &str) -> Vec<String> {
        let at = "(define At (lambda [$x] (print $x (long: (round (* 1000 (getTime)))))))";
        let (mut engine, output) = (Engine::default(), Captured::default());
        let task = engine.start(|cx| {
            cx.service::<Clock>().set_virtual(Duration::ZERO);
            cx.service::<Console>().set_output(Box::new(output.clone()), true);
            let text = format!("{at} {program}");
            let source = cx.alloc(Source::new("", &text));
            let run = bombardo::run_source(cx, source, bombardo::new_module(cx, None))?;
            Ok(run.and_then(cx, |cx, _, _| Ok(wait_for_timers(cx)), []))
        });
        engine.run_blocking(task, None);
        engine.finish(task, |_, outcome| assert!(outcome.is_ok()));
        output.text().lines().map(str::to_owned).collect()
    }

    #[test]
    fn timers_fire_in_order_of_due_time_and_then_of_setting() {
        let program = "(timeoutSet 3600000 (lambda [] (At `c)))
                       (timeoutSet 5 (lambda [] (At `a)))
                       (timeoutSet 5 (lambda [] (At `b)))";
        assert_eq!(timeline(program), ["a5", "b5", "c3600000"]);
    }

    #[test]
    fn a_slow_callback_does_not_make_an_interval_drift() {
        let program = "(define $t (intervalSet 100 (lambda [] (At `tick) (sleep 30))))
                       (timeoutSet 350 (lambda [] (intervalClear $t)))";
        assert_eq!(timeline(program), ["tick100", "tick200", "tick300"]);
    }

    #[test]
    fn missed_turns_are_skipped() {
        let program = "(define $t (intervalSet 10 (lambda [] (At `tick))))
                       (timeoutSet 5 (lambda [] (sleep 40)))
                       (timeoutSet 55 (lambda [] (intervalClear $t)))";
        assert_eq!(timeline(program), ["tick45", "tick50"]);
    }

    #[test]
    fn timers_do_not_shorten_a_wait() {
        let program = "(timeoutSet 10 (lambda [] (At `a))) (sleep 25) (At `slept)
                       (timeoutSet 10 (lambda [] (At `b)))
                       (At (concurentQueueWait (concurentQueueCreate) 25))";
        assert_eq!(timeline(program), ["a10", "slept25", "b35", "null50"]);
    }
}
