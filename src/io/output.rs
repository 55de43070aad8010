//! Files open for writing.
//!
//! New files are UTF-8 with `\n`. Text added to an existing file takes that file's encoding and line
//! ends. A stream is flushed when it is dropped, and a failure then is kept for [`flush_streams`].

use std::borrow::Cow;
use std::cell::RefCell;
use std::fs::{File, OpenOptions};
use std::io::{self, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};
use std::rc::{Rc, Weak};

use encoding_rs::{EncoderResult, Encoding, UTF_8, UTF_16BE, UTF_16LE};

use super::console::{self, Channel};
use super::{CHUNK, Input, attempt, file_error};
use crate::gc::{Ctx, Error, Result, Tag};
use crate::runtime::Capability;

#[derive(Clone, Copy, PartialEq)]
pub enum WriteMode {
    /// Writes over the start of a file that must exist.
    Open,
    /// Likewise, but makes the file if there is none.
    OpenOrCreate,
    /// Makes the file, or empties it.
    Create,
    Append,
}

pub struct Output {
    path: PathBuf,
    target: Target,
    /// `None` while the file is not known to hold anything but ASCII.
    encoding: Option<&'static Encoding>,
    line_end: &'static str,
}

enum Target {
    Console(Channel),
    File(Rc<RefCell<Buffered>>),
}

struct Buffered {
    path: PathBuf,
    file: File,
    buffer: Vec<u8>,
    streams: Rc<Streams>,
}

/// A service.
#[derive(Default)]
struct Streams {
    open: RefCell<Vec<Weak<RefCell<Buffered>>>>,
    /// The first failure to flush a stream that was dropped.
    lost: RefCell<Option<(PathBuf, io::Error)>>,
}

impl Buffered {
    fn flush(&mut self) -> io::Result<()> {
        let written = self.file.write_all(&self.buffer);
        self.buffer.clear();
        written
    }

    fn write(&mut self, bytes: &[u8]) -> io::Result<()> {
        if self.buffer.len() + bytes.len() > CHUNK {
            self.flush()?;
        }
        if bytes.len() > CHUNK {
            return self.file.write_all(bytes);
        }
        self.buffer.extend_from_slice(bytes);
        Ok(())
    }

    fn flush_unattended(&mut self) {
        if let Err(error) = self.flush() {
            self.streams.lost.borrow_mut().get_or_insert((self.path.clone(), error));
        }
    }
}

impl Drop for Buffered {
    fn drop(&mut self) {
        self.flush_unattended();
    }
}

/// Flushes every stream that is still open. It fails if that, or the flush of a stream that was
/// collected earlier, has lost any output.
pub fn flush_streams<'gc>(cx: Ctx<'gc>) -> Result<'gc, ()> {
    let streams = cx.service::<Streams>();
    for stream in streams.open.borrow().iter().filter_map(Weak::upgrade) {
        stream.borrow_mut().flush_unattended();
    }
    streams.lost.take().map_or(Ok(()), |(path, error)| Err(file_error(&path, &error)))
}

impl Output {
    /// Opens a file, if the script may.
    pub fn open<'gc>(cx: Ctx<'gc>, path: &Path, mode: WriteMode) -> Result<'gc, Self> {
        Capability::Files.require(cx)?;
        let plain =
            |target| Output { path: path.into(), target, encoding: Some(UTF_8), line_end: "\n" };
        if let Some(channel) = Channel::named(path) {
            return Ok(plain(Target::Console(channel)));
        }
        let has_text = path.metadata().is_ok_and(|file| file.is_file() && file.len() > 0);
        let existing = if has_text && mode != WriteMode::Create {
            let mut input = Input::open(cx, path)?;
            input.probe(cx, false)?;
            Some(input.decoder)
        } else {
            None
        };

        let mut options = OpenOptions::new();
        options.write(true).create(mode != WriteMode::Open);
        options.truncate(mode == WriteMode::Create).append(mode == WriteMode::Append);
        let mut file = open_patiently(cx, path, &options)?;
        if let Some(existing) = &existing {
            attempt(path, file.seek(SeekFrom::Start(existing.mark_len as u64)))?;
        }
        let mut output = plain(Target::File(register(cx, path, file)));
        if let Some(existing) = existing {
            output.encoding = existing.encoding();
            output.line_end = existing.line_end.unwrap_or("\n");
        }
        Ok(output)
    }

    pub fn path(&self) -> &Path {
        &self.path
    }

    /// Writes all of `text`, or none of it if the file's encoding lacks one of its characters.
    pub fn write<'gc>(&mut self, cx: Ctx<'gc>, text: &str) -> Result<'gc, ()> {
        if self.encoding.is_none() && !text.is_ascii() {
            let mut input = Input::open(cx, &self.path)?;
            input.probe(cx, true)?;
            self.encoding = Some(input.decoder.encoding().unwrap_or(UTF_8));
        }
        let encoding = self.encoding.unwrap_or(UTF_8);
        if encoding == UTF_8 && self.line_end == "\n" {
            return self.write_bytes(cx, text.as_bytes());
        }
        cx.reserve(text.len().saturating_mul(6))?;
        let text = match self.line_end {
            "\n" => Cow::Borrowed(text),
            line_end => Cow::Owned(text.replace("\r\n", "\n").replace('\n', line_end)),
        };
        let bytes = encode(&text, encoding).map_err(|c| {
            let (path, name) = (self.path.display(), encoding.name());
            Error::new(Tag::Io, format!("{path}: the file is in {name}, which has no {c:?}"))
                .hint("rewrite the file first, which makes it UTF-8")
        })?;
        self.write_bytes(cx, &bytes)
    }

    pub fn write_bytes<'gc>(&mut self, cx: Ctx<'gc>, bytes: &[u8]) -> Result<'gc, ()> {
        match &self.target {
            Target::Console(channel) => console::write(cx, *channel, bytes),
            Target::File(file) => {
                cx.work(bytes.len() / 16)?;
                cx.note_effect();
                attempt(&self.path, file.borrow_mut().write(bytes))
            }
        }
    }

    /// To close a stream, flush it and drop it.
    pub fn flush<'gc>(&mut self, cx: Ctx<'gc>) -> Result<'gc, ()> {
        match &self.target {
            Target::Console(_) => console::flush(cx),
            Target::File(file) => attempt(&self.path, file.borrow_mut().flush()),
        }
    }
}

/// Opening a named pipe waits for a reader, but not past the deadline or an interrupt.
#[cfg(unix)]
fn open_patiently<'gc>(cx: Ctx<'gc>, path: &Path, options: &OpenOptions) -> Result<'gc, File> {
    use rustix::fs::{OFlags, fcntl_setfl};
    use rustix::io::Errno;
    use std::os::unix::fs::{FileTypeExt, OpenOptionsExt};

    if !path.metadata().is_ok_and(|metadata| metadata.file_type().is_fifo()) {
        return attempt(path, options.open(path));
    }
    loop {
        match options.clone().custom_flags(OFlags::NONBLOCK.bits().cast_signed()).open(path) {
            Err(error) if Errno::from_io_error(&error) == Some(Errno::NXIO) => {
                cx.heap().signal.wait(Some(std::time::Duration::from_millis(10)));
                cx.check_interrupt().map_err(Error::halt)?;
            }
            opened => {
                let file = attempt(path, opened)?;
                attempt(path, fcntl_setfl(&file, OFlags::empty()).map_err(Into::into))?;
                return Ok(file);
            }
        }
    }
}

#[cfg(not(unix))]
fn open_patiently<'gc>(_: Ctx<'gc>, path: &Path, options: &OpenOptions) -> Result<'gc, File> {
    attempt(path, options.open(path))
}

fn register(cx: Ctx<'_>, path: &Path, file: File) -> Rc<RefCell<Buffered>> {
    let streams = cx.service::<Streams>();
    let buffered =
        Buffered { path: path.into(), file, buffer: Vec::new(), streams: streams.clone() };
    let buffered = Rc::new(RefCell::new(buffered));
    let mut open = streams.open.borrow_mut();
    if open.len() == open.capacity() {
        open.retain(|stream| stream.strong_count() > 0);
        let room = open.len();
        open.reserve(room);
    }
    open.push(Rc::downgrade(&buffered));
    buffered
}

/// Fails with the first character that the encoding lacks.
fn encode(text: &str, encoding: &'static Encoding) -> std::result::Result<Vec<u8>, char> {
    if encoding == UTF_16LE || encoding == UTF_16BE {
        let bytes = if encoding == UTF_16LE { u16::to_le_bytes } else { u16::to_be_bytes };
        return Ok(text.encode_utf16().flat_map(bytes).collect());
    }
    let mut encoder = encoding.new_encoder();
    let room = encoder.max_buffer_length_from_utf8_without_replacement(text.len());
    let mut bytes = Vec::with_capacity(room.expect("the text is in memory"));
    match encoder.encode_from_utf8_to_vec_without_replacement(text, &mut bytes, true).0 {
        EncoderResult::Unmappable(c) => Err(c),
        _ => Ok(bytes),
    }
}

/// Adds all of `text` to a file, or leaves the file as it was.
pub fn append_text<'gc>(cx: Ctx<'gc>, path: &Path, text: &str) -> Result<'gc, ()> {
    let mut output = Output::open(cx, path, WriteMode::Append)?;
    let Target::File(buffered) = &output.target else { return output.write(cx, text) };
    let buffered = buffered.clone();
    let before = attempt(path, buffered.borrow().file.metadata())?;
    let effects = cx.heap().effects.get();
    output.write(cx, text).and_then(|()| output.flush(cx)).inspect_err(|_| {
        if before.is_file() && cx.heap().effects.get() != effects {
            // The failure to write is the one worth reporting.
            _ = buffered.borrow().file.set_len(before.len());
        }
    })
}
