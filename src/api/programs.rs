//! What a command line needs besides running files: programs on standard input, and syntax checks.

use std::path::Path;

use super::interpreter::run_source;
use super::{Interpreter, Result, Value};
use crate::gc::{self, Ctx, Language, Ref, Source};
use crate::lang::scheme::Header;
use crate::reader::Reader;
use crate::{io, threads};

fn input_source<'gc>(cx: Ctx<'gc>) -> gc::Result<'gc, Ref<'gc, Source>> {
    let text = io::with_stdin(cx, |input| input.read_to_end(cx))?;
    io::host_source(cx, "<stdin>", &text)
}

fn read_all<'gc>(
    cx: Ctx<'gc>,
    source: Ref<'gc, Source>,
    language: Language,
) -> gc::Result<'gc, ()> {
    let start = if language == Language::Scheme { Header::of(source)?.end } else { 0 };
    let mut reader =
        Reader::new(&source.get().text, language).with_source(source).starting_at(start);
    while reader.read(cx, None)?.is_some() {}
    Ok(())
}

impl Interpreter {
    /// Reads the interpreter's input to its end, and runs that as a program.
    pub fn run_input(&mut self) -> Result<Value> {
        let (language, echo) = (self.language, self.echo);
        self.run_step(|cx| run_source(cx, language, input_source(cx)?, echo))
    }

    /// Reads a file in the current language without running it, and gives its first syntax error.
    pub fn check_file(&mut self, path: impl AsRef<Path>) -> Result<()> {
        let language = self.language;
        self.attempt(|cx| {
            let source = io::source(cx, &mut io::Input::open_for_host(cx, path.as_ref())?)?;
            read_all(cx, source, language)
        })
    }

    /// Like [`check_file`](Self::check_file), for the interpreter's input.
    pub fn check_input(&mut self) -> Result<()> {
        let language = self.language;
        self.attempt(|cx| read_all(cx, input_source(cx)?, language))
    }

    /// Stops the script's worker threads, as dropping the interpreter would.
    pub fn stop_workers(&mut self) {
        self.enter(threads::stop_workers);
    }
}
