//! Properties of code that need no machine, and the names that generated programs can call.

use super::within_limits;
use crate::builtins;
use crate::gc::{Ctx, Language};
use crate::lang::scheme;
use crate::printer::brief;
use crate::reader::Reader;

/// Each Scheme form in `text` is expanded, or refused with an error that has a message.
pub fn expand(text: &str) {
    within_limits(|cx| {
        cx.heap().memory_limit.set(1 << 20);
        let environment = scheme::new_environment(cx);
        let mut reader = Reader::new(text, Language::Scheme);
        while let Ok(Some((form, _))) = reader.read(cx, None) {
            match scheme::expand(cx, form, environment) {
                Ok(expansion) => assert!(!brief(cx, expansion, Language::Scheme, 400).is_empty()),
                Err(error) if error.as_halt().is_some() => return Err(error),
                Err(error) => assert!(!error.0.message.is_empty(), "{text}"),
            }
        }
        Ok(())
    });
}

/// Every name that a Scheme program starts with.
pub fn scheme_names() -> Vec<String> {
    Ctx::scratch(|cx| scheme::names(cx, scheme::new_environment(cx)))
}

/// The name of each of Bombardo's built-ins.
pub fn bombardo_names() -> Vec<String> {
    let all = builtins::bombardo::GROUPS.iter().flat_map(|group| group.1);
    all.map(|builtin| builtin.name().to_owned()).collect()
}
