//! Bombardo's lexer and string escapes.

use super::atom::{Escape, hex_value};
use super::token::{Delimiters, TokenKind, label, line_end, quoted, word_or_dot};

static DELIMITERS: Delimiters = Delimiters::with(b"'");

/// The kind and end of the token at `start`, which is no bracket and no line comment.
#[inline(always)]
pub(super) fn token(text: &str, start: usize) -> (TokenKind, usize) {
    let word = || word_or_dot(text, start, DELIMITERS.word_end(text, start));
    match text.as_bytes()[start] {
        b'"' | b'\'' => quoted(text, start),
        b'`' => (TokenKind::Quote, start + 1),
        b'#' if start == 0 && text.starts_with("#!") => (TokenKind::Comment, line_end(text, 0)),
        b'#' => label(text, start, &DELIMITERS).unwrap_or_else(word),
        _ => word(),
    }
}

/// The escape that `rest` starts with, backslash included.
pub(super) fn escape(rest: &str) -> Escape {
    let simple = |c| Escape::Char(c, 2);
    match rest.as_bytes().get(1) {
        Some(b'n') => simple('\n'),
        Some(b't') => simple('\t'),
        Some(b'r') => simple('\r'),
        Some(b'0') => simple('\0'),
        Some(&byte @ (b'\\' | b'"' | b'\'')) => simple(char::from(byte)),
        _ => utf16_escape(rest).unwrap_or(Escape::Char('\\', 1)),
    }
}

/// As in C#, two `\uXXXX` in a row may be the halves of one character.
fn utf16_escape(rest: &str) -> Option<Escape> {
    const LEN: usize = r"\uXXXX".len();
    let unit = |at: usize| Some(hex_value(rest.get(at..at + LEN)?.strip_prefix(r"\u")?)? as u16);
    let units = std::iter::once(unit(0)?).chain(unit(LEN));
    Some(match char::decode_utf16(units).next()? {
        Ok(c) => Escape::Char(c, c.len_utf16() * LEN),
        Err(_) => Escape::Invalid(LEN, "it is one half of a surrogate pair; write both halves"),
    })
}
