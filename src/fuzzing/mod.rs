//! Properties that hold for any bytes, each of which panics if it is broken.
//!
//! The targets in `fuzz/` call them with the bytes that libFuzzer chooses, and the tests below
//! with seeded ones. They live here because they need the crate's internals.

#[cfg(fuzzing)]
mod code;
mod data;
mod text;

#[cfg(fuzzing)]
pub use code::{bombardo_names, expand, scheme_names};
pub use data::round_trip;
pub use text::{chunks, numbers, read};

use std::time::{Duration, Instant};

use crate::equality::equal;
use crate::gc::{Ctx, Language, Result, Value};
use crate::printer::{Style, print};
use crate::reader::Reader;

const LANGUAGES: [Language; 2] = [Language::Bombardo, Language::Scheme];

/// Runs `check` on a small heap of its own. Running out of a limit is the only error that it may give.
fn within_limits(check: impl for<'gc> FnOnce(Ctx<'gc>) -> Result<'gc, ()>) {
    Ctx::scratch(|cx| {
        cx.heap().memory_limit.set(256 << 10);
        cx.heap().deadline.set(Some(Instant::now() + Duration::from_secs(2)));
        if let Err(error) = check(cx) {
            assert!(error.as_halt().is_some(), "{error:?}");
        }
    });
}

fn written<'gc>(
    cx: Ctx<'gc>,
    value: Value<'gc>,
    language: Language,
    style: Style,
) -> Result<'gc, String> {
    let mut text = String::new();
    print(cx, value, language, style, &mut text).map(|()| text)
}

/// Asserts that `text`, which is `value` as printed, reads as one datum equal to it, and gives that.
fn read_back<'gc>(cx: Ctx<'gc>, value: Value<'gc>, text: &str, language: Language) -> Result<'gc> {
    let mut reader = Reader::new(text, language);
    let (copy, _) = reader.read(cx, None)?.unwrap_or_else(|| panic!("{text:?} reads as nothing"));
    assert_eq!(reader.offset(), text.len(), "{text:?} is more than one datum");
    assert!(equal(cx, value, copy, language)?, "{text:?} reads back as something else");
    Ok(copy)
}

#[cfg(test)]
mod tests {
    /// Pieces of syntax, which make better texts than single random bytes do.
    const PIECES: &str = r##"( ( ( ) ) ) [ ] . ' ` , ,@ " " | \ # #( #u8( #; #| |# #0= #1= #0# #1#
        #\ #t #x #e #i #!fold-case #lang ; a Z null 0 1 25 - + / e i inf.0 \n \x41; \u0416 я “ λ"##;

    fn for_texts(check: fn(&[u8])) {
        let pieces: Vec<&str> = PIECES.split_whitespace().collect();
        let mut random = fastrand::Rng::with_seed(7);
        for _ in 0..3000 {
            let mut text = String::new();
            for _ in 0..random.usize(1..14) {
                text += pieces[random.usize(..pieces.len())];
                text += ["", "", " ", " ", "\n"][random.usize(..5)];
            }
            check(text.as_bytes());
        }
    }

    #[test]
    fn any_text_reads_or_is_refused() {
        for_texts(super::read);
    }

    #[test]
    fn chunks_read_as_the_whole_does() {
        for_texts(super::chunks);
    }

    #[test]
    fn numerals_survive_printing() {
        let mut random = fastrand::Rng::with_seed(7);
        let alphabet = b"000111259..++--/ei@#x,";
        for _ in 0..20_000 {
            let len = random.usize(2..9);
            let text: Vec<u8> =
                (0..len).map(|_| alphabet[random.usize(..alphabet.len())]).collect();
            super::numbers(&text);
        }
    }

    #[test]
    fn generated_data_survives_printing() {
        let mut random = fastrand::Rng::with_seed(7);
        for _ in 0..3000 {
            let bytes: Vec<u8> = (0..random.usize(..120)).map(|_| random.u8(..)).collect();
            super::round_trip(&bytes);
        }
    }
}
