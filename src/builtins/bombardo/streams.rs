//! Files read or written a piece at a time.

use std::cell::RefCell;
use std::path::Path;

use gc_arena::Collect;

use super::files::displayed;
use crate::gc::{Ctx, Error, Ref, Result, Step, Tag, Value, builtins, kind};
use crate::io::{self, FilePath, Input, Output, WriteMode};
use crate::runtime::Key;

#[derive(Collect)]
#[collect(require_static)]
struct Stream {
    name: String,
    state: RefCell<State>,
}
kind!(Stream, "a stream", |_this| io::STREAM_BYTES, describe: describe);

enum State {
    Reading(Box<Input>),
    Writing(Output),
    Closed,
}

fn describe(stream: Value<'_>) -> String {
    stream.downcast::<Stream>().map_or_else(String::new, |stream| stream.name.clone())
}

builtins! {
    STREAMS in Bombardo;

    /// Opens a file and gives a stream. `access` is `Read` (the default) or `Write`. `mode` is
    /// `Open` (the default), `Create`, `OpenOrCreate` or `Append`. Each is a symbol or a string.
    #[builtin("fsOpen")]
    fn open(cx, path: FilePath, access: Option<Key<'gc>>, mode: Option<Key<'gc>>) -> Value<'gc> {
        let is_writing = choose(access, &[("Read", false), ("Write", true)], 1)?;
        let mode = choose(mode, &MODES, 2)?;
        let state = RefCell::new(open_state(cx, &path, is_writing, mode)?);
        Ok(cx.alloc(Stream { name: path.display().to_string(), state }).into())
    }

    /// Gives the next char of a stream, or -1 at its end.
    #[builtin("fsRead")]
    fn read_char(cx, stream: Ref<'gc, Stream>) -> Step<'gc> {
        let next = stream.reading(|input| input.read_char(cx))?;
        Ok(io::or_retry(next, |c| c.map_or(Value::small(-1), Value::char)))
    }

    /// Gives the next line of a stream without its end, or `null` if there are no more.
    #[builtin("fsReadline")]
    fn read_line(cx, stream: Ref<'gc, Stream>) -> Step<'gc> {
        let line = stream.reading(|input| input.read_line(cx))?;
        Ok(io::or_retry(line, Option::unwrap_or_default))
    }

    /// Writes the display form of `atom` to a stream.
    #[builtin("fsWrite")]
    fn write(cx, stream: Ref<'gc, Stream>, atom: Value<'gc>) -> () {
        match &mut *stream.state.borrow_mut() {
            State::Writing(output) => output.write(cx, &displayed(cx, atom)?),
            state => Err(stream.refusal(state)),
        }
    }

    /// Passes what has been written to a stream on to its file.
    #[builtin("fsFlush")]
    fn flush(cx, stream: Ref<'gc, Stream>) -> () {
        match &mut *stream.state.borrow_mut() {
            State::Writing(output) => output.flush(cx),
            State::Reading(_) => Ok(()),
            state => Err(stream.refusal(state)),
        }
    }

    /// Flushes a stream and closes it. One that is left open is flushed when it is collected, or
    /// when the program ends.
    #[builtin("fsClose")]
    fn close(cx, stream: Ref<'gc, Stream>) -> () {
        match stream.state.replace(State::Closed) {
            State::Writing(mut output) => output.flush(cx),
            _ => Ok(()),
        }
    }
}

const MODES: [(&str, WriteMode); 4] = [
    ("Open", WriteMode::Open),
    ("Create", WriteMode::Create),
    ("OpenOrCreate", WriteMode::OpenOrCreate),
    ("Append", WriteMode::Append),
];

/// The option that the word at `position` names. The first is the default.
pub(super) fn choose<'gc, T: Copy>(
    word: Option<Key<'gc>>,
    options: &[(&str, T)],
    position: usize,
) -> Result<'gc, T> {
    let Some(Key(word)) = word else { return Ok(options[0].1) };
    let found = options.iter().find(|option| option.0.eq_ignore_ascii_case(word.name()));
    found.map(|option| option.1).ok_or_else(|| {
        let names: Vec<_> = options.iter().map(|option| option.0).collect();
        let noun = format!("one of {}", names.join(", "));
        Error::expected(noun, word.into()).tagged(Tag::Range).argument(position)
    })
}

fn open_state<'gc>(
    cx: Ctx<'gc>,
    path: &Path,
    is_writing: bool,
    mode: WriteMode,
) -> Result<'gc, State> {
    match mode {
        _ if is_writing => return Output::open(cx, path, mode).map(State::Writing),
        WriteMode::OpenOrCreate if !path.exists() => drop(Output::open(cx, path, mode)?),
        WriteMode::Open | WriteMode::OpenOrCreate => {}
        WriteMode::Create | WriteMode::Append => {
            return Err(Error::new(Tag::Range, "the modes Create and Append need Write access"));
        }
    }
    Input::open(cx, path).map(|input| State::Reading(Box::new(input)))
}

impl Stream {
    fn reading<'gc, T>(&self, read: impl FnOnce(&mut Input) -> Result<'gc, T>) -> Result<'gc, T> {
        match &mut *self.state.borrow_mut() {
            State::Reading(input) => read(input),
            state => Err(self.refusal(state)),
        }
    }

    #[cold]
    fn refusal<'gc>(&self, state: &State) -> Error<'gc> {
        let reason = match state {
            State::Reading(_) => "open for reading only",
            State::Writing(_) => "open for writing only",
            State::Closed => "closed",
        };
        Error::new(Tag::Io, format!("{}: the stream is {reason}", self.name))
    }
}
