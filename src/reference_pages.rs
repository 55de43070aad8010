//! Writes the two reference pages from the declarations, and fails if those under `docs` differ.
//! `BOMBARDO_UPDATE_DOCS=1` rewrites them. The language tests then run every example on them.

use std::collections::{BTreeSet, HashMap, HashSet};
use std::sync::LazyLock;
use std::{env, fs};

use crate::builtins;
use crate::gc::{Builtin, Language};
use crate::lang::bombardo::CONSTANTS;
use crate::lang::bombardo::module_docs::ModuleDoc;
use crate::lang::scheme::{self, View};

const UPDATE: &str = "BOMBARDO_UPDATE_DOCS";

struct Section {
    heading: String,
    introduction: String,
    /// What each example must start with.
    preamble: Option<String>,
    entries: Vec<Entry>,
}

struct Entry {
    usage: String,
    /// The first is the one in `usage`.
    names: Vec<&'static str>,
    doc: String,
}

/// The section under `heading`, which is added if there is none yet.
fn section<'a>(sections: &'a mut Vec<Section>, heading: &str) -> &'a mut Section {
    let index =
        sections.iter().position(|section| section.heading == heading).unwrap_or_else(|| {
            let (introduction, preamble, entries) = Default::default();
            sections.push(Section { heading: heading.to_owned(), introduction, preamble, entries });
            sections.len() - 1
        });
    &mut sections[index]
}

fn add_builtins(sections: &mut Vec<Section>, groups: &[(&str, &[&Builtin])]) {
    for &(heading, group) in groups {
        for builtin in group.iter().filter(|builtin| !builtin.name().starts_with('%')) {
            section(sections, heading).entries.push(Entry {
                usage: builtin.usage(builtin.name()),
                names: builtin
                    .names
                    .iter()
                    .copied()
                    .filter(|name| !name.starts_with('%'))
                    .collect(),
                doc: builtin.doc.to_owned(),
            });
        }
    }
}

fn bombardo_sections() -> Vec<Section> {
    let mut sections = Vec::new();
    add_builtins(&mut sections, builtins::bombardo::GROUPS);
    section(&mut sections, "Constants").entries.extend(CONSTANTS.iter().map(|&(name, doc)| {
        Entry { usage: name.to_owned(), names: vec![name], doc: doc.to_owned() }
    }));
    for module in ModuleDoc::all() {
        let section = section(&mut sections, &format!("The {} module", module.name));
        section.preamble = Some(module.require_form());
        section.introduction = module.doc;
        section.entries.extend(module.exports.into_iter().map(|export| Entry {
            usage: export.usage.to_owned(),
            names: vec![export.name],
            doc: export.doc,
        }));
    }
    sections
}

fn scheme_sections() -> Vec<Section> {
    let mut sections = Vec::new();
    section(&mut sections, "Syntax");
    add_builtins(&mut sections, builtins::scheme::GROUPS);
    for topic in scheme::topics() {
        let entry = Entry { usage: topic.usage, names: vec![topic.name], doc: topic.doc };
        section(&mut sections, topic.heading).entries.push(entry);
    }
    sections.sort_by_key(|section| {
        let number = section.heading.strip_prefix("SRFI ")?.split(':').next()?;
        number.parse::<u32>().ok()
    });
    sections
}

fn page(language: Language, sections: &[Section]) -> String {
    let fence = format!("{language:?}").to_lowercase();
    let mut page = format!(
        "<!-- Generated from the doc comments. To rewrite it: {UPDATE}=1 cargo test --lib reference_pages -->\n\n\
         # {language:?} reference\n\n\
         [{fence}.md]({fence}.md) describes the language. In a heading, `[x]` is an optional argument and `x…`\n\
         stands for any number. In an example, `; =>` shows the written form of a value.\n\n"
    );
    for Section { heading, .. } in sections {
        let anchor = heading.to_lowercase().replace([',', ':'], "").replace(' ', "-");
        page += &format!("- [{heading}](#{anchor})\n");
    }
    for section in sections {
        page += &format!("\n## {}\n", section.heading);
        page += &markdown(&section.introduction, &fence, |_| None);
        for alike in section.entries.chunk_by(|a, b| a.doc == b.doc) {
            let usages: Vec<_> = alike.iter().map(|entry| code(&entry.usage)).collect();
            page += &format!("\n### {}\n", usages.join(", "));
            page += &markdown(&(notes(language, alike) + &alike[0].doc), &fence, |example| {
                if language == Language::Scheme {
                    imports(example)
                } else {
                    section.preamble.clone()
                }
            });
        }
    }
    page
}

fn code(text: &str) -> String {
    if text.contains('`') { format!("`` {text} ``") } else { format!("`{text}`") }
}

/// A line of doc that gives the other names of the entries, and the library that they are in.
fn notes(language: Language, entries: &[Entry]) -> String {
    let aliases: Vec<_> =
        entries.iter().flat_map(|entry| &entry.names[1..]).map(|name| code(name)).collect();
    let library = scheme::library_exporting(entries[0].names[0])
        .filter(|&library| language == Language::Scheme && library != "(scheme base)");
    let also = (!aliases.is_empty()).then(|| format!(" Also {}.", aliases.join(", ")));
    let notes: String =
        library.map(|library| format!(" In `{library}`.")).into_iter().chain(also).collect();
    if notes.is_empty() { notes } else { notes + "\n" }
}

/// The `import` that a Scheme example needs, if any.
fn imports(example: &str) -> Option<String> {
    let words = example.split(|c: char| c.is_whitespace() || c == '(' || c == ')');
    static IMPORTED: LazyLock<HashMap<&str, &str>> = LazyLock::new(|| {
        let seen: HashSet<_> = View::Default.names().collect();
        let names = scheme_sections().into_iter().flat_map(|section| section.entries);
        let unseen = names.flat_map(|entry| entry.names).filter(|name| !seen.contains(name));
        unseen.filter_map(|name| Some((name, scheme::library_exporting(name)?))).collect()
    });
    let libraries: BTreeSet<_> = words.filter_map(|word| IMPORTED.get(word).copied()).collect();
    (!libraries.is_empty()).then(|| format!("(import {})", Vec::from_iter(libraries).join(" ")))
}

/// Turns the indented lines of a doc comment into fenced examples.
fn markdown(doc: &str, fence: &str, preamble: impl Fn(&str) -> Option<String>) -> String {
    const INDENT: &str = "     ";
    let lines: Vec<_> = doc.lines().collect();
    let mut text = String::new();
    for run in lines.chunk_by(|a, b| a.starts_with(INDENT) == b.starts_with(INDENT)) {
        let is_example = run[0].starts_with(INDENT);
        let unindented = run.iter().map(|line| line.strip_prefix(INDENT).unwrap_or(line.trim()));
        let body = unindented.collect::<Vec<_>>().join("\n");
        if is_example {
            let start = preamble(&body).map_or(String::new(), |form| form + "\n");
            text += &format!("\n```{fence} values\n{start}{body}\n```\n");
        } else if !body.trim().is_empty() {
            text += &format!("\n{}\n", body.trim());
        }
    }
    text
}

fn check(path: &str, page: &str) {
    if env::var_os(UPDATE).is_some() {
        fs::write(path, page).expect("the page can be written");
    }
    let is_current = fs::read_to_string(path).is_ok_and(|stored| stored == page);
    assert!(is_current, "{path} is stale: run `{UPDATE}=1 cargo test --lib reference_pages`");
}

#[test]
fn the_bombardo_page_is_current() {
    check("docs/bombardo-reference.md", &page(Language::Bombardo, &bombardo_sections()));
}

#[test]
fn the_scheme_page_is_current() {
    check("docs/scheme-reference.md", &page(Language::Scheme, &scheme_sections()));
}
