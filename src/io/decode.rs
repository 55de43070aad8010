//! Bytes to text with `\n` line ends, a chunk at a time.

use std::path::Path;

use encoding_rs::{DecoderResult, Encoding};

use super::Console;
use super::detect::{self, Fault, HEAD_BYTES, SAMPLE_BYTES, Verdict};
use crate::gc::{Ctx, Error, Result, Tag};
use crate::runtime::Settings;

/// What comes after the bytes at hand.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Supply {
    /// More, without waiting.
    Ready,
    /// More, but perhaps not before the program has answered these.
    Slow,
    Ended,
}

#[derive(Default)]
enum Stage {
    #[default]
    Start,
    /// Every byte so far means the same in UTF-8 and in the code pages.
    Ascii,
    Settled(encoding_rs::Decoder),
}

#[derive(Default)]
pub(super) struct Decoder {
    stage: Stage,
    lines: usize,
    is_after_cr: bool,
    /// How the first line ended.
    pub line_end: Option<&'static str>,
    /// The length of the byte-order mark.
    pub mark_len: usize,
}

impl Decoder {
    /// `None` while the text is all ASCII.
    pub fn encoding(&self) -> Option<&'static Encoding> {
        match &self.stage {
            Stage::Settled(decoder) => Some(decoder.encoding()),
            _ => None,
        }
    }

    /// Moves as much as can be decoded from `bytes` to `text`. The bytes at fault in an error are
    /// dropped, so that a reader who goes on makes progress.
    pub fn decode<'gc>(
        &mut self,
        cx: Ctx<'gc>,
        path: &Path,
        bytes: &mut Vec<u8>,
        supply: Supply,
        text: &mut String,
    ) -> Result<'gc, ()> {
        let start = text.len();
        let decoded = self.convert(cx, path, bytes, supply, text);
        self.unify_line_ends(text, start);
        decoded.map_err(|fault| {
            let mut line = self.lines + 1;
            if let Fault::Mixed(offset) = fault {
                line += count_lines(&bytes[..offset]);
            }
            if !matches!(fault, Fault::Malformed(_)) {
                bytes.clear();
            }
            report(path, line, fault)
        })
    }

    fn convert(
        &mut self,
        cx: Ctx<'_>,
        path: &Path,
        bytes: &mut Vec<u8>,
        supply: Supply,
        text: &mut String,
    ) -> std::result::Result<(), Fault> {
        let chosen = cx.service::<Settings>().encoding.get();
        if let Stage::Start = self.stage {
            let Some((head, is_whole)) = sample(bytes, HEAD_BYTES, supply) else { return Ok(()) };
            self.mark_len = Encoding::for_bom(head).map_or(0, |(_, len)| len);
            let verdict = detect::from_head(head, is_whole, chosen)?;
            self.stage = verdict.map_or(Stage::Ascii, |verdict| settle(cx, path, verdict));
        }
        if let Stage::Ascii = self.stage {
            let mut plain = Encoding::ascii_valid_up_to(bytes);
            if plain < bytes.len() {
                // The detector needs the letters before an accented one.
                plain -=
                    bytes[..plain].iter().rev().take_while(|b| b.is_ascii_alphabetic()).count();
            }
            text.push_str(str::from_utf8(&bytes[..plain]).expect("ASCII is UTF-8"));
            bytes.drain(..plain);
            let Some((rest, is_whole)) = sample(bytes, SAMPLE_BYTES, supply) else { return Ok(()) };
            self.stage = settle(cx, path, detect::from_sample(rest, is_whole, chosen)?);
        }
        let Stage::Settled(decoder) = &mut self.stage else { return Ok(()) };
        // The decoder touches every page of its output, so it gets a buffer of its own.
        let room = decoder.max_utf8_buffer_length_without_replacement(bytes.len());
        let mut decoded = String::with_capacity(room.expect("a chunk is small"));
        let is_last = supply == Supply::Ended;
        let (result, used) =
            decoder.decode_to_string_without_replacement(bytes, &mut decoded, is_last);
        let encoding = decoder.encoding();
        if is_last {
            *decoder = encoding.new_decoder_without_bom_handling();
        }
        text.push_str(&decoded);
        bytes.drain(..used);
        if result == DecoderResult::InputEmpty { Ok(()) } else { Err(Fault::Malformed(encoding)) }
    }

    fn unify_line_ends(&mut self, text: &mut String, start: usize) {
        let fresh = &text[start..];
        if fresh.is_empty() {
            return;
        }
        let is_split = self.is_after_cr && fresh.starts_with('\n');
        self.is_after_cr = fresh.ends_with('\r');
        if is_split && self.lines == 1 {
            self.line_end = Some("\r\n");
        } else if self.line_end.is_none()
            && let Some(end) = fresh.find(['\r', '\n'])
        {
            self.line_end = ["\r\n", "\r", "\n"].into_iter().find(|e| fresh[end..].starts_with(e));
        }
        if is_split || fresh.contains('\r') {
            let unified = fresh[usize::from(is_split)..].replace("\r\n", "\n").replace('\r', "\n");
            text.replace_range(start.., &unified);
        }
        self.lines += count_lines(&text.as_bytes()[start..]);
    }
}

/// The text of a file that holds `bytes`.
#[cfg(any(test, fuzzing))]
pub fn decode_all<'gc>(cx: Ctx<'gc>, bytes: &[u8]) -> Result<'gc, String> {
    let (mut decoder, mut text) = (Decoder::default(), String::new());
    let (mut pending, path) = (bytes.to_vec(), Path::new("bytes"));
    decoder.decode(cx, path, &mut pending, Supply::Ready, &mut text)?;
    decoder.decode(cx, path, &mut pending, Supply::Ended, &mut text)?;
    Ok(text)
}

fn count_lines(bytes: &[u8]) -> usize {
    // Sums that fit a byte are what the compiler vectorises well.
    let count = |part: &[u8]| part.iter().map(|&byte| u8::from(byte == b'\n')).sum::<u8>();
    bytes.chunks(128).map(|part| usize::from(count(part))).sum()
}

/// The first `len` bytes and whether they are all there is, or `None` if it is too early to judge.
fn sample(bytes: &[u8], len: usize, supply: Supply) -> Option<(&[u8], bool)> {
    let is_enough = match supply {
        Supply::Ready => bytes.len() > len,
        Supply::Slow => bytes.len() > len || bytes.iter().any(|byte| matches!(byte, b'\n' | b'\r')),
        Supply::Ended => !bytes.is_empty(),
    };
    is_enough
        .then(|| (&bytes[..len.min(bytes.len())], supply == Supply::Ended && bytes.len() <= len))
}

fn settle(cx: Ctx<'_>, path: &Path, verdict: Verdict) -> Stage {
    let (Verdict::Known(encoding) | Verdict::Guessed(encoding)) = verdict;
    if let Verdict::Guessed(_) = verdict {
        let (path, name) = (path.display(), encoding.name());
        let note = format!("{path} is not UTF-8; reading it as {name} (--encoding overrides this)");
        cx.service::<Console>().note(note);
    }
    Stage::Settled(encoding.new_decoder_with_bom_removal())
}

#[cold]
fn report<'gc>(path: &Path, line: usize, fault: Fault) -> Error<'gc> {
    let cause = match fault {
        Fault::Binary => "it holds binary data, not text".to_owned(),
        Fault::Utf32 => "it is in UTF-32, which is not supported".to_owned(),
        Fault::Mixed(_) => format!("line {line} is not valid UTF-8, though other text in it is"),
        Fault::Unknown => format!("line {line} is not UTF-8, and no known encoding fits it"),
        Fault::Malformed(encoding) => format!("line {line} is not valid {}", encoding.name()),
    };
    let hint = match fault {
        Fault::Binary | Fault::Utf32 => "if it is meant to be text, save it as UTF-8",
        Fault::Unknown => "name its encoding with --encoding, or save it as UTF-8",
        Fault::Mixed(_) | Fault::Malformed(_) => {
            "it is damaged or mixes encodings; mend that line, or name the encoding with --encoding"
        }
    };
    Error::new(Tag::Io, format!("{}: {cause}", path.display())).hint(hint)
}
