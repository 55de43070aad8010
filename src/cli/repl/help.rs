//! `:help`, and the usage lines that the editor shows as hints.

use super::commands::{COMMANDS, Command, other_name};
use super::{layout, procedures, scope, trace};
use crate::gc::{Builtin, Ctx, Language, Value};
use crate::lang::bombardo::{self, module_docs::ModuleDoc};
use crate::lang::scheme;
use crate::runtime::Unit;
use crate::{builtins, printer};

const KEYS: &str = "\
Tab completes names, Ctrl-R searches the history, and Alt-Enter starts a new line.
Ctrl-C clears the line or stops a computation. _ is the last result.";
const MOST_MATCHES: usize = 40;

struct Topic {
    name: &'static str,
    usage: String,
    /// In the format of [`Builtin::doc`].
    doc: String,
    /// The form that brings it into scope, if it needs one.
    requirement: Option<String>,
}

impl Topic {
    fn new(name: &'static str, usage: impl Into<String>, doc: impl Into<String>) -> Self {
        Topic { name, usage: usage.into(), doc: doc.into(), requirement: None }
    }

    fn of_builtin(builtin: &'static Builtin) -> impl Iterator<Item = Topic> {
        builtin.names.iter().map(|name| Topic::new(name, builtin.usage(name), builtin.doc))
    }

    fn page(&self) -> String {
        let paragraphs = self.doc.split("\n\n").map(|text| match text.starts_with("    ") {
            true => text
                .lines()
                .map(|line| line.get(1..).unwrap_or_default())
                .collect::<Vec<_>>()
                .join("\n"),
            false => layout::fill(text, "  "),
        });
        let requirement = self.requirement.iter().map(|form| format!("  It needs {form}."));
        let paragraphs: Vec<_> = paragraphs.chain(requirement).collect();
        format!("{}\n{}", self.usage, paragraphs.join("\n\n"))
    }
}

fn topics(language: Language) -> Vec<Topic> {
    let mut topics = Vec::new();
    let groups = match language {
        Language::Scheme => {
            topics.extend(scheme::topics().map(|it| Topic::new(it.name, it.usage, it.doc)));
            builtins::scheme::GROUPS
        }
        Language::Bombardo => {
            topics.extend(bombardo::CONSTANTS.iter().map(|it| Topic::new(it.0, it.0, it.1)));
            builtins::bombardo::GROUPS
        }
    };
    let declared = groups.iter().flat_map(|group| group.1).chain(procedures::SESSION);
    topics.extend(declared.flat_map(|builtin| Topic::of_builtin(builtin)));
    for module in ModuleDoc::all().filter(|_| language == Language::Bombardo) {
        let form = module.require_form();
        let names: Vec<_> = module.exports.iter().map(|export| export.name).collect();
        let doc = format!("{}\n Exports: {}", module.doc, names.join(" "));
        topics.extend(module.exports.into_iter().map(|export| Topic {
            requirement: Some(form.clone()),
            ..Topic::new(export.name, export.usage, export.doc)
        }));
        topics.push(Topic::new(module.name, form, doc));
    }
    topics.retain(|topic| !topic.name.starts_with('%'));
    topics
}

/// A service: the topics of Bombardo and of Scheme, gathered when they are first wanted.
#[derive(Default)]
struct Index([std::cell::OnceCell<Vec<Topic>>; 2]);

impl Index {
    fn topics(&self, language: Language) -> &[Topic] {
        self.0[usize::from(language == Language::Scheme)].get_or_init(|| topics(language))
    }

    fn find(&self, language: Language, name: &str) -> Option<&Topic> {
        self.topics(language).iter().find(|topic| topic.name == name)
    }
}

fn closure_usage(name: &str, value: Value<'_>) -> Option<String> {
    let mut rest = Unit::of(value.as_closure()?).parameters;
    let mut usage = format!("({name}");
    while let Some(pair) = rest.as_pair() {
        usage.extend([" ", pair.car().as_symbol()?.name()]);
        rest = pair.cdr();
    }
    usage.extend(rest.as_symbol().map(|rest| format!(" {}…", rest.name())));
    Some(usage + ")")
}

/// The value of `name`, unless the system has made it.
fn own_value<'gc>(cx: Ctx<'gc>, language: Language, name: &str) -> Option<Value<'gc>> {
    let value = trace::untraced(scope::lookup(cx, language, name)?);
    let is_own = match value.as_closure() {
        Some(closure) => Unit::of(closure).span.is_in_user_code(),
        None => scope::definitions(cx, language).iter().any(|own| own.0.name() == name),
    };
    Some(value).filter(|value| is_own && (value.as_closure().is_some() || !value.is_procedure()))
}

/// How to call `name`, if it is a procedure or a form.
pub fn usage(cx: Ctx<'_>, language: Language, name: &str) -> Option<String> {
    if let Some(value) = own_value(cx, language, name) {
        return closure_usage(name, value);
    }
    let value = scope::lookup(cx, language, name).map(trace::untraced);
    if let Some(builtin) = value.and_then(Value::as_builtin) {
        return Some(builtin.usage(name));
    }
    let index = cx.service::<Index>();
    let topic = index.find(language, name).filter(|topic| {
        topic.usage.starts_with(&format!("({name}"))
            && (value.is_some() || topic.requirement.is_none())
    });
    topic.map(|topic| topic.usage.clone()).or_else(|| closure_usage(name, value?))
}

pub fn page(cx: Ctx<'_>, language: Language, name: &str) -> String {
    let line = |command: &Command| format!("{:22} {}\n", command.usage(), command.summary);
    if name.is_empty() {
        return COMMANDS.iter().map(line).collect::<String>() + "\n" + KEYS;
    }
    if let Some(command) = Command::named(name) {
        return line(command);
    }
    if let Some(value) = own_value(cx, language, name) {
        return describe(cx, language, name, value);
    }
    let index = cx.service::<Index>();
    let value = scope::lookup(cx, language, name);
    let original = value.and_then(Value::as_builtin).map(Builtin::name);
    let last_step = name.rsplit_once('.').filter(|_| value.is_some()).map(|path| path.1);
    let mut names = std::iter::once(name).chain(original).chain(last_step);
    match (names.find_map(|name| index.find(language, name)), value) {
        (Some(topic), _) => topic.page() + &import_note(cx, language, name).unwrap_or_default(),
        (None, Some(value)) => describe(cx, language, name, value),
        (None, None) => search(cx, &index, language, name),
    }
}

/// Names the library that a Scheme name has to be imported from.
fn import_note(cx: Ctx<'_>, language: Language, name: &str) -> Option<String> {
    let library = scheme::library_exporting(name).filter(|_| language == Language::Scheme)?;
    let is_in_scope = scope::completions(cx, language, name).iter().any(|known| known == name);
    (!is_in_scope).then(|| format!("\n\n  It needs (import {library})."))
}

fn describe<'gc>(cx: Ctx<'gc>, language: Language, name: &str, value: Value<'gc>) -> String {
    if let Some((usage, doc)) = crate::api::host_doc(value) {
        return format!("{usage}\n{}", layout::fill(&doc, "  "));
    }
    let span = value.as_closure().map(|closure| Unit::of(closure).span).unwrap_or_default();
    match (closure_usage(name, value), span.source.filter(|source| source.path.is_some())) {
        (Some(usage), Some(file)) => {
            let (line, column) = file.line_and_column(span.start as usize);
            format!("{usage}\n  Defined at {}:{line}:{column}.", file.name)
        }
        (Some(usage), None) => format!("{usage}\n  Defined in this session."),
        (None, _) => format!("{name} is {}", printer::brief(cx, value, language, 200)),
    }
}

fn search(cx: Ctx<'_>, index: &Index, language: Language, part: &str) -> String {
    let wanted = part.to_lowercase();
    let has_part = |name: &str| name.to_lowercase().contains(&wanted);
    let own = scope::definitions(cx, language).into_iter().filter(|own| has_part(own.0.name()));
    let own = own.map(|(name, value)| {
        let name = name.name();
        (name, closure_usage(name, value).unwrap_or_else(|| name.to_owned()))
    });
    let documented = index.topics(language).iter().filter(|topic| has_part(topic.name));
    let (names, usages): (Vec<_>, Vec<_>) =
        own.chain(documented.map(|topic| (topic.name, topic.usage.clone()))).unzip();
    let other = if language == Language::Scheme { Language::Bombardo } else { Language::Scheme };
    match names.len() {
        0 if index.find(other, part).is_some() => {
            format!("`{part}` belongs to the other language; try :lang {}", other_name(language))
        }
        0 => format!("no name contains `{part}`"),
        1..=MOST_MATCHES => usages.join("\n"),
        _ => layout::fill(&names.join(" "), ""),
    }
}
