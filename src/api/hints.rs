//! What an unbound name may have been meant as. It is worked out only for errors that reach the host.

use super::top_level;
use crate::gc::{Ctx, Language, Span};
use crate::lang::bombardo::{self, module_docs::ModuleDoc};
use crate::lang::scheme;
use crate::runtime::{AnyTable, Condition};

/// Comparing costs the product of the lengths, and nobody mistypes a longer name.
const LONGEST_NAME: usize = 100;

pub fn for_unbound<'gc>(cx: Ctx<'gc>, condition: &Condition<'gc>) -> Option<String> {
    let name = condition.payload.as_symbol().filter(|_| condition.tag.name() == "unbound")?.name();
    let language = condition.language;
    if language == Language::Bombardo && follows_apostrophe(*condition.origin.borrow()) {
        return Some(format!(
            "in Bombardo ' starts a string; quote with a backquote, as in `{name}"
        ));
    }
    if is_defined_later(*condition.origin.borrow(), name) {
        return Some(format!("`{name}` is defined further down, but this ran first"));
    }
    let mut names = top_level_names(cx, language);
    let is_visible = names.iter().any(|visible| visible == name);
    let locals = condition.unit.iter().flat_map(|unit| unit.visible_names());
    names.splice(0..0, locals.map(|local| local.name().to_owned()));
    let similar = closest(name, &names).map(|similar| format!("did you mean `{similar}`?"));

    let hints: Vec<_> = match provider(name, language) {
        Some(provider) if !is_visible || language == Language::Scheme => vec![provider],
        _ => similar.into_iter().chain(in_other_language(cx, name, language)).collect(),
    };
    let assigns = condition.message.starts_with("set!");
    let advice =
        assigns.then(|| "`set!` changes a variable that exists; `define` makes one".into());
    (!hints.is_empty()).then(|| hints.join(" ")).or(advice)
}

fn follows_apostrophe(span: Span<'_>) -> bool {
    let before = span.source.and_then(|source| source.get().text.get(..span.start as usize));
    before.is_some_and(|before| before.trim_end_matches(['(', '[']).ends_with('\''))
}

/// Whether a line after `span` starts with a definition of `name`.
fn is_defined_later(span: Span<'_>, name: &str) -> bool {
    let after = span.source.and_then(|source| source.get().text.get(span.end as usize..));
    after.unwrap_or_default().split("\n(define ").skip(1).any(|definition| {
        let mut words = definition.trim_start_matches('(').split([' ', '\n', ')']);
        words.next() == Some(name)
    })
}

fn top_level_names(cx: Ctx<'_>, language: Language) -> Vec<String> {
    let top_level = top_level(cx, language);
    match AnyTable::of(top_level) {
        Some(context) => {
            let entries = context.chain().flat_map(AnyTable::entries);
            entries.map(|(name, _)| name.name().to_owned()).collect()
        }
        None => scheme::names(cx, top_level),
    }
}

/// The first of the nearest names. Letter case and a variable's `$` count for little.
fn closest<'a>(name: &str, names: &'a [String]) -> Option<&'a str> {
    let plain = |name: &str| name.trim_start_matches('$').to_lowercase();
    let wanted = Some(plain(name)).filter(|wanted| wanted.len() <= LONGEST_NAME)?;
    let tolerance = (wanted.chars().count() / 3).min(3);
    let others = names.iter().filter(|other| *other != name && other.len() <= LONGEST_NAME);
    let measured = others.map(|other| (strsim::osa_distance(&wanted, &plain(other)), other));
    let near = measured.filter(|&(distance, _)| distance <= tolerance);
    near.min_by_key(|&(distance, _)| distance).map(|(_, other)| other.as_str())
}

fn provider(name: &str, language: Language) -> Option<String> {
    let form = match language {
        Language::Bombardo => ModuleDoc::exporting(name)?.require_form(),
        Language::Scheme => format!("(import {})", scheme::library_exporting(name)?),
    };
    Some(format!("`{name}` comes from {form}"))
}

fn in_other_language(cx: Ctx<'_>, name: &str, language: Language) -> Option<String> {
    let (is_known, other, own) = match language {
        Language::Bombardo => (scheme::library_exporting(name).is_some(), "Scheme", "Bombardo"),
        Language::Scheme => {
            (bombardo::root(cx).own_value(cx.symbol(name)).is_some(), "Bombardo", "Scheme")
        }
    };
    is_known.then(|| format!("`{name}` belongs to {other}, and this code is {own}"))
}
