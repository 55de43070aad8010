//! Strings. They never change, and indices count Unicode scalars.

use compact_str::CompactString;

use super::traversal::collect;
use crate::gc::{
    Argument, Ctx, Error, Language, List, ListBuilder, Ref, Rest, Result, Str, Tag, Text, Value,
    builtins,
};
use crate::number::Integer;
use crate::printer::{self, Style};

builtins! {
    STRINGS in Bombardo;

    /// Makes a string from a list of chars, or of integers that are their codes.
    ///
    ///     (strCreate `(0x48 0x69)) ; => "Hi"
    #[builtin("strCreate")]
    fn str_create(cx, chars: List<'gc>) -> String {
        chars.items(cx).map(|code| char_of(cx, code?)).collect()
    }

    /// Gives the number of chars in `string`.
    ///
    ///     (strLength "ёж") ; => 2
    #[builtin("strLength"; PURE)]
    fn str_length(_cx, string: Ref<'gc, Str>) -> usize {
        Ok(string.text().len())
    }

    /// Gives a list of the chars of `string`.
    ///
    ///     (strChars "Hi") ; => (0x48 0x69)
    #[builtin("strChars")]
    fn str_chars(cx, string: Ref<'gc, Str>) -> Value<'gc> {
        collect(cx, string.text().chars(), |c| Ok(Value::char(c)))
    }

    /// Gives the char at `index`, counting from zero, in constant time.
    ///
    ///     (strGet "Hi" 1) ; => 0x69
    #[builtin("strGet"; PURE)]
    fn str_get(_cx, string: Ref<'gc, Str>, index: Integer) -> char {
        let text = string.text();
        let found = usize::try_from(index.0).ok().and_then(|index| text.get(index));
        found.ok_or_else(|| outside(index.0, &text))
    }

    /// Joins the display forms of any atoms, as `print` would show them.
    ///
    ///     (strConcat "n = " 1 `(a "b")) ; => "n = 1(a \"b\")"
    #[builtin("strConcat"; PURE)]
    fn str_concat(cx, atoms: Rest<'_, 'gc>) -> Value<'gc> {
        join(cx, &atoms, "")
    }

    /// Joins the display forms of the elements of `list`, with `separator` between them.
    ///
    ///     (strJoin `("a" b 3) ", ") ; => "a, b, 3"
    #[builtin("strJoin")]
    fn str_join(cx, list: List<'gc>, separator: Option<Part<'gc>>) -> Value<'gc> {
        let atoms = list.to_vec(cx)?;
        match separator {
            Some(separator) => join(cx, &atoms, &separator.0.text().to_str()),
            None => join(cx, &atoms, ""),
        }
    }

    /// Gives `length` chars from index `start` on, or all of them from there.
    ///
    ///     (strSubstr "notebook" 2 3) ; => "teb"
    ///     (strSubstr "notebook" 4) ; => "book"
    #[builtin("strSubstr"; PURE)]
    fn str_substr(
        cx,
        string: Ref<'gc, Str>,
        start: Integer,
        length: Option<Integer>,
    ) -> Value<'gc> {
        let text = string.text();
        let start = boundary(start, &text)?;
        let available = text.len() - start;
        let length = match length {
            None => available,
            Some(Integer(length)) if (0..=available as i64).contains(&length) => length as usize,
            Some(Integer(length)) => {
                let room = format!("0 to {available} from index {start}");
                let message = format!("length {length} is out of range: the string allows {room}");
                return Err(Error::new(Tag::Range, message));
            }
        };
        substring(cx, &text, start..start + length)
    }

    /// Gives the pieces between the occurrences of `separator`, empty ones included. An empty
    /// separator occurs nowhere.
    ///
    ///     (strSplit "a,,b" ",") ; => ("a" "" "b")
    #[builtin("strSplit")]
    fn str_split(cx, string: Ref<'gc, Str>, separator: Part<'gc>) -> Value<'gc> {
        let (text, separator) = (string.text(), separator.0.text());
        if separator.is_empty() {
            return Ok(cx.list(&[string.into()]));
        }
        let (mut pieces, whole) = (ListBuilder::default(), text.to_str());
        let add = |piece: &str| {
            cx.work(1 + piece.len() / 16)?;
            cx.string(piece).map(|piece| _ = pieces.push(cx, piece))
        };
        // Searching for one character is quicker to set up.
        match separator.get(0).filter(|_| separator.len() == 1) {
            Some(only) => whole.split([only]).try_for_each(add)?,
            None => whole.split(&*separator.to_str()).try_for_each(add)?,
        }
        Ok(pieces.finish())
    }

    /// Tells whether `string` starts with `prefix`.
    ///
    ///     (strStartsWith? "notebook" "note") ; => true
    #[builtin("strStartsWith?", "strStartsWith"; PURE)]
    fn str_starts_with(cx, string: Ref<'gc, Str>, prefix: Part<'gc>) -> bool {
        let (text, prefix) = (string.text(), prefix.0.text());
        cx.work(prefix.len() / 16)?;
        Ok(text.chars().take(prefix.len()).eq(prefix.chars()))
    }

    /// Tells whether `string` ends with `suffix`.
    ///
    ///     (strEndsWith? "notebook" "book") ; => true
    #[builtin("strEndsWith?", "strEndsWith"; PURE)]
    fn str_ends_with(cx, string: Ref<'gc, Str>, suffix: Part<'gc>) -> bool {
        let (text, suffix) = (string.text(), suffix.0.text());
        cx.work(suffix.len() / 16)?;
        Ok(text.chars().rev().take(suffix.len()).eq(suffix.chars().rev()))
    }

    /// Tells whether `part` occurs in `string`.
    ///
    ///     (strContains? "notebook" "ebo") ; => true
    #[builtin("strContains?", "strContains"; PURE)]
    fn str_contains(cx, string: Ref<'gc, Str>, part: Part<'gc>) -> bool {
        Ok(find(cx, &string.text(), &part.0.text().to_str(), 0)?.is_some())
    }

    /// Gives the index at which `part` first occurs, from `start` on, or -1 if it does not.
    ///
    ///     (strIndexOf "notebook" "o") ; => 1
    ///     (strIndexOf "notebook" "o" 2) ; => 5
    ///     (strIndexOf "notebook" "x") ; => -1
    #[builtin("strIndexOf"; PURE)]
    fn str_index_of(cx, string: Ref<'gc, Str>, part: Part<'gc>, start: Option<Integer>) -> i64 {
        let text = string.text();
        let start = boundary(start.unwrap_or(Integer(0)), &text)?;
        Ok(find(cx, &text, &part.0.text().to_str(), start)?.map_or(-1, |index| index as i64))
    }

    /// Gives `string` with every occurrence of `old`, which must not be empty, replaced by `new`.
    ///
    ///     (strReplace "a-b-c" "-" "+") ; => "a+b+c"
    #[builtin("strReplace"; PURE)]
    fn str_replace(cx, string: Ref<'gc, Str>, old: Part<'gc>, new: Part<'gc>) -> String {
        let (text, old, new) = (string.text(), old.0.text(), new.0.text());
        let (text, old, new) = (text.to_str(), old.to_str(), new.to_str());
        if old.is_empty() {
            return Err(Error::new(Tag::Range, "the text to replace is empty"));
        }
        let growth_each = new.len().saturating_sub(old.len());
        let growth = text.matches(&*old).count().saturating_mul(growth_each);
        cx.reserve(text.len().saturating_add(growth))?;
        Ok(text.replace(&*old, &new))
    }

    /// Gives `string` without the white space at its ends.
    ///
    ///     (strTrim "  a b\n") ; => "a b"
    #[builtin("strTrim"; PURE)]
    fn str_trim(cx, string: Ref<'gc, Str>) -> Value<'gc> {
        let text = string.text();
        let start = text.chars().position(|c| !c.is_whitespace()).unwrap_or(text.len());
        let trailing = text.chars().rev().position(|c| !c.is_whitespace()).unwrap_or(0);
        cx.work((start + trailing) / 16)?;
        substring(cx, &text, start..text.len() - trailing)
    }

    /// Gives `string` in capital letters.
    ///
    ///     (strUpper "ёж 1a") ; => "ЁЖ 1A"
    #[builtin("strUpper"; PURE)]
    fn str_upper(cx, string: Ref<'gc, Str>) -> String {
        cx.reserve(string.text().bytes())?;
        Ok(string.text().to_str().to_uppercase())
    }

    /// Gives `string` in small letters.
    ///
    ///     (strLower "ЁЖ 1A") ; => "ёж 1a"
    #[builtin("strLower"; PURE)]
    fn str_lower(cx, string: Ref<'gc, Str>) -> String {
        cx.reserve(string.text().bytes())?;
        Ok(string.text().to_str().to_lowercase())
    }
}

/// A string, or a char that stands for the string of itself.
struct Part<'gc>(Ref<'gc, Str>);

impl<'gc> Argument<'gc> for Part<'gc> {
    #[inline]
    fn from_value(cx: Ctx<'gc>, value: Value<'gc>) -> Result<'gc, Self> {
        Ref::from_value(cx, value.as_char().map_or(value, |c| cx.text(&[c][..]))).map(Part)
    }
}

fn char_of<'gc>(cx: Ctx<'gc>, code: Value<'gc>) -> Result<'gc, char> {
    let Integer(number) = Integer::from_value(cx, code)?;
    let found = u32::try_from(number).ok().and_then(char::from_u32);
    found.ok_or_else(|| Error::expected("the code of a Unicode scalar", code).tagged(Tag::Range))
}

#[cold]
fn outside<'gc>(index: i64, text: &Text) -> Error<'gc> {
    let place = if index < 0 { "before the start" } else { "past the end" };
    Error::new(Tag::Range, format!("index {index} is {place} of a {}-char string", text.len()))
}

/// An index that may also be the end of the text.
fn boundary<'gc>(Integer(index): Integer, text: &Text) -> Result<'gc, usize> {
    usize::try_from(index).ok().filter(|&at| at <= text.len()).ok_or_else(|| outside(index, text))
}

fn substring<'gc>(cx: Ctx<'gc>, text: &Text, range: std::ops::Range<usize>) -> Result<'gc> {
    let char_bytes = if matches!(text, Text::Ascii(_)) { 1 } else { size_of::<char>() };
    cx.reserve(range.len() * char_bytes)?;
    Ok(cx.text(text.slice(range)))
}

fn join<'gc>(cx: Ctx<'gc>, atoms: &[Value<'gc>], separator: &str) -> Result<'gc> {
    let size = |atom: &Value<'gc>| atom.downcast::<Str>().map_or(8, |part| part.text().utf8_len());
    let room = atoms.iter().fold(0, |sum, atom| (size(atom) + separator.len()).saturating_add(sum));
    cx.reserve(room)?;
    if let Some(joined) = join_ascii(atoms, separator, room) {
        return Ok(cx.text(Text::Ascii(joined)));
    }
    let mut joined = String::with_capacity(room);
    for (index, &atom) in atoms.iter().enumerate() {
        if index > 0 {
            joined.push_str(separator);
        }
        match atom.downcast::<Str>() {
            Some(string) => match &*string.text() {
                Text::Ascii(text) => joined.push_str(text),
                Text::Wide(chars) => joined.extend(chars),
            },
            None => printer::print(cx, atom, Language::Bombardo, Style::Display, &mut joined)?,
        }
    }
    cx.owned_string(joined)
}

/// The usual case, of ASCII strings and small integers. A short result needs no buffer of its own,
/// and a long one need not be looked over.
fn join_ascii(atoms: &[Value<'_>], separator: &str, room: usize) -> Option<CompactString> {
    let is_ascii = |string: Ref<Str>| matches!(*string.text(), Text::Ascii(_));
    let is_plain = |atom: &Value| match atom.as_fixnum() {
        Some(number) => (0..100_000_000).contains(&number),
        None => atom.downcast().is_some_and(is_ascii),
    };
    if !separator.is_ascii() || !atoms.iter().all(is_plain) {
        return None;
    }
    let mut joined = CompactString::with_capacity(room);
    for (index, atom) in atoms.iter().enumerate() {
        if index > 0 && !separator.is_empty() {
            joined.push_str(separator);
        }
        match atom.downcast::<Str>() {
            Some(string) => joined.push_str(&string.text().to_str()),
            None => joined.push_str(itoa::Buffer::new().format(atom.as_fixnum()?)),
        }
    }
    Some(joined)
}

/// Takes time in proportion to the distance searched. Wide text is encoded for the standard
/// library's search in windows that double.
fn find<'gc>(cx: Ctx<'gc>, text: &Text, part: &str, start: usize) -> Result<'gc, Option<usize>> {
    let chars = match text {
        Text::Wide(chars) => &chars[start..],
        Text::Ascii(text) => {
            let found = text[start..].find(part);
            cx.work(found.unwrap_or(text.len() - start) / 64)?;
            return Ok(found.map(|offset| start + offset));
        }
    };
    let mut width = 64 + part.len();
    loop {
        let window: String = chars.iter().take(width).collect();
        cx.work(window.len() / 16)?;
        match window.find(part) {
            Some(offset) => return Ok(Some(start + window[..offset].chars().count())),
            None if width >= chars.len() => return Ok(None),
            None => width *= 2,
        }
    }
}
