//! Scheme's lexer and string escapes.

use super::atom::{Escape, hex_value};
use super::token::{Delimiters, TokenKind, label, line_end, quoted, word_or_dot};

static DELIMITERS: Delimiters = Delimiters::with(b"|");

/// The kind and end of the token at `start`, which is no bracket and no line comment.
#[inline(always)]
pub(super) fn token(text: &str, start: usize) -> (TokenKind, usize) {
    match text.as_bytes()[start] {
        b'"' | b'|' => quoted(text, start),
        b',' if text[start..].starts_with(",@") => (TokenKind::Quote, start + 2),
        b'\'' | b'`' | b',' => (TokenKind::Quote, start + 1),
        b'#' => hash_token(text, start),
        _ => word_or_dot(text, start, word_end(text, start)),
    }
}

/// A word may hold a quote mark, as `x'` does, but in `(eq? x'())` the mark goes with the list.
#[inline(always)]
fn word_end(text: &str, start: usize) -> usize {
    let end = DELIMITERS.word_end(text, start);
    end - usize::from(text.as_bytes()[end - 1..].starts_with(b"'("))
}

fn hash_token(text: &str, start: usize) -> (TokenKind, usize) {
    let word = || (TokenKind::Word, word_end(text, start));
    match text.as_bytes()[start + 1..] {
        [b'(', ..] => (TokenKind::Open, start + 2),
        [b'u' | b'U', b'8', b'(', ..] => (TokenKind::Open, start + 4),
        [b';', ..] => (TokenKind::DatumComment, start + 2),
        [b'|', ..] => block_comment(text, start),
        [b'\\', ..] => (TokenKind::Character, character_end(text, start + 2)),
        [b'!', b'/' | b' ', ..] if start == 0 => (TokenKind::Comment, line_end(text, 0)),
        [b'!', ..] => (TokenKind::Directive, word_end(text, start)),
        _ => label(text, start, &DELIMITERS).unwrap_or_else(word),
    }
}

/// Only a letter or a digit can start a character's name, so `#\(` needs no delimiter after it.
fn character_end(text: &str, name: usize) -> usize {
    match text[name..].chars().next() {
        Some(first) if first.is_alphanumeric() => word_end(text, name),
        first => name + first.map_or(0, char::len_utf8),
    }
}

fn block_comment(text: &str, start: usize) -> (TokenKind, usize) {
    let (mut offset, mut depth) = (start + 2, 1_usize);
    while depth > 0 {
        (offset, depth) = match text.as_bytes()[offset..] {
            [b'|', b'#', ..] => (offset + 2, depth - 1),
            [b'#', b'|', ..] => (offset + 2, depth + 1),
            [_, ..] => (offset + 1, depth),
            [] => return (TokenKind::UnclosedComment, offset),
        };
    }
    (TokenKind::Comment, offset)
}

/// The escape that `rest` starts with, backslash included.
pub(super) fn escape(rest: &str) -> Escape {
    let simple = |c| Escape::Char(c, 2);
    match rest[1..].chars().next() {
        Some('a') => simple('\u{7}'),
        Some('b') => simple('\u{8}'),
        Some('t') => simple('\t'),
        Some('n') => simple('\n'),
        Some('r') => simple('\r'),
        Some('e') => simple('\u{1b}'),
        Some(c @ ('\\' | '"' | '\'' | '|')) => simple(c),
        Some('x' | 'X') => hex_escape(rest),
        other => line_continuation(rest).unwrap_or_else(|| {
            let len = 1 + other.map_or(0, char::len_utf8);
            Escape::Invalid(len, r"for a backslash itself, write two: `\\`")
        }),
    }
}

fn hex_escape(rest: &str) -> Escape {
    let end = 2 + rest[2..].bytes().take_while(u8::is_ascii_hexdigit).count();
    if !rest[end..].starts_with(';') {
        return Escape::Invalid(end, r"a character's code ends with a semicolon, as in `\x41;`");
    }
    match hex_value(&rest[2..end]).and_then(char::from_u32) {
        Some(c) => Escape::Char(c, end + 1),
        None => Escape::Invalid(end + 1, "no Unicode character has this code"),
    }
}

/// A backslash at the end of a line joins it to the next, without the blanks on either side.
fn line_continuation(rest: &str) -> Option<Escape> {
    const BLANKS: [char; 2] = [' ', '\t'];
    let end = rest[1..].trim_start_matches(BLANKS);
    let next_line = end.strip_prefix("\r\n").or_else(|| end.strip_prefix(['\n', '\r']))?;
    Some(Escape::Nothing(rest.len() - next_line.trim_start_matches(BLANKS).len()))
}
