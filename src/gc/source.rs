//! Source texts and places in them. A text lives as long as any code that came from it.

use std::path::PathBuf;
use std::sync::Arc;

use gc_arena::Collect;

use super::{Ref, kind};

#[derive(Clone, Collect)]
#[collect(require_static)]
pub struct Source {
    /// What reports call it: a path as the user gave it, or a word such as `<repl>`.
    pub name: Arc<str>,
    /// Decoded, with `\n` line ends.
    pub text: Arc<str>,
    /// The file, if it is one.
    pub path: Option<PathBuf>,
    /// Built into the binary, and so left out of traces.
    pub bundled: bool,
    /// The lines that come before the text, if it is a piece of a stream.
    pub lines_before: usize,
}
kind!(Source, "a source text", |this| this.text.len());

impl Source {
    /// A whole text of the user's that is not a file.
    pub fn new(name: &str, text: &str) -> Self {
        Source { name: name.into(), text: text.into(), path: None, bundled: false, lines_before: 0 }
    }

    /// Both count from one, and the column counts characters.
    pub fn line_and_column(&self, offset: usize) -> (usize, usize) {
        let before = &self.text[..self.text.floor_char_boundary(offset)];
        let line = before.rsplit('\n').next().unwrap_or_default();
        (self.lines_before + line_ends(before) + 1, line.chars().count() + 1)
    }
}

pub fn line_ends(text: &str) -> usize {
    text.bytes().filter(|&byte| byte == b'\n').count()
}

/// A range of bytes. The default is nowhere.
#[derive(Clone, Copy, Default, PartialEq, Collect)]
#[collect(no_drop)]
pub struct Span<'gc> {
    pub source: Option<Ref<'gc, Source>>,
    pub start: u32,
    pub end: u32,
}

impl Span<'_> {
    /// This span, unless it is nowhere.
    pub fn or(self, fallback: Self) -> Self {
        if self.source.is_some() { self } else { fallback }
    }

    pub fn is_in_user_code(self) -> bool {
        self.source.is_some_and(|source| !source.bundled)
    }
}
