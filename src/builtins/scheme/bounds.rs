//! Checks of indices and ranges, worded alike for strings, vectors and bytevectors.

use std::ops::Range;

use crate::gc::{Error, Result, Tag};

/// The length of a sequence, and what messages call it.
#[derive(Clone, Copy)]
pub struct Bounds {
    len: usize,
    unit: &'static str,
    noun: &'static str,
}

impl Bounds {
    pub fn string(len: usize) -> Self {
        Bounds { len, unit: "character", noun: "string" }
    }

    pub fn vector(len: usize) -> Self {
        Bounds { len, unit: "element", noun: "vector" }
    }

    pub fn bytevector(len: usize) -> Self {
        Bounds { len, unit: "byte", noun: "bytevector" }
    }

    pub fn list(len: usize) -> Self {
        Bounds { len, unit: "element", noun: "list" }
    }

    #[cold]
    pub fn past_the_end<'gc>(self, what: &str, index: usize) -> Error<'gc> {
        let Bounds { len, unit, noun } = self;
        let sequence = match len {
            0 => format!("an empty {noun}"),
            _ => format!("a {len}-{unit} {noun}"),
        };
        Error::new(Tag::Range, format!("{what} {index} is past the end of {sequence}"))
    }

    #[cold]
    pub fn bad_index<'gc>(self, index: usize) -> Error<'gc> {
        let error = self.past_the_end("index", index);
        if index == self.len && index > 0 {
            return error.hint("indices start at 0, so the last is one less than the length");
        }
        error
    }

    #[inline]
    pub fn index<'gc>(self, index: usize) -> Result<'gc, usize> {
        if index < self.len { Ok(index) } else { Err(self.bad_index(index)) }
    }

    /// The part from `start` up to `end`, which default to the whole.
    #[inline]
    pub fn range<'gc>(self, start: Option<usize>, end: Option<usize>) -> Result<'gc, Range<usize>> {
        let range = start.unwrap_or(0)..end.unwrap_or(self.len);
        if range.start <= range.end && range.end <= self.len {
            return Ok(range);
        }
        Err(self.bad_range(range))
    }

    #[cold]
    fn bad_range<'gc>(self, Range { start, end }: Range<usize>) -> Error<'gc> {
        if start > self.len {
            self.past_the_end("start", start)
        } else if end > self.len {
            self.past_the_end("end", end)
        } else {
            Error::new(Tag::Range, format!("start {start} is after end {end}"))
        }
    }

    /// Where `count` items go when they are copied to `at`.
    pub fn target<'gc>(self, at: usize, count: usize) -> Result<'gc, Range<usize>> {
        let room = self.range(Some(at), None)?.len();
        if count > room {
            let noun = self.noun;
            let message =
                format!("the {noun} has room for {room} from index {at}, not for {count}");
            return Err(Error::new(Tag::Range, message));
        }
        Ok(at..at + count)
    }
}
