//! Strings.

use std::cmp::Ordering;
use std::ops::Range;

use compact_str::CompactString;

use super::bounds::Bounds;
use super::equivalence::chain;
use super::lists::list_from;
use super::unicode;
use super::vectors::{self, VectorRef};
use crate::gc::{Ctx, Error, List, Ref, Rest, Result, Str, Text, Value, builtins};

builtins! {
    STRINGS in Scheme;

    /// Tells whether `value` is a string.
    #[builtin("string?")]
    fn is_string(_cx, value: Value<'gc>) -> bool {
        Ok(value.is::<Str>())
    }

    /// Makes a string of `count` characters, each `fill`, or a space.
    ///
    ///     (make-string 3 #\-) ; => "---"
    #[builtin("make-string")]
    fn make_string(cx, count: usize, fill: Option<char>) -> Value<'gc> {
        let fill = fill.unwrap_or(' ');
        if fill.is_ascii() {
            cx.reserve(count)?;
            return Ok(cx.text(Text::Ascii(fill.encode_utf8(&mut [0]).repeat(count).into())));
        }
        cx.reserve(count.saturating_mul(size_of::<char>()))?;
        Ok(cx.text(Text::Wide(vec![fill; count].into())))
    }

    /// Makes a string of its arguments.
    ///
    ///     (string #\o #\k) ; => "ok"
    #[builtin("string")]
    fn string_of(cx, chars: Rest<'_, 'gc>) -> Value<'gc> {
        collect(cx, chars.typed(cx))
    }

    /// Gives the number of characters in `string`.
    ///
    ///     (string-length "привет") ; => 6
    #[builtin("string-length")]
    fn string_length(_cx, string: Ref<'gc, Str>) -> usize {
        Ok(string.text().len())
    }

    /// Gives the character of `string` at `index`, counting from zero, in constant time.
    ///
    ///     (string-ref "abc" 1) ; => #\b
    #[builtin("string-ref")]
    fn string_ref(_cx, string: Ref<'gc, Str>, index: usize) -> char {
        string.text().get(index).ok_or_else(|| bounds(string).bad_index(index))
    }

    /// Replaces the character of `string` at `index`.
    #[builtin("string-set!")]
    fn string_set(cx, string: Ref<'gc, Str>, index: usize, char: char) -> () {
        string.set(cx, bounds(string).index(index)?, char)
    }

    /// Tells whether the strings all have the same characters.
    #[builtin("string=?")]
    fn equal(cx, first: Ref<'gc, Str>, others: Rest<'_, 'gc>) -> bool {
        chain(cx, first, others, |a, b| Ok(compare(cx, a, b)?.is_eq()))
    }

    /// Tells whether the strings rise from left to right, ordered by code point.
    ///
    ///     (string<? "app" "apple" "b") ; => #t
    #[builtin("string<?")]
    fn less(cx, first: Ref<'gc, Str>, others: Rest<'_, 'gc>) -> bool {
        chain(cx, first, others, |a, b| Ok(compare(cx, a, b)?.is_lt()))
    }

    /// Tells whether the strings fall from left to right, ordered by code point.
    #[builtin("string>?")]
    fn greater(cx, first: Ref<'gc, Str>, others: Rest<'_, 'gc>) -> bool {
        chain(cx, first, others, |a, b| Ok(compare(cx, a, b)?.is_gt()))
    }

    /// Tells whether the strings never fall from left to right, ordered by code point.
    #[builtin("string<=?")]
    fn at_most(cx, first: Ref<'gc, Str>, others: Rest<'_, 'gc>) -> bool {
        chain(cx, first, others, |a, b| Ok(compare(cx, a, b)?.is_le()))
    }

    /// Tells whether the strings never rise from left to right, ordered by code point.
    #[builtin("string>=?")]
    fn at_least(cx, first: Ref<'gc, Str>, others: Rest<'_, 'gc>) -> bool {
        chain(cx, first, others, |a, b| Ok(compare(cx, a, b)?.is_ge()))
    }

    /// Like `string=?`, but compares the strings as `string-foldcase` gives them.
    ///
    ///     (string-ci=? "Maße" "MASSE") ; => #t
    #[builtin("string-ci=?")]
    fn folded_equal(cx, first: Ref<'gc, Str>, others: Rest<'_, 'gc>) -> bool {
        chain(cx, first, others, |a, b| Ok(compare_folded(cx, a, b)?.is_eq()))
    }

    /// Like `string<?`, but compares the strings as `string-foldcase` gives them.
    #[builtin("string-ci<?")]
    fn folded_less(cx, first: Ref<'gc, Str>, others: Rest<'_, 'gc>) -> bool {
        chain(cx, first, others, |a, b| Ok(compare_folded(cx, a, b)?.is_lt()))
    }

    /// Like `string>?`, but compares the strings as `string-foldcase` gives them.
    #[builtin("string-ci>?")]
    fn folded_greater(cx, first: Ref<'gc, Str>, others: Rest<'_, 'gc>) -> bool {
        chain(cx, first, others, |a, b| Ok(compare_folded(cx, a, b)?.is_gt()))
    }

    /// Like `string<=?`, but compares the strings as `string-foldcase` gives them.
    #[builtin("string-ci<=?")]
    fn folded_at_most(cx, first: Ref<'gc, Str>, others: Rest<'_, 'gc>) -> bool {
        chain(cx, first, others, |a, b| Ok(compare_folded(cx, a, b)?.is_le()))
    }

    /// Like `string>=?`, but compares the strings as `string-foldcase` gives them.
    #[builtin("string-ci>=?")]
    fn folded_at_least(cx, first: Ref<'gc, Str>, others: Rest<'_, 'gc>) -> bool {
        chain(cx, first, others, |a, b| Ok(compare_folded(cx, a, b)?.is_ge()))
    }

    /// Gives `string` in capitals. The result may be longer.
    ///
    ///     (string-upcase "Maße") ; => "MASSE"
    #[builtin("string-upcase")]
    fn string_upcase(cx, string: Ref<'gc, Str>) -> String {
        recase(cx, string, str::to_uppercase)
    }

    /// Gives `string` in small letters, with `ς` for a sigma that ends a word.
    ///
    ///     (string-downcase "ΣΟΦΟΣ") ; => "σοφος"
    #[builtin("string-downcase")]
    fn string_downcase(cx, string: Ref<'gc, Str>) -> String {
        recase(cx, string, str::to_lowercase)
    }

    /// Gives the form of `string` that is the same for all its spellings in any letter case.
    ///
    ///     (string-foldcase "Maße") ; => "masse"
    #[builtin("string-foldcase")]
    fn string_foldcase(cx, string: Ref<'gc, Str>) -> String {
        folded(cx, string)
    }

    /// Makes a string of the characters from `start` up to `end`, or to the end of `string`.
    ///
    ///     (substring "garden" 3 5) ; => "de"
    #[builtin("substring")]
    fn substring(cx, string: Ref<'gc, Str>, start: usize, end: Option<usize>) -> Value<'gc> {
        Ok(cx.text(part(cx, string, Some(start), end)?))
    }

    /// Makes a string of the characters from `start` up to `end`.
    ///
    ///     (string-copy "garden" 3) ; => "den"
    #[builtin("string-copy")]
    fn string_copy(
        cx, string: Ref<'gc, Str>, start: Option<usize>, end: Option<usize>
    ) -> Value<'gc> {
        Ok(cx.text(part(cx, string, start, end)?))
    }

    /// Joins strings into a new one.
    ///
    ///     (string-append "sun" "" "set") ; => "sunset"
    #[builtin("string-append")]
    fn string_append(cx, strings: Rest<'_, 'gc>) -> Value<'gc> {
        Ok(cx.text(join(cx, strings)?))
    }

    /// Copies the characters of `from` between `start` and `end` into `to`, beginning at index
    /// `at`. The two parts may overlap.
    ///
    ///     (let ((s (string-copy "abcd"))) (string-copy! s 1 s 0 3) s) ; => "aabc"
    #[builtin("string-copy!")]
    fn string_copy_into(
        cx, to: Ref<'gc, Str>, at: usize, from: Ref<'gc, Str>,
        start: Option<usize>, end: Option<usize>
    ) -> () {
        let source = part(cx, from, start, end)?;
        overwrite(cx, to, bounds(to).target(at, source.len())?, source.chars())
    }

    /// Stores `fill` in every position of `string` from `start` up to `end`.
    ///
    ///     (let ((s (string-copy "abcd"))) (string-fill! s #\* 1 3) s) ; => "a**d"
    #[builtin("string-fill!")]
    fn string_fill(
        cx, string: Ref<'gc, Str>, fill: char, start: Option<usize>, end: Option<usize>
    ) -> () {
        let range = bounds(string).range(start, end)?;
        overwrite(cx, string, range.clone(), std::iter::repeat_n(fill, range.len()))
    }

    /// Makes a list of the characters from `start` up to `end`.
    ///
    ///     (string->list "abc" 1) ; => (#\b #\c)
    #[builtin("string->list")]
    fn string_to_list(
        cx, string: Ref<'gc, Str>, start: Option<usize>, end: Option<usize>
    ) -> Value<'gc> {
        list_from(cx, part(cx, string, start, end)?.chars().map(Value::char))
    }

    /// Makes a string of a list of characters.
    ///
    ///     (list->string '(#\o #\k)) ; => "ok"
    #[builtin("list->string")]
    fn list_to_string(cx, list: List<'gc>) -> Value<'gc> {
        collect(cx, list.items(cx).map(|item| element(item?)))
    }

    /// Makes a vector of the characters from `start` up to `end`.
    ///
    ///     (string->vector "abc" 0 2) ; => #(#\a #\b)
    #[builtin("string->vector")]
    fn string_to_vector(
        cx, string: Ref<'gc, Str>, start: Option<usize>, end: Option<usize>
    ) -> VectorRef<'gc> {
        let (range, text) = (bounds(string).range(start, end)?, string.text());
        cx.vector_with(range.len(), |i| Value::char(text.get(range.start + i).unwrap_or_default()))
    }

    /// Makes a string of the characters in `vector` from `start` up to `end`.
    ///
    ///     (vector->string #(#\a #\b #\c) 1) ; => "bc"
    #[builtin("vector->string")]
    fn vector_to_string(
        cx, vector: VectorRef<'gc>, start: Option<usize>, end: Option<usize>
    ) -> Value<'gc> {
        collect(cx, vectors::part(vector, start, end)?.iter().map(|item| element(item.get())))
    }
}

fn bounds(string: Ref<'_, Str>) -> Bounds {
    Bounds::string(string.text().len())
}

/// A copy of the characters from `start` up to `end`, within the memory limit.
pub fn part<'gc>(
    cx: Ctx<'gc>,
    string: Ref<'gc, Str>,
    start: Option<usize>,
    end: Option<usize>,
) -> Result<'gc, Text> {
    let (range, text) = (bounds(string).range(start, end)?, string.text());
    cx.reserve(range.len() * if matches!(*text, Text::Ascii(_)) { 1 } else { size_of::<char>() })?;
    Ok(text.slice(range))
}

fn element<'gc>(item: Value<'gc>) -> Result<'gc, char> {
    item.as_char().ok_or_else(|| Error::expected("a character for each element", item))
}

fn collect<'gc>(cx: Ctx<'gc>, chars: impl Iterator<Item = Result<'gc, char>>) -> Result<'gc> {
    let mut text = CompactString::default();
    for c in chars {
        text.push(c?);
    }
    cx.string(&text)
}

fn join<'gc>(cx: Ctx<'gc>, strings: Rest<'_, 'gc>) -> Result<'gc, Text> {
    let (mut len, mut is_ascii) = (0, true);
    for string in strings.typed::<Ref<Str>>(cx) {
        let text = string?.get().text();
        len += text.len();
        is_ascii &= matches!(*text, Text::Ascii(_));
    }
    let texts = strings.iter().filter_map(|string| Some(string.downcast::<Str>()?.get().text()));
    if is_ascii {
        cx.reserve(len)?;
        let mut joined = CompactString::with_capacity(len);
        texts.for_each(|text| joined.push_str(&text.to_str()));
        return Ok(Text::Ascii(joined));
    }
    cx.reserve(len.saturating_mul(size_of::<char>()))?;
    let mut joined = Vec::with_capacity(len);
    texts.for_each(|text| joined.extend(text.chars()));
    Ok(Text::Wide(joined.into()))
}

fn overwrite<'gc>(
    cx: Ctx<'gc>,
    string: Ref<'gc, Str>,
    range: Range<usize>,
    chars: impl Iterator<Item = char> + Clone,
) -> Result<'gc, ()> {
    cx.work(range.len())?;
    // Widening the string is all that can fail, so it is done before anything else changes.
    let mut changes = range.zip(chars);
    if let Some((index, wide)) = changes.clone().find(|(_, c)| !c.is_ascii()) {
        string.set(cx, index, wide)?;
    }
    changes.try_for_each(|(index, c)| string.set(cx, index, c))
}

fn recase<'gc>(
    cx: Ctx<'gc>,
    string: Ref<'gc, Str>,
    change: fn(&str) -> String,
) -> Result<'gc, String> {
    let text = string.text();
    cx.reserve(2 * text.bytes())?;
    Ok(change(&text.to_str()))
}

pub fn folded<'gc>(cx: Ctx<'gc>, string: Ref<'gc, Str>) -> Result<'gc, String> {
    recase(cx, string, unicode::fold_text)
}

#[inline]
fn compare<'gc>(cx: Ctx<'gc>, a: Ref<'gc, Str>, b: Ref<'gc, Str>) -> Result<'gc, Ordering> {
    let (a, b) = (a.text(), b.text());
    cx.work(a.len().min(b.len()) / 64)?;
    Ok(a.cmp(&b))
}

fn compare_folded<'gc>(cx: Ctx<'gc>, a: Ref<'gc, Str>, b: Ref<'gc, Str>) -> Result<'gc, Ordering> {
    Ok(folded(cx, a)?.cmp(&folded(cx, b)?))
}
