//! Printing atoms that have no parts.

use super::Style;
use super::output::Output;
use crate::gc::{Argument, Bytevector, Error, Language, Result, Str, Text, Value};
use crate::number::{self, Integer, Number, Real};
use crate::reader::{CHARACTER_NAMES, is_bare_symbol};
use crate::runtime::{RecordType, procedure_name};

/// Enough for any number that fits a word.
const NUMBER_BYTES: usize = 32;
/// Even the first digits of a larger number take too long to find for a brief text.
const BRIEF_BITS: usize = 1 << 15;

#[cold]
pub(super) fn unreadable(value: Value<'_>) -> Error<'_> {
    Error::expected("data that reads back the same", value)
}

/// A record type's name, without the angle brackets that it customarily has.
pub(super) fn type_name<'gc>(record_type: &RecordType<'gc>) -> &'gc str {
    let name = record_type.name.name();
    name.strip_prefix('<').and_then(|rest| rest.strip_suffix('>')).unwrap_or(name)
}

/// Whether a character is better written as its code.
fn is_invisible(c: char) -> bool {
    c.is_control() || matches!(c, '\u{2028}' | '\u{2029}' | '\u{feff}')
}

/// Whether another Scheme might not take `name` for a symbol, though this one does.
fn is_unportable(name: &str) -> bool {
    let starts_like =
        |number: &str| name.get(1..6).is_some_and(|it| it.eq_ignore_ascii_case(number));
    name.contains(|c| c == '\\' || is_invisible(c))
        || name.starts_with(['+', '-']) && (starts_like("inf.0") || starts_like("nan.0"))
}

impl<'gc> Output<'_, 'gc> {
    /// An atom that is not inside anything.
    pub(super) fn lone_atom(&mut self, value: Value<'gc>) -> Result<'gc, ()> {
        match value.downcast::<Str>() {
            Some(string) if self.style == Style::Display => self.bare(&string.text()),
            _ => self.atom(value),
        }
    }

    pub(super) fn atom(&mut self, value: Value<'gc>) -> Result<'gc, ()> {
        let is_scheme = self.language == Language::Scheme;
        if value.as_fixnum().is_some() {
            self.number(value)
        } else if let Some(symbol) = value.as_symbol() {
            self.symbol(value, symbol.name())
        } else if let Some(string) = value.downcast::<Str>() {
            match self.style {
                Style::Display if is_scheme => self.bare(&string.text()),
                _ => self.quoted(string.text().chars(), '"'),
            }
        } else if let Some(c) = value.as_char() {
            self.character(c)
        } else if let Some(flag) = value.as_bool() {
            let names = if is_scheme { ["#f", "#t"] } else { ["false", "true"] };
            self.put(names[usize::from(flag)])
        } else if value.ends_list() {
            self.put(if value.is_null() && !is_scheme { "null" } else { "()" })
        } else if self.style == Style::Saved {
            self.number(self.widened(value).ok_or_else(|| unreadable(value))?)
        } else if number::is_number(value, self.language) {
            self.number(value)
        } else if let Some(bytes) = value.downcast::<Bytevector>() {
            self.bytevector(&bytes.get().0.borrow())
        } else {
            self.opaque(value)
        }
    }

    fn number(&mut self, value: Value<'gc>) -> Result<'gc, ()> {
        let bits = self.max_chars.and_then(|_| Number::of(value)).map_or(0, Number::size_in_bits);
        if bits > BRIEF_BITS.max(self.most_items().saturating_mul(4)) {
            self.open_object("number")?;
            return self.put(&format!(" of {bits} bits>"));
        }
        self.room(NUMBER_BYTES)?;
        number::write(self.cx, value, self.language, 10, self.text)
    }

    /// The long or double that is `eq?` to `value`, if there is one.
    fn widened(&self, value: Value<'gc>) -> Option<Value<'gc>> {
        let cx = self.cx;
        let long = Integer::from_value(cx, value).map(|n| Value::int(cx, n.0));
        let double = |_| Real::from_value(cx, value).map(|x| Value::double(cx, x.0));
        long.or_else(double).ok().filter(|&wide| number::eqv(wide, value, Language::Bombardo))
    }

    fn symbol(&mut self, symbol: Value<'gc>, name: &str) -> Result<'gc, ()> {
        match (self.language, self.style) {
            (Language::Bombardo, Style::Saved)
                if !is_bare_symbol(self.cx, name, self.language)? =>
            {
                Err(unreadable(symbol).hint("a symbol with this name cannot be read; use a string"))
            }
            (Language::Bombardo, _) | (_, Style::Display) => self.put(name),
            _ if is_bare_symbol(self.cx, name, self.language)? && !is_unportable(name) => {
                self.put(name)
            }
            _ => self.quoted(name.chars(), '|'),
        }
    }

    fn bare(&mut self, text: &Text) -> Result<'gc, ()> {
        self.cx.work(text.len() / 16)?;
        match text {
            Text::Ascii(text) => self.put(text),
            Text::Wide(chars) => chars.iter().try_for_each(|&c| self.put_char(c)),
        }
    }

    pub(super) fn quoted(
        &mut self,
        text: impl Iterator<Item = char>,
        mark: char,
    ) -> Result<'gc, ()> {
        self.put_char(mark)?;
        for c in text.take(self.most_items()) {
            self.work()?;
            match (c, self.language) {
                ('\\', _) => self.put(r"\\"),
                _ if c == mark => self.put_char('\\').and_then(|()| self.put_char(mark)),
                (' '..='~', _) => self.put_char(c),
                ('\n', _) => self.put(r"\n"),
                ('\t', _) => self.put(r"\t"),
                ('\r', _) => self.put(r"\r"),
                ('\0', Language::Bombardo) => self.put(r"\0"),
                ('\u{7}', Language::Scheme) => self.put(r"\a"),
                ('\u{8}', Language::Scheme) => self.put(r"\b"),
                _ if !is_invisible(c) => self.put_char(c),
                (_, Language::Bombardo) => self.put(&format!(r"\u{:04X}", u32::from(c))),
                (_, Language::Scheme) => self.put(&format!(r"\x{:x};", u32::from(c))),
            }?;
        }
        self.put_char(mark)
    }

    fn character(&mut self, c: char) -> Result<'gc, ()> {
        if self.style == Style::Display {
            return self.put_char(c);
        }
        if self.language == Language::Bombardo {
            return self.put(&format!("0x{:02X}", u32::from(c)));
        }
        self.put(r"#\")?;
        match CHARACTER_NAMES.iter().find(|entry| entry.1 == c) {
            Some((name, _)) => self.put(name),
            None if is_invisible(c) || c.is_whitespace() => {
                self.put(&format!("x{:x}", u32::from(c)))
            }
            None => self.put_char(c),
        }
    }

    fn bytevector(&mut self, bytes: &[u8]) -> Result<'gc, ()> {
        self.put("#u8(")?;
        for (index, &byte) in bytes.iter().enumerate().take(self.most_items()) {
            self.work()?;
            self.put(if index == 0 { "" } else { " " })?;
            self.number(Value::small(byte.into()))?;
        }
        self.put_char(')')
    }

    /// An object that shows only its kind and perhaps a name.
    fn opaque(&mut self, value: Value<'gc>) -> Result<'gc, ()> {
        let (kind, detail) = match value.class() {
            _ if value.is_procedure() => {
                let anonymous = (self.language == Language::Bombardo).then(|| "λ".to_owned());
                ("procedure", procedure_name(value).or(anonymous))
            }
            Some(class) => {
                let article =
                    ["a ", "an ", "the "].iter().find_map(|it| class.noun.strip_prefix(it));
                let name = value.downcast::<RecordType>().map(|it| type_name(&it).to_owned());
                (article.unwrap_or(class.noun), class.describe.map(|it| it(value)).or(name))
            }
            None if value == Value::EOF => ("eof", None),
            None if value == Value::UNSPECIFIED => ("unspecified", None),
            None => ("unassigned", None),
        };
        self.open_object(kind)?;
        if let Some(detail) = detail.filter(|detail| !detail.is_empty()) {
            self.put_char(' ')?;
            self.put(&detail)?;
        }
        self.put_char('>')
    }
}
