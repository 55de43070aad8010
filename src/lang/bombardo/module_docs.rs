//! The documentation of the bundled modules, read from their comments.
//!
//! Lines that start with `;;;` describe the module. A run of lines that start with `;;` describes
//! one export: first how to call it, then a doc in the style of a built-in's.

/// Each bundled module's name and source, in the order of the reference page.
pub static BUNDLED: &[(&str, &str)] = &[
    ("BaseLang", include_str!("../../../lib/BaseLang.brd")),
    ("Class", include_str!("../../../lib/Class.brd")),
    ("Event", include_str!("../../../lib/Event.brd")),
    ("Queue", include_str!("../../../lib/Queue.brd")),
    ("Array", include_str!("../../../lib/Array.brd")),
    ("Delay", include_str!("../../../lib/Delay.brd")),
    ("Iterators", include_str!("../../../lib/Iterators.brd")),
    ("UnitTests", include_str!("../../../lib/UnitTests.brd")),
    ("PatternMatch", include_str!("../../../lib/PatternMatch.brd")),
    ("Logic", include_str!("../../../lib/Logic.brd")),
];

pub struct ModuleDoc {
    pub name: &'static str,
    /// Each line starts with a space, as in [`Builtin::doc`](crate::gc::Builtin::doc).
    pub doc: String,
    pub exports: Vec<ExportDoc>,
    /// The module is its one export, rather than a table of them.
    pub is_its_export: bool,
}

pub struct ExportDoc {
    pub name: &'static str,
    /// As in `(QuePush queue item)`.
    pub usage: &'static str,
    /// In the format of [`Builtin::doc`](crate::gc::Builtin::doc).
    pub doc: String,
}

impl ModuleDoc {
    pub fn all() -> impl Iterator<Item = ModuleDoc> {
        BUNDLED.iter().map(|&(name, source)| Self::parse(name, source))
    }

    /// The bundled module that exports `name`.
    pub fn exporting(name: &str) -> Option<ModuleDoc> {
        Self::all().find(|module| module.exports.iter().any(|export| export.name == name))
    }

    /// The form that binds all the module's exports.
    pub fn require_form(&self) -> String {
        let manner = if self.is_its_export { "" } else { " importAll" };
        format!("(require \"{}\"{manner})", self.name)
    }

    fn parse(name: &'static str, source: &'static str) -> Self {
        let is_its_export = source.contains("\n(define module ");
        let mut module = ModuleDoc { name, doc: String::new(), exports: Vec::new(), is_its_export };
        let mut in_export = false;
        for line in source.lines() {
            match (line.strip_prefix(";;;"), line.strip_prefix(";;"), module.exports.last_mut()) {
                (Some(text), ..) => module.doc.extend([text, "\n"]),
                (_, Some(text), Some(export)) if in_export => export.doc.extend([text, "\n"]),
                (_, Some(usage), _) => module.exports.push(ExportDoc::headed(usage.trim())),
                _ => {}
            }
            in_export = line.starts_with(";;") && !line.starts_with(";;;");
        }
        module
    }
}

impl ExportDoc {
    fn headed(usage: &'static str) -> Self {
        let name = usage.trim_matches(['(', ')']).split(' ').next().unwrap_or(usage);
        ExportDoc { name, usage, doc: String::new() }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn exactly_the_exports_are_documented() {
        for (module, (_, source)) in ModuleDoc::all().zip(BUNDLED) {
            let names = |line: &'static str| {
                line.strip_prefix("(export ").or_else(|| line.strip_prefix("(define module "))
            };
            let lists = source.lines().filter_map(names);
            let exported: Vec<_> = lists.flat_map(|l| l.trim_end_matches(')').split(' ')).collect();
            let documented: Vec<_> = module.exports.iter().map(|export| export.name).collect();
            assert_eq!(documented, exported);
            assert!(module.exports.iter().all(|export| export.doc.contains("; =>")));
        }
    }

    #[test]
    fn a_name_leads_to_the_form_that_binds_it() {
        let form = |name| ModuleDoc::exporting(name).map(|module| module.require_form());
        assert_eq!(form("inc!").as_deref(), Some("(require \"BaseLang\" importAll)"));
        assert_eq!(form("Class").as_deref(), Some("(require \"Class\")"));
        assert_eq!(form("car"), None);
    }
}
