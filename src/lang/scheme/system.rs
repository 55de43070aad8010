//! The system's values by name: built-ins, the prelude's procedures and a few constants.

use rustc_hash::FxHashMap;

use super::{agenda, prelude};
use crate::builtins::scheme::{Current, GROUPS};
use crate::gc::{Builtin, Ctx, Value};
use crate::number::RandomSource;

/// A variable of the system that holds something other than a built-in or a prelude procedure.
pub struct Constant {
    pub names: &'static [&'static str],
    pub doc: &'static str,
    value: for<'gc> fn(Ctx<'gc>) -> Value<'gc>,
}

pub static CONSTANTS: &[Constant] = &[
    Constant { names: &["true"], doc: "The same as `#t`.", value: |_| Value::TRUE },
    Constant { names: &["false"], doc: "The same as `#f`.", value: |_| Value::FALSE },
    Constant { names: &["nil"], doc: "The empty list.", value: |_| Value::NULL },
    Constant {
        names: &["the-empty-stream", "stream-nil"],
        doc: "The stream of no elements, which is the empty list.",
        value: |_| Value::NULL,
    },
    Constant {
        names: &["system-global-environment", "user-initial-environment"],
        doc: "The program's top-level environment, for `eval`.",
        value: |cx| agenda::Origin::current(cx).interaction.into(),
    },
    Constant {
        names: &["current-input-port"],
        doc: "A parameter: the port that input procedures use when they are given none.",
        value: |cx| Current::Input.parameter(cx).into(),
    },
    Constant {
        names: &["current-output-port"],
        doc: "A parameter: the port that output procedures use when they are given none.",
        value: |cx| Current::Output.parameter(cx).into(),
    },
    Constant {
        names: &["current-error-port"],
        doc: "A parameter: the port for error messages.",
        value: |cx| Current::Error.parameter(cx).into(),
    },
    Constant {
        names: &["default-random-source"],
        doc: "The source that `random`, `random-integer` and `random-real` draw from. It starts in \
              a different state on each run.",
        value: |cx| cx.global::<RandomSource>().into(),
    },
];

struct Builtins(FxHashMap<&'static str, &'static Builtin>);

impl Default for Builtins {
    fn default() -> Self {
        let all = || GROUPS.iter().flat_map(|(_, group)| group.iter().copied());
        let mut index = FxHashMap::default();
        index.reserve(all().map(|builtin| builtin.names.len()).sum());
        index.extend(all().flat_map(|it| it.names.iter().map(move |&name| (name, it))));
        Builtins(index)
    }
}

pub fn value<'gc>(cx: Ctx<'gc>, name: &str) -> Option<Value<'gc>> {
    if let Some(builtin) = cx.service::<Builtins>().0.get(name) {
        return Some(builtin.value());
    }
    match CONSTANTS.iter().find(|constant| constant.names.contains(&name)) {
        Some(constant) => Some((constant.value)(cx)),
        None => prelude::procedure(cx, name),
    }
}
