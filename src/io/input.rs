//! A source of text or bytes: a file, a pipe or the console.
//!
//! A read that gives `Pending`, or fails for want of memory, has consumed nothing, so the built-in
//! can simply be called again. A regular file is never `Pending`.

use std::fs::{self, File};
use std::io::{ErrorKind, Read};
use std::path::{Path, PathBuf};
use std::task::Poll::{self, Pending, Ready};
use std::time::Instant;

use super::decode::{Decoder, Supply};
use super::feed::Feed;
use super::{CHUNK, attempt, file_error, flush};
use crate::gc::{Action, Ctx, Error, Result, Step, Value, line_ends};
use crate::runtime::Capability;

/// A buffer that grows exists twice as it moves, beside the smaller ones that it has left behind.
const BUFFER_COPIES: usize = 3;

enum Origin {
    File(File),
    Feed(Feed),
}

pub struct Input {
    path: PathBuf,
    origin: Origin,
    is_exhausted: bool,
    /// Read but not decoded, from `bytes_start` on.
    bytes: Vec<u8>,
    bytes_start: usize,
    pub(super) decoder: Decoder,
    /// Decoded but not consumed, from `start` on.
    text: String,
    start: usize,
    /// Where the last whole line of `text` ends.
    lines_end: usize,
    /// How many lines have ended before the place `counted` in `text`.
    lines_counted: usize,
    counted: usize,
}

/// The value that `Ready` holds, or else the step that waits for it.
pub fn or_retry<'gc, T>(poll: Poll<T>, value: impl FnOnce(T) -> Value<'gc>) -> Step<'gc> {
    match poll {
        Ready(result) => Step::done(value(result)),
        Pending => Action::Retry.into(),
    }
}

impl Input {
    fn new(path: &Path, origin: Origin) -> Self {
        Input {
            path: path.to_owned(),
            origin,
            is_exhausted: false,
            bytes: Vec::new(),
            bytes_start: 0,
            decoder: Decoder::default(),
            text: String::new(),
            start: 0,
            lines_end: 0,
            lines_counted: 0,
            counted: 0,
        }
    }

    pub(super) fn fed(path: &Path, feed: Feed) -> Self {
        Self::new(path, Origin::Feed(feed))
    }

    /// Opens a file, if the script may.
    pub fn open<'gc>(cx: Ctx<'gc>, path: &Path) -> Result<'gc, Self> {
        Capability::Files.require(cx)?;
        Self::open_for_host(cx, path)
    }

    /// Opens a file that the host has named, which the sandbox does not forbid.
    pub fn open_for_host<'gc>(cx: Ctx<'gc>, path: &Path) -> Result<'gc, Self> {
        let metadata = attempt(path, fs::metadata(path))?;
        if metadata.is_dir() {
            return Err(file_error(path, &ErrorKind::IsADirectory.into()));
        }
        cx.work(64)?;
        if metadata.is_file() {
            return Ok(Self::new(path, Origin::File(attempt(path, File::open(path))?)));
        }
        let device = path.to_owned();
        Ok(Self::fed(path, Feed::new(move || Ok(Box::new(File::open(device)?)))))
    }

    pub fn path(&self) -> &Path {
        &self.path
    }

    /// Whether a read that is `Pending` has only to wait for the helper thread, not for a writer.
    pub fn is_stocked(&self) -> bool {
        matches!(&self.origin, Origin::Feed(feed) if feed.is_stocked())
    }

    pub(super) fn release(&mut self) {
        if let Origin::Feed(feed) = &self.origin {
            feed.release();
            self.is_exhausted &= !feed.is_terminal();
        }
    }

    /// Reads some more bytes, or finds that there are none. The more is `held` already, the more it
    /// asks for, so that a reader who starts again after each call still takes linear time.
    fn fetch<'gc>(&mut self, cx: Ctx<'gc>, held: usize) -> Result<'gc, Poll<()>> {
        self.bytes.drain(..std::mem::take(&mut self.bytes_start));
        let count = match &mut self.origin {
            Origin::File(file) => {
                self.bytes.reserve(CHUNK);
                attempt(&self.path, file.take(CHUNK as u64).read_to_end(&mut self.bytes))?
            }
            Origin::Feed(feed) => {
                let wanted = if held < CHUNK { 1 } else { held / 4 };
                let taken = feed.take(&mut self.bytes, wanted, &cx.heap().signal);
                match attempt(&self.path, taken)? {
                    Ready(count) => count,
                    Pending => return flush(cx).map(|()| Pending),
                }
            }
        };
        self.is_exhausted = count == 0;
        cx.work(count / 16).map(Ready)
    }

    fn decode<'gc>(&mut self, cx: Ctx<'gc>) -> Result<'gc, ()> {
        self.bytes.drain(..std::mem::take(&mut self.bytes_start));
        let supply = match self.origin {
            _ if self.is_exhausted => Supply::Ended,
            Origin::File(_) => Supply::Ready,
            Origin::Feed(_) => Supply::Slow,
        };
        let before = self.text.len();
        let decoded = self.decoder.decode(cx, &self.path, &mut self.bytes, supply, &mut self.text);
        if let Some(last) = self.text[before..].rfind('\n') {
            self.lines_end = before + last + 1;
        }
        decoded
    }

    /// How many whole lines have been consumed, of an input that is not a regular file.
    pub fn lines_consumed(&mut self) -> usize {
        if let Origin::Feed(_) = self.origin {
            self.lines_counted += line_ends(&self.text[self.counted..self.start]);
            self.counted = self.start;
        }
        self.lines_counted
    }

    fn drop_consumed(&mut self) {
        self.lines_consumed();
        self.text.drain(..self.start);
        self.lines_end = self.lines_end.saturating_sub(self.start);
        (self.start, self.counted) = (0, 0);
    }

    /// Decodes some more text, or reaches the end.
    fn advance<'gc>(&mut self, cx: Ctx<'gc>) -> Result<'gc, Poll<()>> {
        if self.start > 0 {
            self.drop_consumed();
            self.text.shrink_to(2 * (self.text.len() + CHUNK));
        }
        let held = self.text.len();
        cx.reserve_beside(BUFFER_COPIES * held, 0)?;
        if self.bytes.len() > self.bytes_start {
            self.decode(cx)?;
        }
        while self.text.len() == held && !self.is_ended() {
            if !self.is_exhausted && self.fetch(cx, held)?.is_pending() {
                return Ok(Pending);
            }
            self.decode(cx)?;
        }
        Ok(Ready(()))
    }

    fn advance_until<'gc>(
        &mut self,
        cx: Ctx<'gc>,
        mut is_enough: impl FnMut(&Self) -> bool,
    ) -> Result<'gc, Poll<()>> {
        while !is_enough(self) && !self.is_ended() {
            if self.advance(cx)?.is_pending() {
                return Ok(Pending);
            }
        }
        Ok(Ready(()))
    }

    /// Whether [`Input::text`] is all that is left.
    pub fn is_ended(&self) -> bool {
        self.is_exhausted && self.bytes.len() == self.bytes_start
    }

    /// The text so far that is not consumed. Until the end it has whole lines only, so that no token
    /// is cut in two.
    pub fn text(&self) -> &str {
        let end = if self.is_ended() { self.text.len() } else { self.lines_end.max(self.start) };
        &self.text[self.start..end]
    }

    /// Makes [`Input::text`] longer, or reaches the end.
    pub fn more<'gc>(&mut self, cx: Ctx<'gc>) -> Result<'gc, Poll<()>> {
        let held = self.text().len();
        let wanted = if let Origin::File(_) = self.origin { 2 * held } else { held };
        self.advance_until(cx, |input| input.text().len() > wanted)
    }

    /// Takes `len` bytes off the front of [`Input::text`].
    pub fn consume(&mut self, cx: Ctx<'_>, len: usize) {
        cx.note_effect();
        self.start += len;
    }

    /// The next character, or `None` at the end.
    #[inline]
    pub fn peek_char<'gc>(&mut self, cx: Ctx<'gc>) -> Result<'gc, Poll<Option<char>>> {
        let arrived = self.advance_until(cx, |input| input.start < input.text.len())?;
        Ok(arrived.map(|()| self.text[self.start..].chars().next()))
    }

    #[inline]
    pub fn read_char<'gc>(&mut self, cx: Ctx<'gc>) -> Result<'gc, Poll<Option<char>>> {
        let next = self.peek_char(cx)?;
        if let Ready(Some(c)) = next {
            self.consume(cx, c.len_utf8());
        }
        Ok(next)
    }

    /// The next line as a string, without its end; or `None` at the end of input.
    pub fn read_line<'gc>(&mut self, cx: Ctx<'gc>) -> Result<'gc, Poll<Option<Value<'gc>>>> {
        if self.advance_until(cx, |input| input.lines_end > input.start)?.is_pending() {
            return Ok(Pending);
        }
        let Some(line) = self.text().split_inclusive('\n').next() else { return Ok(Ready(None)) };
        let string = self.copy(cx, line.strip_suffix('\n').unwrap_or(line))?;
        self.consume(cx, line.len());
        Ok(Ready(Some(string)))
    }

    /// A string of the next `count` characters, or of those that are left; `None` if none are.
    pub fn read_string<'gc>(
        &mut self,
        cx: Ctx<'gc>,
        count: usize,
    ) -> Result<'gc, Poll<Option<Value<'gc>>>> {
        let (mut len, mut missing) = (0, count);
        let arrived = self.advance_until(cx, |input| {
            for c in input.text[input.start + len..].chars().take(missing) {
                len += c.len_utf8();
                missing -= 1;
            }
            missing == 0
        })?;
        if arrived.is_pending() {
            return Ok(Pending);
        }
        if len == 0 && count > 0 {
            return Ok(Ready(None));
        }
        let string = self.copy(cx, &self.text[self.start..][..len])?;
        self.consume(cx, len);
        Ok(Ready(Some(string)))
    }

    fn copy<'gc>(&self, cx: Ctx<'gc>, part: &str) -> Result<'gc> {
        cx.reserve_beside(self.text.len(), part.len())?;
        cx.string(part)
    }

    /// The next `count` bytes, or those that are left, without consuming them.
    pub fn peek_bytes<'gc>(&mut self, cx: Ctx<'gc>, count: usize) -> Result<'gc, Poll<&[u8]>> {
        if self.start < self.text.len() {
            self.bytes.splice(..self.bytes_start, self.text.drain(self.start..).as_str().bytes());
            (self.bytes_start, self.lines_end) = (0, 0);
        }
        while self.bytes.len() - self.bytes_start < count && !self.is_exhausted {
            let held = self.bytes.len() - self.bytes_start;
            cx.reserve_beside(BUFFER_COPIES * held, 0)?;
            if self.fetch(cx, held)?.is_pending() {
                return Ok(Pending);
            }
        }
        let bytes = &self.bytes[self.bytes_start..];
        Ok(Ready(&bytes[..count.min(bytes.len())]))
    }

    /// Takes bytes that [`Input::peek_bytes`] has shown.
    pub fn consume_bytes(&mut self, cx: Ctx<'_>, count: usize) {
        cx.note_effect();
        self.bytes_start += count;
    }

    /// Reads on to learn the encoding, dropping the text. With `is_thorough` it goes as far as the
    /// first character outside ASCII; else it looks only at the start.
    pub(super) fn probe<'gc>(&mut self, cx: Ctx<'gc>, is_thorough: bool) -> Result<'gc, ()> {
        while self.advance(cx)?.is_ready() && !self.is_ended() {
            if !is_thorough || self.decoder.encoding().is_some() {
                break;
            }
            self.start = self.text.len();
        }
        Ok(())
    }

    /// All the text that is left. It waits for a pipe, though not past the deadline or an interrupt.
    pub fn read_to_end<'gc>(&mut self, cx: Ctx<'gc>) -> Result<'gc, String> {
        match &self.origin {
            Origin::File(file) => {
                let len = file.metadata().map_or(0, |metadata| metadata.len());
                let len = usize::try_from(len).unwrap_or(usize::MAX);
                cx.reserve(len.saturating_mul(BUFFER_COPIES))?;
                // If the system refuses this much at once, the buffer grows as the text comes.
                _ = self.text.try_reserve_exact(len.saturating_add(2 * CHUNK));
            }
            // What a pipe has given cannot be read a second time.
            Origin::Feed(_) => cx.note_effect(),
        }
        while self.advance_until(cx, |_| false)?.is_pending() {
            let deadline = cx.heap().deadline.get();
            cx.heap()
                .signal
                .wait(deadline.map(|end| end.saturating_duration_since(Instant::now())));
            cx.check_interrupt().map_err(Error::halt)?;
        }
        self.drop_consumed();
        self.lines_end = 0;
        Ok(std::mem::take(&mut self.text))
    }
}
