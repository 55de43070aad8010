//! Telling the encoding of a text from a sample of its bytes.
//!
//! The start of a text shows a byte-order mark or UTF-16. Any other text is read as ASCII up to its
//! first other byte, where the choice between UTF-8 and a legacy code page is made. The statistical
//! detector runs only on bytes that are not UTF-8.

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1251};

pub(super) const HEAD_BYTES: usize = 1 << 10;
pub(super) const SAMPLE_BYTES: usize = 64 << 10;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Verdict {
    Known(&'static Encoding),
    Guessed(&'static Encoding),
}

/// Why bytes cannot be read as text.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Fault {
    Binary,
    Utf32,
    /// UTF-8 in part, up to this offset in the sample.
    Mixed(usize),
    Unknown,
    Malformed(&'static Encoding),
}

/// A control character that text does not hold: not white space, a bell, an escape or Ctrl-Z.
fn is_binary(unit: u16) -> bool {
    matches!(unit, 0..=6 | 0x0E..=0x19 | 0x1C..=0x1F)
}

fn has_binary(bytes: &[u8]) -> bool {
    bytes.iter().any(|&byte| is_binary(byte.into()))
}

/// `is_whole` says that no bytes follow, so that a sequence cut short is a fault.
fn is_utf8(bytes: &[u8], is_whole: bool) -> bool {
    str::from_utf8(bytes).err().is_none_or(|error| !is_whole && error.error_len().is_none())
}

/// What the first bytes settle, if anything.
pub(super) fn from_head(
    head: &[u8],
    is_whole: bool,
    chosen: Option<&'static Encoding>,
) -> Result<Option<Verdict>, Fault> {
    if head.starts_with(b"\xFF\xFE\0\0") || head.starts_with(b"\0\0\xFE\xFF") {
        return Err(Fault::Utf32);
    }
    if let Some((encoding, _)) = Encoding::for_bom(head) {
        return Ok(Some(Verdict::Known(encoding)));
    }
    let (has_binary, is_utf8) = (has_binary(head), is_utf8(head, is_whole));
    if let Some(chosen) = chosen {
        let is_wide = chosen == UTF_16LE || chosen == UTF_16BE;
        return Ok((is_wide && (has_binary || !is_utf8)).then_some(Verdict::Known(chosen)));
    }
    if !has_binary {
        return Ok(None);
    }
    if !is_whole || head.len().is_multiple_of(2) {
        let little = utf16_score(head, u16::from_le_bytes);
        let big = utf16_score(head, u16::from_be_bytes);
        // Bytes that also make sense as UTF-8 need a majority; others, an occasional space.
        if little.max(big) > head.len() / if is_utf8 { 4 } else { 64 } && head.len() >= 4 {
            return Ok(Some(Verdict::Guessed(if little >= big { UTF_16LE } else { UTF_16BE })));
        }
    }
    if is_utf8 { Ok(None) } else { Err(Fault::Binary) }
}

/// Whether a file that holds `text` would be decoded to the same text.
pub fn is_read_as_utf8(text: &str) -> bool {
    let head = &text.as_bytes()[..text.len().min(HEAD_BYTES)];
    from_head(head, text.len() <= HEAD_BYTES, None) == Ok(None)
}

/// Counts for white space and the alphabets at the start of Unicode, and against private use.
fn utf16_score(head: &[u8], unit: fn([u8; 2]) -> u16) -> usize {
    let units = || head.as_chunks().0.iter().map(|&pair| unit(pair));
    // The sample may end in half a surrogate pair.
    let unpaired = char::decode_utf16(units()).filter(Result::is_err).count();
    if unpaired > 1 || units().any(is_binary) {
        return 0;
    }
    let weight = |unit| match unit {
        0x0A | 0x0D | 0x20 => 2,
        ..0x700 => 1,
        0xE000..0xF900 => -1,
        _ => 0,
    };
    usize::try_from(units().map(weight).sum::<isize>()).unwrap_or(0)
}

/// The encoding of a text whose first byte outside ASCII is in `sample`.
pub(super) fn from_sample(
    sample: &[u8],
    is_whole: bool,
    chosen: Option<&'static Encoding>,
) -> Result<Verdict, Fault> {
    if is_utf8(sample, is_whole) {
        return Ok(Verdict::Known(UTF_8));
    }
    if let Some(chosen) = chosen {
        return Ok(Verdict::Known(chosen));
    }
    if has_binary(sample) {
        return Err(Fault::Binary);
    }
    let guess = guess(sample, is_whole);
    if has_utf8_line(sample, guess) {
        return Err(Fault::Mixed(Encoding::utf8_valid_up_to(sample)));
    }
    let (text, _) = guess.decode_without_bom_handling(sample);
    if text.chars().any(|c| ('\u{80}'..='\u{9F}').contains(&c)) {
        return Err(Fault::Unknown);
    }
    Ok(Verdict::Guessed(guess))
}

/// Whether more of the sample is UTF-8 than chance would make it.
fn has_utf8_line(sample: &[u8], guess: &'static Encoding) -> bool {
    let wide = |text: &str| text.chars().filter(|c| !c.is_ascii()).count();
    let (valid, invalid) = sample.utf8_chunks().fold((0, 0), |(valid, invalid), chunk| {
        (valid + wide(chunk.valid()), invalid + usize::from(!chunk.invalid().is_empty()))
    });
    // Two-byte code pages form UTF-8 sequences by accident far more often than the others.
    let is_utf8_line = |line| str::from_utf8(line).is_ok_and(|line| wide(line) >= 3);
    let mut lines = sample.split(|byte| matches!(byte, b'\n' | b'\r'));
    valid >= 2 * invalid
        || (guess.is_single_byte() && (valid >= invalid || lines.any(is_utf8_line)))
}

/// A few words are too little for statistics, so Windows-1251 gets the benefit of the doubt.
fn guess(sample: &[u8], is_whole: bool) -> &'static Encoding {
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(sample, is_whole);
    let guess_in = |country| detector.guess(country, Utf8Detection::Deny);
    match russian_letters(sample) {
        Some(1..=12) => WINDOWS_1251,
        Some(13..) if guess_in(Some(b"ru")) == WINDOWS_1251 => WINDOWS_1251,
        _ => guess_in(None),
    }
}

/// How many letters Windows-1251 makes of the sample, if they could be Russian words: no capital
/// follows a small letter, and few sit inside Latin words as accented letters would.
fn russian_letters(sample: &[u8]) -> Option<usize> {
    let (text, _) = WINDOWS_1251.decode_without_bom_handling(sample);
    let text: Vec<char> = format!(" {text} ").chars().collect();
    let (mut letters, mut accents) = (0, 0);
    for &[before, c, after] in text.array_windows() {
        if c.is_ascii() || !c.is_alphabetic() {
            continue;
        }
        if !matches!(c, 'А'..='я' | 'Ё' | 'ё') || matches!((c, after), ('а'..='я', 'А'..='Я'))
        {
            return None;
        }
        letters += 1;
        accents += usize::from(before.is_ascii_alphabetic() || after.is_ascii_alphabetic());
    }
    (2 * accents < letters).then_some(letters)
}
