//! The reader's error messages.

use std::borrow::Cow;
use std::ops::Range;

use super::atom::CHARACTER_NAMES;
use super::token::is_space;
use super::{Input, Token, TokenKind};
use crate::gc::{Error, Language, line_ends};

const EXCERPT_CHARS: usize = 40;
const BACKQUOTE_HINT: &str =
    "in Bombardo ' opens a string; to quote a symbol or a list, use a backquote: `x";

pub(super) fn starts_with_typographic_quote(word: &str) -> bool {
    word.starts_with(['“', '”', '„', '‟', '«', '»', '‘', '’', '‚', '‛'])
}

/// A token as a message shows it.
pub(super) fn excerpt(text: &str) -> Cow<'_, str> {
    match text.char_indices().nth(EXCERPT_CHARS) {
        Some((end, _)) => Cow::Owned(format!("{}…", &text[..end])),
        None => Cow::Borrowed(text),
    }
}

fn closer(open: &str) -> char {
    if open == "[" { ']' } else { ')' }
}

impl<'t, 'gc> Input<'t, 'gc> {
    fn token_at(self, start: usize) -> Token {
        self.tokens_from(start).next_raw().expect("the parser has seen a token here")
    }

    fn spelling(self, token: Token) -> Cow<'t, str> {
        excerpt(&self.text[token.range()])
    }

    fn line(self, offset: usize) -> usize {
        self.source.map_or(0, |source| source.lines_before) + line_ends(&self.text[..offset]) + 1
    }

    /// The text has ended inside the form at `form`, whose innermost open bracket is at `bracket`.
    #[cold]
    pub(super) fn unclosed(self, form: usize, bracket: usize) -> Error<'gc> {
        let open = self.token_at(bracket);
        let spelling = self.spelling(open);
        let error = self
            .error(open.range(), format!("unclosed bracket: this `{spelling}` is never closed"))
            .hint(format!("the text ends where a `{}` is still needed", closer(&spelling)));
        self.explain_brackets(error, form..self.text.len())
    }

    #[cold]
    pub(super) fn mismatch(self, form: usize, bracket: usize, close: Token) -> Error<'gc> {
        let open = self.token_at(bracket);
        let (opened, closed) = (self.spelling(open), self.spelling(close));
        let line = self.line(bracket);
        let message =
            format!("mismatched bracket: `{closed}` cannot close the `{opened}` on line {line}");
        let caption = format!("opened here, and needs a `{}`", closer(&opened));
        let error = self.error(close.range(), message).label(self.span(open.range()), caption);
        self.explain_brackets(error, form..close.start)
    }

    #[cold]
    pub(super) fn stray_close(self, close: Token) -> Error<'gc> {
        let message = format!("unexpected `{}`: no bracket is open", self.spelling(close));
        let error = self.error(close.range(), message);
        let Some((first, last)) = self.closed_early(close) else { return error };
        let caption = format!("this already closes the `(` on line {}", self.line(first.start));
        let error = error.label(self.span(last.range()), caption);
        match self.runaway_string(first.start..close.start) {
            Some(string) => self.blame_string(error, string),
            None => error.hint("remove the extra bracket, or add the opening one that is missing"),
        }
    }

    /// Adds the likeliest reason why the brackets in `form` do not match.
    fn explain_brackets(self, mut error: Error<'gc>, form: Range<usize>) -> Error<'gc> {
        if let Some(string) = self.runaway_string(form.clone()) {
            return self.blame_string(error, string);
        }
        let Some(missing) = self.missing_close(form.start, form.end) else { return error };
        let opened = self.spelling(missing.open);
        let open = self.span(missing.open.range());
        if open != error.0.span && error.0.labels.iter().all(|label| label.0 != open) {
            error = error.label(open, "the lines below are indented as if this were closed");
        }
        let last_char = self.text.floor_char_boundary(missing.after.end - 1)..missing.after.end;
        let caption = format!("a `{}` is probably missing after this", closer(&opened));
        error.label(self.span(last_char), caption).hint(format!(
            "going by the indentation, the `{opened}` on line {} should be closed on line {}",
            self.line(missing.open.start),
            self.line(missing.after.end),
        ))
    }

    /// The first string in `range` whose closing mark looks more like an opening one.
    fn runaway_string(self, range: Range<usize>) -> Option<Token> {
        let tokens = self.tokens_from(range.start).take_while(|token| token.end <= range.end);
        tokens.filter(|token| token.kind == TokenKind::String).find(|token| {
            let text = &self.text[token.range()];
            let touches_next = |c: char| !is_space(c) && !matches!(c, ')' | ']' | ';');
            (text.starts_with('\'') || text.contains('\n'))
                && self.text[token.end..].starts_with(touches_next)
        })
    }

    fn string_hint(self, start: usize) -> &'static str {
        match self.text.as_bytes()[start] {
            b'\'' => BACKQUOTE_HINT,
            _ => r#"end it with `"`; a quote mark inside a string is written `\"`"#,
        }
    }

    fn blame_string(self, error: Error<'gc>, string: Token) -> Error<'gc> {
        let caption = "a string starts here, and takes in the code after it";
        let mark = self.span(string.start..string.start + 1);
        error.label(mark, caption).hint(self.string_hint(string.start))
    }

    /// The text has ended inside `token`, in the form at `form`.
    #[cold]
    pub(super) fn unclosed_token(self, form: usize, token: Token) -> Error<'gc> {
        let mark = |start: usize| start..start + 1;
        match token.kind {
            TokenKind::UnclosedComment => self
                .error(token.start..token.start + 2, "unclosed comment: this `#|` is never closed")
                .hint("end it with `|#`; each `#|` inside it needs one too"),
            TokenKind::UnclosedBarSymbol => self
                .error(mark(token.start), "unclosed symbol: this `|` is never closed")
                .hint(r"bars enclose a symbol, as in `|two words|`; a bar alone is `|\||`"),
            _ => {
                let start = self.runaway_string(form..token.start).unwrap_or(token).start;
                let error = self
                    .error(mark(start), "unclosed string: this quote mark is never closed")
                    .hint(self.string_hint(start));
                let rest = &self.text[start..];
                let line = &rest[..rest.find('\n').unwrap_or(rest.len())];
                if line.contains(['”', '“', '»']) {
                    error.hint(r#"a typographic quote does not end a string; use a plain `"`"#)
                } else if start == token.start {
                    error
                } else {
                    error.label(self.span(mark(token.start)), "that leaves this one without a pair")
                }
            }
        }
    }

    /// Nothing follows the quote mark, label or `#;` at `prefix`.
    #[cold]
    pub(super) fn missing_datum(self, prefix: usize) -> Error<'gc> {
        let token = self.token_at(prefix);
        let message = match token.kind {
            TokenKind::Quote => "nothing follows this quote mark".to_owned(),
            _ => format!("nothing follows `{}`", self.spelling(token)),
        };
        self.error(token.range(), message)
    }

    #[cold]
    pub(super) fn bad_dot(self, range: Range<usize>, message: &str) -> Error<'gc> {
        self.error(range, message).hint("a dot comes before the tail of a list, as in `(a b . c)`")
    }

    #[cold]
    pub(super) fn unknown_label(self, token: Token) -> Error<'gc> {
        let number = excerpt(&self.text[token.start + 1..token.end - 1]);
        self.error(token.range(), format!("`#{number}#` refers to no label"))
            .hint(format!("`#{number}=` must come before it, in the same outermost datum"))
    }

    #[cold]
    pub(super) fn bad_character(self, token: Token) -> Error<'gc> {
        let name = &self.text[token.start + 2..token.end];
        let is_near = |known: &&str| name.len() < 16 && strsim::osa_distance(known, name) <= 2;
        let hint = match CHARACTER_NAMES.iter().map(|entry| entry.0).find(is_near) {
            Some(known) if name.len() > 2 => format!(r"did you mean `#\{known}`?"),
            _ => r"a character is written as `#\a`, `#\space` or `#\x41`".to_owned(),
        };
        self.error(token.range(), format!("unknown character `{}`", self.spelling(token)))
            .hint(hint)
    }

    /// A word that is neither a literal nor a symbol.
    #[cold]
    pub(super) fn bad_word(self, token: Token) -> Error<'gc> {
        let word = self.spelling(token);
        if starts_with_typographic_quote(&word) {
            return self.typographic_quote(token.start);
        }
        let (problem, hint) = match word.as_bytes() {
            b"#lang" => ("misplaced", "a `#lang` line must come first in its file"),
            [_, b'!', ..] => ("unknown directive", "there are `#!fold-case` and `#!no-fold-case`"),
            [_, b'<', ..] => {
                ("unreadable object", "this is how an object prints; it cannot be read")
            }
            [_, b'\'' | b'.', ..] => ("unsupported syntax", "macros use `syntax-rules`"),
            [_, b'/', ..] => ("unknown syntax", r"a character takes a backslash, as in `#\a`"),
            [_, radix, ..] if b"xXbBoOdDeEiI".contains(radix) => {
                ("invalid number", "a prefix is followed by digits of its radix, as in `#xFF`")
            }
            _ => ("unknown syntax", "a comment starts with `;`, and such a symbol needs `|bars|`"),
        };
        self.error(token.range(), format!("{problem} `{word}`")).hint(hint)
    }

    fn typographic_quote(self, start: usize) -> Error<'gc> {
        let range = start..self.text.ceil_char_boundary(start + 1);
        let quote = &self.text[range.clone()];
        let plain = match self.language {
            _ if !"‘’‚‛".contains(quote) => r#"a plain double quote (")"#,
            Language::Scheme => "a plain apostrophe (')",
            Language::Bombardo => {
                "a plain apostrophe (') for a string, or a backquote (`) to quote"
            }
        };
        self.error(range, format!("typographic quote {quote} in place of a plain one"))
            .hint(format!("word processors and web pages put these in; replace it with {plain}"))
    }
}
