//! Atoms to text, in either language.
//!
//! Most data has no cycle, so printing starts at once and only watches for one, which takes no
//! table. If it meets one it starts again, after a pass that finds the objects to label.

mod atom;
mod labels;
mod output;
#[cfg(test)]
mod tests;
mod walk;

use crate::gc::{Ctx, Error, Language, Result, Tag, Value};
use labels::{Labels, Wanted};
use output::Output;
use walk::Ending;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Style {
    /// The written form, with labels for cycles.
    Write,
    /// The form for people to read, with labels for cycles.
    Display,
    /// The written form, with a label for everything that appears twice.
    WriteShared,
    /// The written form without labels, for which a cycle is an error.
    WriteSimple,
    /// Bombardo's written form, or an error if that would not read back `eq?`.
    Saved,
}

/// Appends the text of `value` to `out`, within the limits. After an error `out` is as it was.
pub fn print<'gc>(
    cx: Ctx<'gc>,
    value: Value<'gc>,
    language: Language,
    style: Style,
    out: &mut String,
) -> Result<'gc, ()> {
    let start = out.len();
    let mut output = Output::new(cx, language, style, out);
    output.print(value).inspect_err(|_| out.truncate(start))
}

/// The written form, cut to `max_chars` characters with `…` as the last. The cost depends on
/// `max_chars`, not on the size of the data.
pub fn brief<'gc>(cx: Ctx<'gc>, value: Value<'gc>, language: Language, max_chars: usize) -> String {
    let mut text = String::new();
    let mut output = Output::new(cx, language, Style::Write, &mut text);
    output.max_chars = Some(max_chars);
    if output.print(value).is_err() || text.chars().nth(max_chars).is_some() {
        let kept = text.char_indices().nth(max_chars.saturating_sub(1));
        text.truncate(kept.map_or(text.len(), |(end, _)| end));
        text.push('…');
    }
    text
}

impl<'gc> Output<'_, 'gc> {
    fn print(&mut self, value: Value<'gc>) -> Result<'gc, ()> {
        if !walk::has_parts(value) {
            return self.lone_atom(value);
        }
        let wanted = if self.style == Style::WriteShared { Wanted::Shared } else { Wanted::Cycles };
        if wanted == Wanted::Cycles && self.max_chars.is_none() {
            let start = self.text.len();
            if self.walk(value, None)? == Ending::Done {
                return Ok(());
            }
            self.text.truncate(start);
        }
        if self.style == Style::WriteSimple {
            let message = "cyclic data cannot be written without labels";
            return Err(Error::new(Tag::Type, message).with_value(value).hint("use `write`"));
        }
        let labels = Labels::find(self, value, wanted)?;
        self.walk(value, Some(labels)).map(drop)
    }
}
