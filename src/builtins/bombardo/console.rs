//! The console and the environment.

use crate::gc::{Ctx, Language, Ref, Rest, Result, Step, Str, Value, builtins};
use crate::io;
use crate::printer::{self, Style};
use crate::runtime::Capability;

builtins! {
    CONSOLE in Bombardo;

    /// Writes the display form of each atom, with nothing between them, and ends the line.
    #[builtin("print")]
    fn print(cx, atoms: Rest<'_, 'gc>) -> () {
        let mut line = String::with_capacity(64);
        atoms.iter().try_for_each(|&atom| display(cx, atom, &mut line))?;
        line.push('\n');
        io::write_out(cx, &line)
    }

    /// Gives a line of standard input without its end, or `null` at the end of input. Timers run
    /// while it waits.
    #[builtin("read")]
    fn read(cx) -> Step<'gc> {
        let line = io::with_stdin(cx, |input| input.read_line(cx))?;
        Ok(io::or_retry(line, Option::unwrap_or_default))
    }

    /// Gives the value of an environment variable, or `null` if it is not set.
    ///
    ///     (getEnv "NO_SUCH_VARIABLE") ; => null
    #[builtin("getEnv")]
    fn get_env(cx, name: Ref<'gc, Str>) -> Option<String> {
        Capability::Environment.require(cx)?;
        let value = std::env::var_os(&*name.text().to_str());
        Ok(value.map(|value| value.to_string_lossy().into_owned()))
    }
}

pub(super) fn display<'gc>(cx: Ctx<'gc>, atom: Value<'gc>, text: &mut String) -> Result<'gc, ()> {
    printer::print(cx, atom, Language::Bombardo, Style::Display, text)
}
