//! Text to atoms: two lexers in front of one parser.
//!
//! The lexers only cut the text into tokens, and never fail, so the REPL colours and indents with
//! them too. The parser keeps its open brackets on a stack of its own, so data may nest as deep as
//! memory allows. Nothing is recorded for the sake of error messages: `diagnose` reads the text
//! again once there is an error.

mod atom;
mod bombardo;
mod diagnose;
mod header;
mod indentation;
mod labels;
mod parser;
mod scheme;
#[cfg(test)]
mod tests;
mod token;

use std::ops::Range;

use bumpalo::Bump;

pub use atom::{CHARACTER_NAMES, is_bare_symbol};
pub use token::{Token, TokenKind, Tokens};

use crate::gc::{Ctx, Error, Language, Ref, Result, Source, Span, Tag, Value};
use crate::runtime::Positions;
use parser::Parser;

/// Reads one datum after another. It holds no atoms between reads, so a new reader with the same
/// [`offset`](Reader::offset) and `fold_case` goes on where this one stopped.
pub struct Reader<'t, 'gc> {
    input: Input<'t, 'gc>,
    offset: usize,
    /// Whether `#!fold-case` is in force.
    pub fold_case: bool,
    is_incomplete: bool,
    scratch: Bump,
}

/// The text, and what it takes to point into it.
#[derive(Clone, Copy)]
struct Input<'t, 'gc> {
    text: &'t str,
    language: Language,
    source: Option<Ref<'gc, Source>>,
    is_partial: bool,
}

impl<'t, 'gc> Input<'t, 'gc> {
    fn tokens_from(self, offset: usize) -> Tokens<'t> {
        Tokens::new(self.text, self.language).starting_at(offset)
    }

    /// Nowhere, for a place past the four gigabytes that a span can reach.
    fn span(self, range: Range<usize>) -> Span<'gc> {
        let span = |end| Span { source: self.source, start: range.start as u32, end };
        u32::try_from(range.end).map(span).unwrap_or_default()
    }

    #[cold]
    fn error(self, range: Range<usize>, message: impl Into<String>) -> Error<'gc> {
        let mut error = Error::new(Tag::Syntax, message.into());
        error.0.span = self.span(range);
        error
    }
}

impl<'t, 'gc> Reader<'t, 'gc> {
    pub fn new(text: &'t str, language: Language) -> Self {
        let input = Input { text, language, source: None, is_partial: false };
        Reader { input, offset: 0, fold_case: false, is_incomplete: false, scratch: Bump::new() }
    }

    /// Names the source whose text this is, for the spans in errors and positions.
    pub fn with_source(mut self, source: Ref<'gc, Source>) -> Self {
        self.input.source = Some(source);
        self
    }

    pub fn starting_at(mut self, offset: usize) -> Self {
        self.offset = offset;
        self
    }

    /// Says that the text may stop in the middle of a token, so that `12` at its end is incomplete
    /// rather than a number. Text that arrives in whole lines does not need this.
    #[cfg(any(test, fuzzing))]
    pub fn partial(mut self) -> Self {
        self.input.is_partial = true;
        self
    }

    /// Where the next read starts: just after the last datum, or after the form that had an error.
    pub fn offset(&self) -> usize {
        self.offset
    }

    /// Whether the last read failed only because the text ended. If more arrives, read again from
    /// where that read started.
    pub fn is_incomplete(&self) -> bool {
        self.is_incomplete
    }

    /// The next datum and its place, or `None` if only white space and comments are left.
    pub fn read(
        &mut self,
        cx: Ctx<'gc>,
        positions: Option<&mut Positions<'gc>>,
    ) -> Result<'gc, Option<(Value<'gc>, Span<'gc>)>> {
        self.scratch.reset();
        let mut parser = Parser::new(cx, self.input, self.offset, &self.scratch, positions);
        parser.fold_case = self.fold_case;
        let result = parser.datum();
        self.is_incomplete = parser.is_incomplete;
        match &result {
            // The machine may collect and try again.
            Err(error) if error.as_halt().is_some() => return result,
            Err(_) => parser.skip_rest_of_form(),
            Ok(_) => {}
        }
        self.offset = parser.offset();
        if !self.is_incomplete {
            self.fold_case = parser.fold_case;
        }
        result
    }
}
