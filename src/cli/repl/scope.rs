//! The names of the session's top level, in either language.

use crate::api::top_level;
use crate::gc::{Ctx, Language, Result, Symbol, Value};
use crate::lang::scheme::{self, Environment};
use crate::runtime::AnyTable;

/// The value of a name, or in Bombardo of a path such as `point.x`.
pub fn lookup<'gc>(cx: Ctx<'gc>, language: Language, name: &str) -> Option<Value<'gc>> {
    let top_level = top_level(cx, language);
    match language {
        Language::Scheme => scheme::lookup(cx, top_level, cx.symbol(name)),
        Language::Bombardo => name
            .split('.')
            .try_fold(top_level, |table, key| AnyTable::of(table)?.lookup(cx.symbol(key))),
    }
}

pub fn define<'gc>(
    cx: Ctx<'gc>,
    language: Language,
    name: &str,
    value: Value<'gc>,
) -> Result<'gc, ()> {
    if language == Language::Scheme {
        scheme::define(cx, top_level(cx, language), cx.symbol(name), value);
        return Ok(());
    }
    let (table, key) = split_path(cx, name);
    table.map_or(Ok(()), |table| table.set(cx, cx.symbol(key), value))
}

/// The table that all but the last step of a Bombardo path lead to, and that step.
fn split_path<'gc, 'p>(cx: Ctx<'gc>, path: &'p str) -> (Option<AnyTable<'gc>>, &'p str) {
    let (table, key) = match path.rsplit_once('.') {
        Some((owner, key)) => (lookup(cx, Language::Bombardo, owner), key),
        None => (Some(top_level(cx, Language::Bombardo)), path),
    };
    (table.and_then(AnyTable::of), key)
}

/// What the session itself has defined.
pub fn definitions<'gc>(cx: Ctx<'gc>, language: Language) -> Vec<(Symbol<'gc>, Value<'gc>)> {
    let top_level = top_level(cx, language);
    let mut all = match top_level.downcast::<Environment>() {
        Some(environment) => environment.definitions().collect(),
        None => AnyTable::of(top_level).map(AnyTable::entries).unwrap_or_default(),
    };
    all.retain(|&(name, value)| {
        let is_given =
            language == Language::Bombardo && matches!(name.name(), "module" | "#path" | "#dir");
        !is_given && name.name() != "_" && !super::procedures::is_installed(name.name(), value)
    });
    all
}

/// The names in scope, or paths, that start with `prefix`, in order.
pub fn completions(cx: Ctx<'_>, language: Language, prefix: &str) -> Vec<String> {
    let mut names = match language {
        Language::Scheme => scheme::names(cx, top_level(cx, language)),
        Language::Bombardo => {
            let (table, key) = split_path(cx, prefix);
            let owner = &prefix[..prefix.len() - key.len()];
            let entries = table.into_iter().flat_map(AnyTable::chain).flat_map(AnyTable::entries);
            entries.map(|(name, _)| format!("{owner}{}", name.name())).collect()
        }
    };
    names.retain(|name| name.starts_with(prefix) && !name.starts_with('%'));
    names.sort();
    names.dedup();
    names
}
