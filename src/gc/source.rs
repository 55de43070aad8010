//! Source texts and places in them. A text lives as long as any code that came from it.

use std::path::PathBuf;
use std::sync::{Arc, OnceLock};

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
    /// Made on first use, so that a caught error costs the same anywhere in a long text.
    pub marks: OnceLock<Box<[Mark]>>,
}
kind!(Source, "a source text", |this| this.text.len());

impl Source {
    /// A whole text of the user's that is not a file.
    pub fn new(name: &str, text: &str) -> Self {
        let (name, text, marks) = (name.into(), text.into(), OnceLock::new());
        Source { name, text, path: None, bundled: false, lines_before: 0, marks }
    }

    /// Both count from one, and the column counts characters.
    pub fn line_and_column(&self, offset: usize) -> (usize, usize) {
        let before = &self.text.as_bytes()[..self.text.floor_char_boundary(offset)];
        let marks = self.marks.get_or_init(|| {
            let ends = self.text.as_bytes().chunks(MARK_SPACING).scan((1, 1), |mark, chunk| {
                *mark = advance(*mark, chunk);
                Some(*mark)
            });
            std::iter::once((1, 1)).chain(ends).collect()
        });
        let nearest = before.len() / MARK_SPACING;
        let (line, column) = advance(marks[nearest], &before[nearest * MARK_SPACING..]);
        (self.lines_before + line, column)
    }
}

/// The line and column at a multiple of [`MARK_SPACING`] bytes.
type Mark = (usize, usize);
const MARK_SPACING: usize = 128;

fn advance((line, column): Mark, bytes: &[u8]) -> Mark {
    let characters = |bytes: &[u8]| bytes.iter().filter(|&&byte| byte & 0xC0 != 0x80).count();
    match bytes.iter().rposition(|&byte| byte == b'\n') {
        Some(last) => (line + line_ends(bytes), characters(&bytes[last..])),
        None => (line, column + characters(bytes)),
    }
}

pub fn line_ends(text: impl AsRef<[u8]>) -> usize {
    text.as_ref().iter().filter(|&&byte| byte == b'\n').count()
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn marks_agree_with_counting_from_the_start() {
        let text = ["é\n", "", "длинная строка ", "\n\n", "a"].map(|it| it.repeat(128)).concat();
        let source = Source::new("", &text);
        for offset in (0..=text.len()).filter(|&offset| text.is_char_boundary(offset)) {
            let lines: Vec<_> = text[..offset].split('\n').collect();
            let column = lines[lines.len() - 1].chars().count() + 1;
            assert_eq!(source.line_and_column(offset), (lines.len(), column));
        }
    }
}
