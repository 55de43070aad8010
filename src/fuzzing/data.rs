//! Properties of printing and comparing generated data, with sharing and cycles.

use rustc_hash::FxHashSet;

use super::{LANGUAGES, read_back, within_limits, written};
use crate::equality::{equal, hash};
use crate::gc::{Array, Cause, Ctx, Language, Result, Tag, Value, Vector};
use crate::number::{IntType, Scalar};
use crate::printer::{Style, brief};

/// Builds data as a stack machine whose instructions are the bytes.
struct Builder<'b, 'gc> {
    cx: Ctx<'gc>,
    language: Language,
    bytes: std::slice::Iter<'b, u8>,
    made: Vec<Value<'gc>>,
}

impl<'gc> Builder<'_, 'gc> {
    fn byte(&mut self) -> u8 {
        self.bytes.next().copied().unwrap_or(0)
    }

    fn word(&mut self) -> u64 {
        u64::from_le_bytes(std::array::from_fn(|_| self.byte()))
    }

    fn char(&mut self) -> char {
        match self.byte() {
            byte @ ..0xE0 => char::from(byte & 0x7F),
            0xE0..0xF0 => char::from(self.byte()),
            0xF0..0xFC => char::from_u32(self.word() as u32 & 0xFFFF).unwrap_or('“'),
            _ => char::from_u32(self.word() as u32 & 0x1F_FFFF).unwrap_or('я'),
        }
    }

    fn text(&mut self) -> String {
        (0..self.byte() % 8).map(|_| self.char()).collect()
    }

    /// Something made before, most often not long before.
    fn earlier(&mut self) -> Value<'gc> {
        let byte = usize::from(self.byte());
        let back = if byte < 128 { byte % 4 } else { byte - 128 };
        self.made[self.made.len() - 1 - back % self.made.len()]
    }

    fn step(&mut self) -> Result<'gc> {
        let cx = self.cx;
        Ok(match (self.byte() % 20, self.language) {
            (0, _) => Value::bool(self.byte() < 128),
            (1, _) => Value::int(cx, self.word().cast_signed() >> (self.byte() % 64)),
            (2, _) => Value::double(cx, f64::from_bits(self.word())),
            (3, _) => Value::char(self.char()),
            (4, _) => cx.string(&self.text())?,
            (5 | 6, _) => cx.symbol(&self.text()).into(),
            (7, Language::Scheme) => cx.bytevector(self.text().into_bytes()),
            (8 | 9, Language::Scheme) => {
                cx.vector_with(usize::from(self.byte() % 4), |_| self.earlier())?.into()
            }
            (7, _) => Scalar::Float(f32::from_bits(self.word() as u32)).value(cx),
            (8, _) => Scalar::Int(IntType::ULong, self.word().cast_signed()).value(cx),
            (9, _) => Value::EMPTY,
            (10..=12, _) => self.mutate(),
            _ => cx.cons(self.earlier(), self.earlier()),
        })
    }

    fn mutate(&mut self) -> Value<'gc> {
        let (target, value) = (self.earlier(), self.earlier());
        match (target.as_pair(), target.downcast::<Array<Vector>>()) {
            (Some(pair), _) if self.byte() < 128 => pair.set_car(self.cx, value),
            (Some(pair), _) => pair.set_cdr(self.cx, value),
            (_, Some(vector)) => {
                vector.items().iter().take(1).for_each(|it| it.set(self.cx, value))
            }
            _ => {}
        }
        target
    }
}

/// Scheme's data reads back equal in each written style. Bombardo's is refused for saving, or reads
/// back equal. Comparing agrees with the plainest method that ends on cycles.
pub fn round_trip(bytes: &[u8]) {
    for language in LANGUAGES {
        within_limits(|cx| {
            let mut builder =
                Builder { cx, language, bytes: bytes.iter(), made: vec![Value::NULL] };
            while builder.bytes.len() > 0 {
                let value = builder.step()?;
                builder.made.push(value);
            }
            let value = builder.earlier();
            for &other in builder.made.iter().rev().take(8) {
                let expected = plainly_equal(cx, value, other, language)?;
                assert_eq!(equal(cx, value, other, language)?, expected);
            }
            match language {
                Language::Bombardo => survives_saving(cx, value),
                Language::Scheme => survives_writing(cx, value),
            }
        });
    }
}

fn survives_saving<'gc>(cx: Ctx<'gc>, value: Value<'gc>) -> Result<'gc, ()> {
    written(cx, value, Language::Bombardo, Style::Display)?;
    match written(cx, value, Language::Bombardo, Style::Saved) {
        Err(error) if error.0.cause == Cause::Tagged(Tag::Type) => Ok(()),
        text => read_back(cx, value, &text?, Language::Bombardo).map(drop),
    }
}

fn survives_writing<'gc>(cx: Ctx<'gc>, value: Value<'gc>) -> Result<'gc, ()> {
    let language = Language::Scheme;
    let shared = written(cx, value, language, Style::WriteShared)?;
    let copy = read_back(cx, value, &shared, language)?;
    assert_eq!(written(cx, copy, language, Style::WriteShared)?, shared, "the sharing changed");
    let text = written(cx, value, language, Style::Write)?;
    let copy = read_back(cx, value, &text, language)?;
    assert_eq!(hash(cx, value), hash(cx, copy), "{text}");
    let start = brief(cx, value, language, 40);
    assert!(
        start == text || start.ends_with('…') && text.chars().count() > 40,
        "{start} for {text}"
    );
    Ok(())
}

/// Remembers every two objects that it has set out to compare.
fn plainly_equal<'gc>(
    cx: Ctx<'gc>,
    a: Value<'gc>,
    b: Value<'gc>,
    language: Language,
) -> Result<'gc, bool> {
    let parts = |value: Value<'gc>| match value.as_pair() {
        Some(pair) if pair.cdr().ends_list() => Some(vec![pair.car(), Value::NULL]),
        Some(pair) => Some(vec![pair.car(), pair.cdr()]),
        None => value.downcast::<Array<Vector>>().map(|vector| vector.values().collect()),
    };
    let (mut pending, mut seen) = (vec![(a, b)], FxHashSet::default());
    while let Some((a, b)) = pending.pop() {
        match (parts(a), parts(b)) {
            _ if !seen.insert((a, b)) => {}
            (Some(x), Some(y)) if x.len() == y.len() && a.is_pair() == b.is_pair() => {
                pending.extend(x.into_iter().zip(y));
            }
            (None, None) if equal(cx, a, b, language)? => {}
            _ => return Ok(false),
        }
    }
    Ok(true)
}
