//! What a single token means: a number, a symbol, a string, a character or a constant.

use std::borrow::Cow;

use super::diagnose::{excerpt, starts_with_typographic_quote};
use super::{Input, Token, TokenKind, Tokens, bombardo, scheme};
use crate::gc::{Ctx, Language, Result, Tag, Value};
use crate::number;

/// Scheme's named characters, as they are written.
pub const CHARACTER_NAMES: [(&str, char); 9] = [
    ("alarm", '\u{7}'),
    ("backspace", '\u{8}'),
    ("delete", '\u{7f}'),
    ("escape", '\u{1b}'),
    ("newline", '\n'),
    ("null", '\0'),
    ("return", '\r'),
    ("space", ' '),
    ("tab", '\t'),
];

/// Names from other Schemes, which are read but never written.
const CHARACTER_ALIASES: [(&str, char); 7] = [
    ("altmode", '\u{1b}'),
    ("esc", '\u{1b}'),
    ("linefeed", '\n'),
    ("nul", '\0'),
    ("page", '\u{c}'),
    ("rubout", '\u{7f}'),
    ("vtab", '\u{b}'),
];

/// What a backslash starts, with its length in bytes.
pub(super) enum Escape {
    Char(char, usize),
    Nothing(usize),
    /// With a hint.
    Invalid(usize, &'static str),
}

pub(super) fn hex_value(digits: &str) -> Option<u32> {
    u32::from_str_radix(digits, 16).ok().filter(|_| !digits.starts_with('+'))
}

#[inline]
pub(super) fn constant<'gc>(word: &str, language: Language) -> Option<Value<'gc>> {
    let is = |name: &str| word.eq_ignore_ascii_case(name);
    let (yes, no) = match language {
        Language::Bombardo if word == "null" => return Some(Value::NULL),
        Language::Bombardo => ("true", "false"),
        Language::Scheme => ("#true", "#false"),
    };
    let is_true = is("#t") || is(yes);
    (is_true || is("#f") || is(no)).then_some(Value::bool(is_true))
}

/// The number or constant that `word` spells, if it spells one.
#[inline]
fn literal<'gc>(cx: Ctx<'gc>, word: &str, language: Language) -> Result<'gc, Option<Value<'gc>>> {
    if let Some(value) = constant(word, language) {
        return Ok(Some(value));
    }
    match (word.as_bytes(), language) {
        ([b'0'..=b'9' | b'+' | b'-' | b'.', ..], Language::Bombardo) => {
            number::parse_bombardo(cx, word)
        }
        ([b'0'..=b'9' | b'+' | b'-' | b'.' | b'#', ..], Language::Scheme) => {
            number::parse_scheme(cx, word, 10)
        }
        _ => Ok(None),
    }
}

/// Whether a word that is no literal may be a symbol. Scheme keeps `#` for its own syntax, except
/// in the keywords and internal names of Racket.
#[inline]
fn may_be_symbol(word: &str, language: Language) -> bool {
    match word.as_bytes() {
        [b'#', b':' | b'%', ..] => true,
        [b'#', ..] => language == Language::Bombardo,
        [0x80..=0xFF, ..] => !starts_with_typographic_quote(word),
        _ => true,
    }
}

/// Whether `name`, written as it is, reads back as the symbol of that name.
pub fn is_bare_symbol<'gc>(cx: Ctx<'gc>, name: &str, language: Language) -> Result<'gc, bool> {
    let whole = Token { kind: TokenKind::Word, start: 0, end: name.len() };
    if Tokens::new(name, language).next_raw() != Some(whole) || !may_be_symbol(name, language) {
        return Ok(false);
    }
    match literal(cx, name, language) {
        Err(error) if error.as_halt().is_some() => Err(error),
        found => Ok(matches!(found, Ok(None))),
    }
}

impl<'t, 'gc> Input<'t, 'gc> {
    #[inline]
    pub(super) fn word(self, cx: Ctx<'gc>, token: Token, fold_case: bool) -> Result<'gc> {
        let word = &self.text[token.range()];
        match literal(cx, word, self.language) {
            Ok(Some(value)) => Ok(value),
            Ok(None) if !may_be_symbol(word, self.language) => Err(self.bad_word(token)),
            Ok(None) if fold_case => {
                cx.reserve(word.len())?;
                let upper = word.chars().flat_map(char::to_uppercase);
                symbol(cx, &upper.flat_map(char::to_lowercase).collect::<String>())
            }
            Ok(None) => symbol(cx, word),
            Err(error) if error.as_halt().is_some() => Err(error),
            Err(error) => Err(error.tagged(Tag::Syntax).at(self.span(token.range()))),
        }
    }

    pub(super) fn string(self, cx: Ctx<'gc>, token: Token) -> Result<'gc> {
        match self.unescape(cx, token)? {
            Cow::Borrowed(text) => cx.string(text),
            Cow::Owned(text) => cx.owned_string(text),
        }
    }

    pub(super) fn bar_symbol(self, cx: Ctx<'gc>, token: Token) -> Result<'gc> {
        symbol(cx, &self.unescape(cx, token)?)
    }

    /// The text between a token's quote marks.
    fn unescape(self, cx: Ctx<'gc>, token: Token) -> Result<'gc, Cow<'t, str>> {
        let end = token.end - 1;
        let mut rest = &self.text[token.start + 1..end];
        if !rest.contains('\\') {
            return Ok(Cow::Borrowed(rest));
        }
        cx.reserve(rest.len())?;
        let mut text = String::with_capacity(rest.len());
        while let Some(backslash) = rest.find('\\') {
            text.push_str(&rest[..backslash]);
            rest = &rest[backslash..];
            let escape = match self.language {
                Language::Bombardo => bombardo::escape(rest),
                Language::Scheme => scheme::escape(rest),
            };
            rest = match escape {
                Escape::Char(c, len) => {
                    text.push(c);
                    &rest[len..]
                }
                Escape::Nothing(len) => &rest[len..],
                Escape::Invalid(len, hint) => {
                    let start = end - rest.len();
                    let message = format!("invalid escape `{}`", excerpt(&rest[..len]));
                    return Err(self.error(start..start + len, message).hint(hint));
                }
            };
        }
        Ok(Cow::Owned(text + rest))
    }

    pub(super) fn character(self, token: Token) -> Result<'gc> {
        let name = &self.text[token.start + 2..token.end];
        let named = || {
            let mut names = CHARACTER_NAMES.iter().chain(&CHARACTER_ALIASES);
            names.find(|entry| entry.0.eq_ignore_ascii_case(name)).map(|entry| entry.1)
        };
        let coded = || char::from_u32(hex_value(name.strip_prefix(['x', 'X', 'u', 'U'])?)?);
        let found = name.parse().ok().or_else(named).or_else(coded);
        found.map(Value::char).ok_or_else(|| self.bad_character(token))
    }
}

#[inline]
fn symbol<'gc>(cx: Ctx<'gc>, name: &str) -> Result<'gc> {
    cx.reserve(name.len())?;
    Ok(cx.symbol(name).into())
}
