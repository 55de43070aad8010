//! Cutting input into entries, and taking the forms of an entry one by one.

use std::task::Poll;
use std::time::{Duration, Instant};

use super::commands;
use crate::api;
use crate::eval::Engine;
use crate::gc::{Argument, Ctx, Language, Ref, Result, Source, Span, Step, Value};
use crate::io;
use crate::lang::{bombardo, scheme};
use crate::reader::{Reader, TokenKind, Tokens};
use crate::runtime::Positions;

pub struct Entry {
    source: api::Value,
    pub offset: usize,
    pub is_finished: bool,
}

impl Entry {
    pub fn new(cx: Ctx<'_>, source: Source) -> Self {
        let source = api::Value::root(cx, cx.alloc(source).into());
        Entry { source, offset: 0, is_finished: false }
    }

    fn source<'gc>(&self, cx: Ctx<'gc>) -> Result<'gc, Ref<'gc, Source>> {
        Argument::from_value(cx, self.source.atom(cx)?)
    }

    /// The text that has not been read.
    pub fn rest<'gc>(&self, cx: Ctx<'gc>) -> Result<'gc, &'gc str> {
        Ok(&self.source(cx)?.get().text[self.offset..])
    }

    pub fn read<'gc>(
        &mut self,
        cx: Ctx<'gc>,
        language: Language,
        positions: Option<&mut Positions<'gc>>,
    ) -> Result<'gc, Option<(Value<'gc>, Span<'gc>)>> {
        let source = self.source(cx)?;
        let mut reader =
            Reader::new(&source.get().text, language).with_source(source).starting_at(self.offset);
        let fold_case = cx.service::<FoldCase>();
        reader.fold_case = fold_case.0.get() && language == Language::Scheme;
        let form = reader.read(cx, positions);
        fold_case.0.set(reader.fold_case);
        self.is_finished = reader.offset() <= self.offset || reader.is_incomplete();
        self.offset = reader.offset();
        form
    }

    /// With no form left, the value is unspecified.
    pub fn evaluate_next<'gc>(
        &mut self,
        cx: Ctx<'gc>,
        language: Language,
    ) -> Result<'gc, Step<'gc>> {
        let mut positions = Positions::default();
        let Some((form, span)) = self.read(cx, language, Some(&mut positions))? else {
            self.is_finished = true;
            return Ok(Step::done(Value::UNSPECIFIED));
        };
        let top_level = api::top_level(cx, language);
        match language {
            Language::Bombardo => {
                bombardo::evaluate_top_level(cx, form, Some(&positions), span, top_level)
            }
            Language::Scheme => scheme::eval(cx, form, Some(&positions), span, top_level),
        }
    }
}

/// A service: whether `#!fold-case` has been entered.
#[derive(Default)]
struct FoldCase(std::cell::Cell<bool>);

/// The length of the first entry of `lines`, if all of it is there. It ends with the first line at
/// whose end no form is open.
fn first_entry(cx: Ctx<'_>, lines: &str, language: Language) -> Option<usize> {
    let mut offset = 0;
    let mut end = 0;
    loop {
        if offset >= end {
            end = lines[offset..].find('\n').map_or(lines.len(), |length| offset + length + 1);
        }
        let mut rest = Tokens::new(&lines[..end], language).starting_at(offset);
        if rest.all(|token| token.kind == TokenKind::Comment)
            || (offset == 0 && commands::takes_plain_text(&lines[..end]))
        {
            return Some(end);
        }
        let mut reader = Reader::new(lines, language).starting_at(offset);
        let is_last = matches!(reader.read(cx, None), Ok(None));
        if reader.is_incomplete() {
            return None;
        }
        if is_last || reader.offset() <= offset {
            return Some(end);
        }
        offset = reader.offset();
    }
}

/// Whether more text could finish a form. It reads on a heap of its own, so any thread may ask.
pub fn is_unfinished(text: &str, language: Language) -> bool {
    Engine::default().enter(|cx| {
        cx.heap().memory_limit.set(256 << 20);
        cx.heap().deadline.set(Some(Instant::now() + Duration::from_secs(1)));
        let mut rest = text;
        while let Some(length) = first_entry(cx, rest, language).filter(|&length| length > 0) {
            rest = &rest[length..];
        }
        !rest.is_empty()
    })
}

/// Takes the next entry from standard input, and leaves what follows for the program to read.
pub fn take_from_input<'gc>(cx: Ctx<'gc>, language: Language) -> Result<'gc, Poll<Option<Source>>> {
    io::with_stdin(cx, |input| {
        let lines_before = input.lines_consumed();
        loop {
            let text = input.text();
            let lines = &text[..text.rfind('\n').map_or(0, |end| end + 1)];
            let length = first_entry(cx, lines, language).filter(|&length| length > 0);
            if let Some(length) = length.or(input.is_ended().then_some(text.len())) {
                let entry = (length > 0)
                    .then(|| Source { lines_before, ..Source::new("<stdin>", &text[..length]) });
                input.consume(cx, length);
                return Ok(Poll::Ready(entry));
            }
            if input.more(cx)?.is_pending() {
                return Ok(Poll::Pending);
            }
        }
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_real_brackets_leave_an_entry_open() {
        for text in ["", "(f \"(\")", "#\\( ; (", "(f))", "#|(|# 1\n2", ":load a(b"] {
            assert!(!is_unfinished(text, Language::Scheme), "{text}");
        }
        for text in ["(f \")\"", "(f #\\)", "1\n(f ; )", "'", "#| a", "\"a\nb", ":draw (a"] {
            assert!(is_unfinished(text, Language::Scheme), "{text}");
        }
    }
}
