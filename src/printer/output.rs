//! The text being printed, and the limits on it.

use super::Style;
use crate::gc::{Ctx, Language, Result};

pub(super) struct Output<'o, 'gc> {
    pub cx: Ctx<'gc>,
    pub language: Language,
    pub style: Style,
    pub text: &'o mut String,
    /// Set for a brief text, which is bounded by this in place of the interpreter's limits: it
    /// describes errors, running out of a limit among them.
    pub max_chars: Option<usize>,
}

impl<'o, 'gc> Output<'o, 'gc> {
    pub fn new(cx: Ctx<'gc>, language: Language, style: Style, text: &'o mut String) -> Self {
        Output { cx, language, style, text, max_chars: None }
    }

    /// Whether a brief text surely has more characters than will be shown.
    #[inline]
    pub fn is_full(&self) -> bool {
        self.max_chars.is_some_and(|max| self.text.len() / size_of::<char>() > max)
    }

    /// How many characters or elements of one object are worth looking at.
    pub fn most_items(&self) -> usize {
        self.max_chars.map_or(usize::MAX, |max| max.saturating_add(1))
    }

    #[inline]
    pub fn work(&self) -> Result<'gc, ()> {
        if self.max_chars.is_some() { Ok(()) } else { self.cx.work(1) }
    }

    /// Checks that there is memory for the text so far and `bytes` more.
    pub fn reserve(&self, bytes: usize) -> Result<'gc, ()> {
        if self.max_chars.is_some() {
            return Ok(());
        }
        self.cx.reserve(if bytes < 1024 { bytes } else { bytes + self.text.capacity() })
    }

    /// Makes room for `bytes` more. The old buffer and the new one count together, since the
    /// allocator may not give the old one back at once.
    #[inline]
    pub fn room(&mut self, bytes: usize) -> Result<'gc, ()> {
        let (len, capacity) = (self.text.len(), self.text.capacity());
        if capacity - len < bytes {
            let grown = (len + bytes).max(2 * capacity);
            self.reserve(grown)?;
            self.text.reserve_exact(grown - len);
        }
        Ok(())
    }

    /// Appends text of any length.
    #[inline]
    pub fn put(&mut self, text: &str) -> Result<'gc, ()> {
        let enough = self.most_items().saturating_mul(size_of::<char>());
        let text = &text[..text.floor_char_boundary(enough)];
        self.room(text.len())?;
        self.text.push_str(text);
        Ok(())
    }

    #[inline]
    pub fn put_char(&mut self, c: char) -> Result<'gc, ()> {
        self.room(c.len_utf8())?;
        self.text.push(c);
        Ok(())
    }

    /// Starts the form of an object that cannot be read back, which ends with `>`.
    pub fn open_object(&mut self, kind: &str) -> Result<'gc, ()> {
        self.put(if self.language == Language::Scheme { "#<" } else { "<" })?;
        self.put(kind)
    }
}
