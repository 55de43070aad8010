//! Tokens, and the scanning that both languages share.

use std::ops::Range;

use super::{atom, bombardo, scheme};
use crate::gc::Language;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TokenKind {
    /// `(`, `[`, `#(` or `#u8(`.
    Open,
    Close,
    Dot,
    /// A backquote, or Scheme's `'`, `,` or `,@`.
    Quote,
    /// `#;`
    DatumComment,
    /// `#0=`
    Label,
    /// `#0#`
    Reference,
    /// `#!fold-case` and the like.
    Directive,
    /// A line or block comment, or a `#!` first line.
    Comment,
    String,
    /// `|two words|`
    BarSymbol,
    Character,
    /// A symbol, or any other run of characters up to a delimiter.
    Word,
    /// A word that has the shape of a number. Only reading it tells for sure.
    Number,
    /// A boolean, or Bombardo's `null`.
    Constant,
    /// This and the next two run to the end of the text.
    UnclosedString,
    UnclosedBarSymbol,
    UnclosedComment,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Token {
    pub kind: TokenKind,
    pub start: usize,
    pub end: usize,
}

impl Token {
    pub fn range(self) -> Range<usize> {
        self.start..self.end
    }
}

/// The tokens of any text, however wrong. What lies between them is white space.
#[derive(Clone)]
pub struct Tokens<'t> {
    text: &'t str,
    language: Language,
    offset: usize,
}

impl<'t> Tokens<'t> {
    pub fn new(text: &'t str, language: Language) -> Self {
        Tokens { text, language, offset: 0 }
    }

    pub fn starting_at(self, offset: usize) -> Self {
        Tokens { offset: self.text.ceil_char_boundary(offset), ..self }
    }

    pub(super) fn offset(&self) -> usize {
        self.offset
    }

    /// The next token, with numbers and constants left as words.
    #[inline(always)]
    pub(super) fn next_raw(&mut self) -> Option<Token> {
        let text = self.text;
        let start = skip_space(text, self.offset);
        self.offset = start;
        let (kind, end) = match text.as_bytes().get(start)? {
            b'(' | b'[' => (TokenKind::Open, start + 1),
            b')' | b']' => (TokenKind::Close, start + 1),
            b';' => (TokenKind::Comment, line_end(text, start)),
            _ if self.language == Language::Scheme => scheme::token(text, start),
            _ => bombardo::token(text, start),
        };
        self.offset = end;
        Some(Token { kind, start, end })
    }
}

impl Iterator for Tokens<'_> {
    type Item = Token;

    fn next(&mut self) -> Option<Token> {
        let mut token = self.next_raw()?;
        let word = &self.text[token.range()];
        if token.kind == TokenKind::Word {
            if atom::constant(word, self.language).is_some() {
                token.kind = TokenKind::Constant;
            } else if looks_like_number(word, self.language) {
                token.kind = TokenKind::Number;
            }
        }
        Some(token)
    }
}

fn looks_like_number(word: &str, language: Language) -> bool {
    let unsigned = word.strip_prefix(['+', '-']).unwrap_or(word);
    let is_numeric = |c: char| c.is_ascii_hexdigit() || "xXi.,/@+-".contains(c);
    match unsigned.as_bytes() {
        [b'0'..=b'9', ..] | [b'.', b'0'..=b'9', ..] => {
            unsigned.chars().all(is_numeric) && !unsigned.ends_with(['+', '-', ','])
        }
        [b'#', prefix, _, ..] => language == Language::Scheme && b"xXbBoOdDeEiI".contains(prefix),
        _ => unsigned.len() < word.len() && matches!(unsigned, "inf.0" | "nan.0"),
    }
}

/// Besides Unicode's white space, which has the no-break spaces, this takes what editors leave
/// unseen in a file: Ctrl-Z, the zero-width space and a stray byte-order mark.
pub(super) const fn is_space(c: char) -> bool {
    c.is_whitespace() || matches!(c, '\u{1a}' | '\u{200b}' | '\u{feff}')
}

fn char_at(text: &str, offset: usize) -> Option<char> {
    text[offset..].chars().next()
}

#[inline(always)]
fn skip_space(text: &str, mut offset: usize) -> usize {
    loop {
        offset += match text.as_bytes().get(offset) {
            Some(b' ' | b'\n') => 1,
            Some(b'!'..=b'~') | None => return offset,
            Some(_) => match char_at(text, offset) {
                Some(c) if is_space(c) => c.len_utf8(),
                _ => return offset,
            },
        };
    }
}

pub(super) fn line_end(text: &str, start: usize) -> usize {
    let rest = &text.as_bytes()[start..];
    start + rest.iter().position(|byte| matches!(byte, b'\n' | b'\r')).unwrap_or(rest.len())
}

/// For each byte, whether a word may stop there.
pub(super) struct Delimiters([bool; 256]);

impl Delimiters {
    /// White space, brackets, `;`, `"` and a language's `own`.
    pub(super) const fn with(own: &[u8]) -> Self {
        let mut stops = [false; 256];
        let mut i = 0;
        while i < 128 {
            let c = i as u8 as char;
            stops[i] = is_space(c) || matches!(c, '(' | ')' | '[' | ']' | ';' | '"');
            i += 1;
        }
        // The first bytes of every other space.
        (stops[0xC2], stops[0xE1], stops[0xE2]) = (true, true, true);
        (stops[0xE3], stops[0xEF]) = (true, true);
        i = 0;
        while i < own.len() {
            stops[own[i] as usize] = true;
            i += 1;
        }
        Delimiters(stops)
    }

    #[inline(always)]
    pub(super) fn word_end(&self, text: &str, mut offset: usize) -> usize {
        while let Some(&byte) = text.as_bytes().get(offset) {
            if self.0[usize::from(byte)]
                && (byte.is_ascii() || char_at(text, offset).is_some_and(is_space))
            {
                break;
            }
            offset += 1;
        }
        offset
    }
}

#[inline(always)]
pub(super) fn word_or_dot(text: &str, start: usize, end: usize) -> (TokenKind, usize) {
    let is_dot = end == start + 1 && text.as_bytes()[start] == b'.';
    (if is_dot { TokenKind::Dot } else { TokenKind::Word }, end)
}

/// A token that runs to the next unescaped copy of the mark at `start`.
#[inline]
pub(super) fn quoted(text: &str, start: usize) -> (TokenKind, usize) {
    let bytes = text.as_bytes();
    let mark = bytes[start];
    let mut offset = start + 1;
    while let Some(&byte) = bytes.get(offset) {
        offset += if byte == b'\\' { 2 } else { 1 };
        if byte == mark {
            return (if mark == b'|' { TokenKind::BarSymbol } else { TokenKind::String }, offset);
        }
    }
    let kind = if mark == b'|' { TokenKind::UnclosedBarSymbol } else { TokenKind::UnclosedString };
    (kind, text.len())
}

/// The `#0=` or `#0#` at `start`, if there is one.
pub(super) fn label(text: &str, start: usize, stops: &Delimiters) -> Option<(TokenKind, usize)> {
    let rest = &text.as_bytes()[start + 1..];
    let digits = rest.iter().take_while(|byte| byte.is_ascii_digit()).count();
    let end = start + digits + 2;
    match rest.get(digits).filter(|_| digits > 0)? {
        b'=' => Some((TokenKind::Label, end)),
        b'#' if stops.word_end(text, end) == end => Some((TokenKind::Reference, end)),
        _ => None,
    }
}
