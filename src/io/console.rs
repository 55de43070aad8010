//! Standard output, standard error and standard input, which a host can replace.
//!
//! Workers share their parent's console, buffer included, so output appears in the order in which
//! it was written and none of it is lost when a worker is stopped.

use std::collections::HashSet;
use std::io::{self, ErrorKind, IsTerminal, Read, Write};
use std::path::Path;
use std::sync::{Arc, Mutex};

use super::feed::Feed;
use super::{CHUNK, Input, file_error, lock};
use crate::gc::{Ctx, Error, Halt, Result};

const INPUT_NAME: &str = "standard input";

/// A service. Its clones are the same console.
#[derive(Clone, Default)]
pub struct Console {
    outputs: Arc<Mutex<Outputs>>,
    /// The process's own is set up on first use.
    input: Arc<Mutex<Option<Input>>>,
}

#[derive(Clone, Copy)]
pub enum Channel {
    Output,
    Error,
}

impl Channel {
    /// Opening these paths would bypass the buffer, and replace the file if output is redirected.
    pub(super) fn named(path: &Path) -> Option<Self> {
        match path.to_str()? {
            "/dev/stdout" | "/dev/fd/1" | "/proc/self/fd/1" => Some(Channel::Output),
            "/dev/stderr" | "/dev/fd/2" | "/proc/self/fd/2" => Some(Channel::Error),
            _ => None,
        }
    }
}

struct Outputs {
    output: Box<dyn Write + Send>,
    error: Box<dyn Write + Send>,
    buffer: Vec<u8>,
    flushes_lines: bool,
    is_mid_line: bool,
    notes: HashSet<String>,
}

impl Default for Outputs {
    fn default() -> Self {
        Outputs {
            output: Box::new(io::stdout()),
            error: Box::new(io::stderr()),
            buffer: Vec::new(),
            flushes_lines: io::stdout().is_terminal(),
            is_mid_line: false,
            notes: HashSet::new(),
        }
    }
}

impl Outputs {
    #[inline]
    fn write(&mut self, channel: Channel, bytes: &[u8]) -> io::Result<()> {
        let Some(&last) = bytes.last() else { return Ok(()) };
        self.is_mid_line = last != b'\n';
        if let Channel::Error = channel {
            let flushed = self.flush();
            return self.error.write_all(bytes).and_then(|()| self.error.flush()).and(flushed);
        }
        if bytes.len() >= CHUNK {
            self.flush()?;
            return self.output.write_all(bytes).and_then(|()| self.output.flush());
        }
        if self.buffer.len() + bytes.len() > CHUNK {
            self.flush()?;
        }
        self.buffer.extend_from_slice(bytes);
        if self.flushes_lines && bytes.contains(&b'\n') {
            return self.flush();
        }
        Ok(())
    }

    /// What cannot be written stays in the buffer, so the last flush of a run reports its loss.
    fn flush(&mut self) -> io::Result<()> {
        if self.buffer.is_empty() {
            return Ok(());
        }
        while !self.buffer.is_empty() {
            match self.output.write(&self.buffer) {
                Ok(0) => return Err(ErrorKind::WriteZero.into()),
                Ok(count) => _ = self.buffer.drain(..count),
                Err(error) if error.kind() == ErrorKind::Interrupted => {}
                Err(error) => return Err(error),
            }
        }
        self.output.flush()
    }
}

impl Drop for Outputs {
    fn drop(&mut self) {
        // Nobody is left to tell of a failure.
        _ = self.flush();
    }
}

impl Console {
    /// Replaces standard output. With `flushes_lines`, each line is passed on as soon as it ends.
    pub fn set_output(&self, output: Box<dyn Write + Send>, flushes_lines: bool) {
        let mut outputs = lock(&self.outputs);
        _ = outputs.flush();
        outputs.output = output;
        outputs.flushes_lines = flushes_lines;
    }

    pub fn set_error(&self, error: Box<dyn Write + Send>) {
        lock(&self.outputs).error = error;
    }

    pub fn set_input(&self, input: Box<dyn Read + Send>) {
        *lock(&self.input) = Some(Input::fed(INPUT_NAME.as_ref(), Feed::new(|| Ok(input))));
    }

    /// Whether the last output left a line unfinished. The caller is taken to finish it.
    pub fn take_unfinished_line(&self) -> bool {
        std::mem::take(&mut lock(&self.outputs).is_mid_line)
    }

    /// Gives the terminal back to a line editor: withdraws a read that an interrupt left waiting,
    /// and forgets a typed end of input.
    pub fn release_input(&self) {
        if let Some(input) = &mut *lock(&self.input) {
            input.release();
        }
    }

    /// Says something on standard error, unless it has been said before.
    pub fn note(&self, note: String) {
        let mut outputs = lock(&self.outputs);
        if !outputs.notes.contains(&note) {
            // A note that cannot be shown is no reason to stop reading.
            _ = outputs.write(Channel::Error, format!("note: {note}\n").as_bytes());
            outputs.notes.insert(note);
        }
    }
}

#[cold]
fn output_error<'gc>(channel: Channel, error: &io::Error) -> Error<'gc> {
    match (error.kind(), channel) {
        (ErrorKind::BrokenPipe, _) => Error::halt(Halt::OutputClosed),
        (_, Channel::Output) => file_error("standard output".as_ref(), error),
        (_, Channel::Error) => file_error("standard error".as_ref(), error),
    }
}

#[inline]
pub fn write<'gc>(cx: Ctx<'gc>, channel: Channel, bytes: &[u8]) -> Result<'gc, ()> {
    cx.work(bytes.len() / 16)?;
    cx.note_effect();
    let written = lock(&cx.service::<Console>().outputs).write(channel, bytes);
    written.map_err(|error| output_error(channel, &error))
}

pub fn write_out<'gc>(cx: Ctx<'gc>, text: &str) -> Result<'gc, ()> {
    write(cx, Channel::Output, text.as_bytes())
}

/// Writes at once, after whatever standard output has in its buffer.
pub fn write_err<'gc>(cx: Ctx<'gc>, text: &str) -> Result<'gc, ()> {
    write(cx, Channel::Error, text.as_bytes())
}

pub fn flush<'gc>(cx: Ctx<'gc>) -> Result<'gc, ()> {
    let flushed = lock(&cx.service::<Console>().outputs).flush();
    flushed.map_err(|error| output_error(Channel::Output, &error))
}

/// Lends out standard input.
pub fn with_stdin<T>(cx: Ctx<'_>, read: impl FnOnce(&mut Input) -> T) -> T {
    let console = cx.service::<Console>();
    let mut input = lock(&console.input);
    read(input.get_or_insert_with(|| Input::fed(INPUT_NAME.as_ref(), Feed::stdin())))
}
