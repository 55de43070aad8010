//! Strings, indexed by Unicode scalar in constant time, and bytevectors.

use std::borrow::Cow;
use std::cell::{self, RefCell};
use std::cmp::Ordering;
use std::ops::Range;

use compact_str::CompactString;
use gc_arena::Collect;

use super::{Ctx, Ref, Result, Value, kind};

/// One byte a character while all of them are ASCII, and four otherwise. Mutation can leave a
/// `Wide` text that is all ASCII, so equal texts may differ in form.
#[derive(Clone)]
pub enum Text {
    Ascii(CompactString),
    Wide(Box<[char]>),
}

pub(super) fn spilled_bytes(text: &CompactString) -> usize {
    if text.is_heap_allocated() { text.capacity() } else { 0 }
}

impl Text {
    #[inline]
    pub fn len(&self) -> usize {
        match self {
            Text::Ascii(text) => text.len(),
            Text::Wide(chars) => chars.len(),
        }
    }

    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    #[inline]
    pub fn get(&self, index: usize) -> Option<char> {
        match self {
            Text::Ascii(text) => text.as_bytes().get(index).map(|&byte| char::from(byte)),
            Text::Wide(chars) => chars.get(index).copied(),
        }
    }

    pub fn chars(&self) -> impl DoubleEndedIterator<Item = char> + Clone {
        let (bytes, chars): (&[u8], &[char]) = match self {
            Text::Ascii(text) => (text.as_bytes(), &[]),
            Text::Wide(chars) => (&[], chars),
        };
        bytes.iter().map(|&byte| char::from(byte)).chain(chars.iter().copied())
    }

    #[inline]
    pub fn utf8_len(&self) -> usize {
        match self {
            Text::Ascii(text) => text.len(),
            Text::Wide(chars) => chars.iter().map(|c| c.len_utf8()).sum(),
        }
    }

    /// The text as UTF-8, which is free for ASCII.
    #[inline]
    pub fn to_str(&self) -> Cow<'_, str> {
        match self {
            Text::Ascii(text) => Cow::Borrowed(text),
            Text::Wide(chars) => {
                let mut text = String::with_capacity(self.utf8_len());
                text.extend(chars);
                Cow::Owned(text)
            }
        }
    }

    /// The caller has checked `range`.
    pub fn slice(&self, range: Range<usize>) -> Text {
        match self {
            Text::Ascii(text) => Text::Ascii(text[range].into()),
            Text::Wide(chars) => Text::from(&chars[range]),
        }
    }

    pub fn bytes(&self) -> usize {
        match self {
            Text::Ascii(text) => spilled_bytes(text),
            Text::Wide(chars) => size_of_val(&**chars),
        }
    }
}

impl From<&str> for Text {
    fn from(text: &str) -> Self {
        if text.is_ascii() {
            return Text::Ascii(text.into());
        }
        let mut chars = Vec::with_capacity(text.chars().count());
        chars.extend(text.chars());
        Text::Wide(chars.into())
    }
}

impl From<&[char]> for Text {
    fn from(chars: &[char]) -> Self {
        if chars.iter().all(char::is_ascii) {
            Text::Ascii(chars.iter().collect())
        } else {
            Text::Wide(chars.into())
        }
    }
}

impl Ord for Text {
    fn cmp(&self, other: &Self) -> Ordering {
        match (self, other) {
            (Text::Ascii(a), Text::Ascii(b)) => a.cmp(b),
            (Text::Wide(a), Text::Wide(b)) => a.cmp(b),
            _ => self.chars().cmp(other.chars()),
        }
    }
}

impl PartialOrd for Text {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Text {
    fn eq(&self, other: &Self) -> bool {
        self.len() == other.len() && self.cmp(other).is_eq()
    }
}

impl Eq for Text {}

/// A string of either language. Only Scheme has procedures that change one.
#[derive(Collect)]
#[collect(require_static)]
pub struct Str(RefCell<Text>);
kind!(Str, "a string", |this| this.text().bytes());

impl Str {
    #[inline]
    pub fn text(&self) -> cell::Ref<'_, Text> {
        self.0.borrow()
    }
}

impl<'gc> Ref<'gc, Str> {
    /// Replaces a character; the caller has checked `index`.
    pub fn set(self, cx: Ctx<'gc>, index: usize, c: char) -> Result<'gc, ()> {
        if !c.is_ascii() && matches!(*self.text(), Text::Ascii(_)) {
            cx.reserve(self.text().len() * size_of::<char>())?;
            let wide = Text::Wide(self.text().chars().collect());
            self.resize(cx, || self.get().0.replace(wide));
        }
        match &mut *self.get().0.borrow_mut() {
            Text::Ascii(text) => text.replace_range(index..=index, c.encode_utf8(&mut [0; 4])),
            Text::Wide(chars) => chars[index] = c,
        }
        Ok(())
    }
}

#[derive(Collect)]
#[collect(require_static)]
pub struct Bytevector(pub RefCell<Box<[u8]>>);
kind!(Bytevector, "a bytevector", |this| this.0.borrow().len());

impl<'gc> Ctx<'gc> {
    /// A string that is short, or whose size the caller has reserved.
    pub fn text(self, text: impl Into<Text>) -> Value<'gc> {
        self.alloc(Str(RefCell::new(text.into()))).into()
    }

    /// A string of any size, within the memory limit.
    pub fn string(self, text: &str) -> Result<'gc, Value<'gc>> {
        if text.is_ascii() {
            self.reserve(text.len())?;
            return Ok(self.text(Text::Ascii(text.into())));
        }
        self.reserve(text.chars().count() * size_of::<char>())?;
        Ok(self.text(text))
    }

    /// Like [`Ctx::string`], but keeps the buffer of an ASCII text.
    pub fn owned_string(self, mut text: String) -> Result<'gc, Value<'gc>> {
        if text.len() < 256 {
            return self.string(&text);
        }
        if !text.is_ascii() {
            self.reserve_beside(text.capacity(), text.chars().count() * size_of::<char>())?;
            return Ok(self.text(&*text));
        }
        self.reserve(text.len())?;
        text.shrink_to_fit();
        Ok(self.text(Text::Ascii(text.into())))
    }

    /// The caller has reserved the bytes.
    pub fn bytevector(self, bytes: Vec<u8>) -> Value<'gc> {
        self.alloc(Bytevector(RefCell::new(bytes.into()))).into()
    }
}
