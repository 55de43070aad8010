//! `cond-expand`, and the features that it tests for.

use super::expander::{Expander, Form, Syntax};
use super::identifier::name_of;
use super::library::LibraryName;
use crate::gc::Result;

pub fn features() -> impl Iterator<Item = &'static str> {
    let language = "r7rs exact-closed exact-complex ieee-float full-unicode ratios bombardo \
                    srfi-1 srfi-27 srfi-28 srfi-69 srfi-132 srfi-151";
    let platform = [
        concat!("bombardo-", env!("CARGO_PKG_VERSION")),
        if cfg!(unix) { "posix" } else { "" },
        if cfg!(unix) { "unix" } else { "" },
        if cfg!(target_os = "macos") { "darwin" } else { std::env::consts::OS },
        if cfg!(target_arch = "x86_64") { "x86-64" } else { std::env::consts::ARCH },
        if cfg!(target_endian = "little") { "little-endian" } else { "big-endian" },
    ];
    language.split(' ').chain(platform).filter(|feature| !feature.is_empty())
}

impl<'a, 'gc> Expander<'a, 'gc> {
    /// The forms of the first clause whose requirement holds.
    pub fn cond_expand(&mut self, form: Form<'a, 'gc>) -> Result<'gc, &'a [Syntax<'gc>]> {
        for index in 0..form.operands.len() {
            let (requirement, forms) = self.clause(form, form.operands, index)?;
            if requirement.map_or(Ok(true), |requirement| self.holds(form, requirement))? {
                return Ok(forms);
            }
        }
        Ok(&[])
    }

    fn holds(&mut self, form: Form<'a, 'gc>, requirement: Syntax<'gc>) -> Result<'gc, bool> {
        if let Some(name) = name_of(requirement.value) {
            return Ok(features().any(|feature| feature == name.name()));
        }
        let parts = self.elements(requirement)?.and_then(<[_]>::split_first);
        let parts =
            parts.and_then(|(head, operands)| Some((name_of(head.value)?.name(), operands)));
        self.nested(requirement, |this| match parts {
            Some((connective @ ("and" | "or"), operands)) => {
                let decisive = connective == "or";
                for &operand in operands {
                    if this.holds(form, operand)? == decisive {
                        return Ok(decisive);
                    }
                }
                Ok(!decisive)
            }
            Some(("not", &[operand])) => Ok(!this.holds(form, operand)?),
            Some(("library", &[name])) => {
                Ok(LibraryName::parse(this, form, name)?.is_available(this.cx, name.span.source))
            }
            _ => {
                Err(this.expected(form, requirement, "a feature, `library`, `and`, `or` or `not`"))
            }
        })
    }
}
