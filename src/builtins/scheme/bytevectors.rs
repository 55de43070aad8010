//! Bytevectors, and UTF-8.

use std::cell;
use std::ops::Range;

use super::bounds::Bounds;
use super::strings;
use crate::gc::{Argument, Bytevector, Ctx, Error, Ref, Rest, Result, Str, Tag, Value, builtins};

pub type Bytes<'gc> = Ref<'gc, Bytevector>;

pub struct Byte(pub u8);

impl<'gc> Argument<'gc> for Byte {
    #[inline]
    fn from_value(_: Ctx<'gc>, value: Value<'gc>) -> Result<'gc, Self> {
        let byte = value.as_fixnum().and_then(|n| u8::try_from(n).ok());
        byte.map(Byte).ok_or_else(|| Error::expected("an exact integer from 0 to 255", value))
    }
}

builtins! {
    BYTEVECTORS in Scheme;

    /// Tells whether `value` is a bytevector.
    #[builtin("bytevector?")]
    fn is_bytevector(_cx, value: Value<'gc>) -> bool {
        Ok(value.is::<Bytevector>())
    }

    /// Makes a bytevector of `count` bytes, each `fill`, or 0.
    ///
    ///     (make-bytevector 2 7) ; => #u8(7 7)
    #[builtin("make-bytevector")]
    fn make_bytevector(cx, count: usize, fill: Option<Byte>) -> Value<'gc> {
        cx.reserve(count)?;
        Ok(cx.bytevector(vec![fill.map_or(0, |byte| byte.0); count]))
    }

    /// Makes a bytevector of its arguments.
    ///
    ///     (bytevector 1 2 255) ; => #u8(1 2 255)
    #[builtin("bytevector")]
    fn bytevector_of(cx, bytes: Rest<'_, 'gc>) -> Value<'gc> {
        cx.reserve(bytes.len())?;
        let bytes = bytes.typed(cx).map(|byte| byte.map(|Byte(byte)| byte));
        Ok(cx.bytevector(bytes.collect::<Result<_>>()?))
    }

    /// Gives the number of bytes in `bytevector`.
    #[builtin("bytevector-length")]
    fn bytevector_length(_cx, bytevector: Bytes<'gc>) -> usize {
        Ok(bytevector.0.borrow().len())
    }

    /// Gives the byte at `index`, counting from zero.
    ///
    ///     (bytevector-u8-ref #u8(5 6 7) 2) ; => 7
    #[builtin("bytevector-u8-ref")]
    fn bytevector_ref(_cx, bytevector: Bytes<'gc>, index: usize) -> usize {
        let index = bounds(bytevector).index(index)?;
        Ok(bytevector.0.borrow()[index].into())
    }

    /// Replaces the byte at `index`.
    #[builtin("bytevector-u8-set!")]
    fn bytevector_set(_cx, bytevector: Bytes<'gc>, index: usize, byte: Byte) -> () {
        let index = bounds(bytevector).index(index)?;
        bytevector.0.borrow_mut()[index] = byte.0;
        Ok(())
    }

    /// Makes a bytevector of the bytes from `start` up to `end`.
    ///
    ///     (bytevector-copy #u8(5 6 7) 1) ; => #u8(6 7)
    #[builtin("bytevector-copy")]
    fn bytevector_copy(
        cx, bytevector: Bytes<'gc>, start: Option<usize>, end: Option<usize>
    ) -> Value<'gc> {
        copy_of(cx, &part(bytevector, start, end)?)
    }

    /// Copies the bytes of `from` between `start` and `end` into `to`, beginning at index `at`. The
    /// two parts may overlap.
    ///
    ///     (let ((b (bytevector 1 2 3))) (bytevector-copy! b 1 #u8(8 9)) b) ; => #u8(1 8 9)
    #[builtin("bytevector-copy!")]
    fn bytevector_copy_into(
        cx, to: Bytes<'gc>, at: usize, from: Bytes<'gc>, start: Option<usize>, end: Option<usize>
    ) -> () {
        let source = range(from, start, end)?;
        let target = bounds(to).target(at, source.len())?;
        cx.work(source.len() / 64)?;
        if to == from {
            to.0.borrow_mut().copy_within(source, at);
        } else {
            to.0.borrow_mut()[target].copy_from_slice(&from.0.borrow()[source]);
        }
        Ok(())
    }

    /// Joins bytevectors into a new one.
    ///
    ///     (bytevector-append #u8(1) #u8(2 3)) ; => #u8(1 2 3)
    #[builtin("bytevector-append")]
    fn bytevector_append(cx, bytevectors: Rest<'_, 'gc>) -> Value<'gc> {
        let parts: Vec<Bytes> = bytevectors.typed(cx).collect::<Result<_>>()?;
        let len = parts.iter().map(|part| part.0.borrow().len()).sum();
        cx.reserve(len)?;
        let mut joined = Vec::with_capacity(len);
        parts.iter().for_each(|part| joined.extend_from_slice(&part.0.borrow()));
        Ok(cx.bytevector(joined))
    }

    /// Decodes the bytes from `start` up to `end` as UTF-8.
    ///
    ///     (utf8->string #u8(206 187 120)) ; => "λx"
    #[builtin("utf8->string")]
    fn utf8_to_string(
        cx, bytevector: Bytes<'gc>, start: Option<usize>, end: Option<usize>
    ) -> Value<'gc> {
        let bytes = part(bytevector, start, end)?;
        let text = str::from_utf8(&bytes).map_err(|error| {
            let index = start.unwrap_or(0) + error.valid_up_to();
            Error::new(Tag::Range, format!("the bytes at index {index} are not valid UTF-8"))
        })?;
        cx.string(text)
    }

    /// Encodes the characters from `start` up to `end` as UTF-8.
    ///
    ///     (string->utf8 "λx") ; => #u8(206 187 120)
    #[builtin("string->utf8")]
    fn string_to_utf8(
        cx, string: Ref<'gc, Str>, start: Option<usize>, end: Option<usize>
    ) -> Value<'gc> {
        copy_of(cx, strings::part(cx, string, start, end)?.to_str().as_bytes())
    }
}

fn bounds(bytevector: Bytes<'_>) -> Bounds {
    Bounds::bytevector(bytevector.0.borrow().len())
}

pub fn range<'gc>(
    bytevector: Bytes<'gc>,
    start: Option<usize>,
    end: Option<usize>,
) -> Result<'gc, Range<usize>> {
    bounds(bytevector).range(start, end)
}

pub fn part<'gc>(
    bytevector: Bytes<'gc>,
    start: Option<usize>,
    end: Option<usize>,
) -> Result<'gc, cell::Ref<'gc, [u8]>> {
    let range = range(bytevector, start, end)?;
    Ok(cell::Ref::map(bytevector.get().0.borrow(), |bytes| &bytes[range]))
}

pub fn copy_of<'gc>(cx: Ctx<'gc>, bytes: &[u8]) -> Result<'gc> {
    cx.reserve(bytes.len())?;
    Ok(cx.bytevector(bytes.to_vec()))
}
