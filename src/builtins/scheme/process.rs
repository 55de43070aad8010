//! The command line, the environment and the time.

use std::ffi::OsStr;
use std::time::{SystemTime, UNIX_EPOCH};

use crate::gc::{Ctx, ListBuilder, Ref, Result, Str, Value, builtins};
use crate::runtime::{Capability, Clock, Settings};

builtins! {
    PROCESS in Scheme;

    /// Gives a list of the script's name and its arguments, as strings.
    #[builtin("command-line")]
    fn command_line(cx) -> Value<'gc> {
        let settings = cx.service::<Settings>();
        let mut words = ListBuilder::default();
        for word in settings.command_line.borrow().iter() {
            words.push(cx, cx.string(word)?);
        }
        Ok(words.finish())
    }

    /// Gives the value of an environment variable, or `#f` if it is not set.
    ///
    ///     (get-environment-variable "NO_SUCH_VARIABLE") ; => #f
    #[builtin("get-environment-variable")]
    fn get_environment_variable(cx, name: Ref<'gc, Str>) -> Option<Value<'gc>> {
        Capability::Environment.require(cx)?;
        std::env::var_os(&*name.text().to_str()).map(|value| string_of(cx, &value)).transpose()
    }

    /// Gives a list of every environment variable, each a pair of its name and its value.
    #[builtin("get-environment-variables")]
    fn get_environment_variables(cx) -> Value<'gc> {
        Capability::Environment.require(cx)?;
        let mut variables = ListBuilder::default();
        for (name, value) in std::env::vars_os() {
            variables.push(cx, cx.cons(string_of(cx, &name)?, string_of(cx, &value)?));
        }
        Ok(variables.finish())
    }

    /// Gives the seconds since the start of 1970 by the system's clock, as an inexact number. Leap
    /// seconds are not counted.
    #[builtin("current-second")]
    fn current_second(_cx) -> f64 {
        Ok(match SystemTime::now().duration_since(UNIX_EPOCH) {
            Ok(since) => since.as_secs_f64(),
            Err(before) => -before.duration().as_secs_f64(),
        })
    }

    /// Gives the microseconds since some moment of this run, as an exact integer that never falls.
    #[builtin("current-jiffy", "runtime")]
    fn current_jiffy(cx) -> i64 {
        Ok(i64::try_from(cx.service::<Clock>().now().as_micros()).unwrap_or(i64::MAX))
    }

    /// Gives the number of jiffies in a second.
    ///
    ///     (jiffies-per-second) ; => 1000000
    #[builtin("jiffies-per-second")]
    fn jiffies_per_second(_cx) -> i64 {
        Ok(1_000_000)
    }
}

fn string_of<'gc>(cx: Ctx<'gc>, text: &OsStr) -> Result<'gc> {
    cx.string(&text.to_string_lossy())
}
