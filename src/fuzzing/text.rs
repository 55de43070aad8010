//! Properties of reading arbitrary text.

use super::{LANGUAGES, read_back, within_limits, written};
use crate::gc::{Ctx, Error, Language, Result, Source, Span, Tag};
use crate::io::{Console, decode_all};
use crate::number;
use crate::printer::{Style, brief};
use crate::reader::{Reader, Tokens};
use crate::runtime::Positions;

/// Any file decodes or is refused. In each language its tokens are in order, every datum survives
/// printing, and every error points into the text.
pub fn read(bytes: &[u8]) {
    within_limits(|cx| {
        cx.service::<Console>().set_error(Box::new(std::io::sink()));
        let Ok(text) = decode_all(cx, bytes) else { return Ok(()) };
        assert!(!text.contains('\r'), "a line end was left as it was");
        LANGUAGES.into_iter().try_for_each(|language| read_all(cx, &text, language))
    });
}

fn read_all<'gc>(cx: Ctx<'gc>, text: &str, language: Language) -> Result<'gc, ()> {
    Tokens::new(text, language).fold(0, |end, token| {
        assert!(end <= token.start && !text[token.range()].is_empty(), "{token:?} in {text:?}");
        token.end
    });
    let source = Source::new("fuzz", text);
    let mut reader = Reader::new(text, language).with_source(cx.alloc(source));
    if language == Language::Scheme {
        reader.skip_header().map(drop).or_else(|error| check_error(error, text))?;
    }
    loop {
        let start = reader.offset();
        let mut positions = Positions::default();
        match reader.read(cx, Some(&mut positions)) {
            Ok(None) => return Ok(()),
            Ok(Some((value, span))) => {
                check_span(span, text);
                assert_eq!(span.end as usize, reader.offset());
                if let Some(pair) = value.as_pair() {
                    check_span(positions.list(value), text);
                    check_span(positions.element(pair), text);
                }
                assert!(brief(cx, value, language, 12).chars().count() <= 12);
                // The space keeps a symbol such as `#!x` from being taken for a first line.
                let printed = format!(" {}", written(cx, value, language, Style::WriteShared)?);
                read_back(cx, value, &printed, language)?;
            }
            Err(error) => check_error(error, text)?,
        }
        assert!(reader.offset() > start, "the reader is stuck in {text:?}");
    }
}

fn check_span(span: Span, text: &str) {
    let covered = text.get(span.start as usize..span.end as usize);
    assert!(covered.is_some_and(|it| !it.is_empty()), "a bad span in {text:?}");
}

fn check_error<'gc>(error: Error<'gc>, text: &str) -> Result<'gc, ()> {
    if error.0.cause != crate::gc::Cause::Tagged(Tag::Syntax) {
        return Err(error);
    }
    check_span(error.0.span, text);
    error.0.labels.iter().for_each(|label| check_span(label.0, text));
    Ok(())
}

/// Text that arrives in chunks reads as the same data, up to the same first error, as all of it at
/// once. The sizes of the chunks come from the text itself.
pub fn chunks(bytes: &[u8]) {
    let text = String::from_utf8_lossy(bytes);
    for language in LANGUAGES {
        within_limits(|cx| {
            let whole = read_as_it_comes(cx, &text, language, std::iter::empty())?;
            let sizes = bytes.iter().rev().map(|&byte| 1 + usize::from(byte % 7));
            assert_eq!(whole, read_as_it_comes(cx, &text, language, sizes)?, "in {text:?}");
            Ok(())
        });
    }
}

/// What is read, and where each datum ends, if the text grows by `sizes` and then by all the rest.
fn read_as_it_comes<'gc>(
    cx: Ctx<'gc>,
    text: &str,
    language: Language,
    mut sizes: impl Iterator<Item = usize>,
) -> Result<'gc, Vec<(String, Option<usize>)>> {
    let (mut results, mut offset, mut fold_case, mut available) = (Vec::new(), 0, false, 0);
    loop {
        let size = sizes.next().unwrap_or(text.len());
        available = text.ceil_char_boundary(available + size);
        let is_all = available == text.len();
        let reader = Reader::new(&text[..available], language).starting_at(offset);
        let mut reader = if is_all { reader } else { reader.partial() };
        reader.fold_case = fold_case;
        loop {
            let datum = match reader.read(cx, None) {
                Err(error) if error.as_halt().is_some() => return Err(error),
                Err(_) if reader.is_incomplete() && !is_all => break,
                Err(error) => {
                    results.push((error.0.message.into_owned(), None));
                    return Ok(results);
                }
                Ok(datum) => datum,
            };
            (offset, fold_case) = (reader.offset(), reader.fold_case);
            let Some((value, _)) = datum else { break };
            results.push((written(cx, value, language, Style::WriteShared)?, Some(offset)));
        }
        if is_all {
            return Ok(results);
        }
    }
}

/// A numeral is parsed or refused, and what it gives prints as a numeral of the same number. The
/// first byte chooses Scheme's radix.
pub fn numbers(bytes: &[u8]) {
    let Some((&choice, numeral)) = bytes.split_first() else { return };
    let Ok(text) = str::from_utf8(numeral) else { return };
    for language in LANGUAGES {
        let is_scheme = language == Language::Scheme;
        let radix = if is_scheme { [10, 10, 2, 8, 16][usize::from(choice % 5)] } else { 10 };
        within_limits(|cx| {
            let parse = |text: &str| match language {
                Language::Bombardo => number::parse_bombardo(cx, text),
                Language::Scheme => number::parse_scheme(cx, text, radix),
            };
            let Ok(Some(value)) = parse(text) else { return Ok(()) };
            if let (10, Some(ours), Ok(rusts)) = (radix, value.as_double(), text.parse::<f64>()) {
                assert_eq!(ours.to_bits(), rusts.to_bits(), "{text:?}");
            }
            let mut printed = String::new();
            number::write(cx, value, language, radix, &mut printed)?;
            let is_same = parse(&printed)?.is_some_and(|copy| number::eqv(value, copy, language));
            assert!(is_same, "{text:?} in radix {radix} prints as {printed:?}");
            Ok(())
        });
    }
}
