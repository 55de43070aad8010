//! The docs of the system's names other than built-ins, for `:help` and the reference page.

use super::keywords::Keyword;
use super::prelude::Definition;
use super::system::CONSTANTS;

pub struct Topic {
    /// Its section of the reference.
    #[cfg_attr(not(test), expect(dead_code, reason = "only the reference page has headings"))]
    pub heading: &'static str,
    pub name: &'static str,
    pub usage: String,
    /// In the format of [`Builtin::doc`](crate::gc::Builtin::doc).
    pub doc: String,
}

/// Every keyword, constant and public procedure of the prelude.
pub fn topics() -> impl Iterator<Item = Topic> {
    let keywords = Keyword::ALL.iter().map(|keyword| Topic {
        heading: "Syntax",
        name: keyword.name(),
        usage: keyword.usage().to_owned(),
        doc: keyword.doc().to_owned(),
    });
    let constants = CONSTANTS.iter().flat_map(|constant| {
        constant.names.iter().map(|&name| Topic {
            heading: "Constants",
            name,
            usage: name.to_owned(),
            doc: format!(" {}\n", constant.doc),
        })
    });
    let public = Definition::all().filter(|definition| !definition.name().starts_with('%'));
    keywords.chain(constants).chain(public.map(|definition| {
        let (name, (required, rest)) = (definition.name(), definition.parameters());
        let mut words = [&[name], &required[..]].concat().join(" ");
        words.extend(rest.map(|rest| format!(" {rest}…")));
        Topic {
            heading: definition.heading(),
            name,
            usage: format!("({words})"),
            doc: definition.doc(),
        }
    }))
}
