//! The front end of Bombardo.
//!
//! Any head may turn out to be a macro, any built-in may be shadowed later, and any call may reach
//! into its caller's context. A body is therefore compiled on its first call, for the bindings that
//! exist then, and each binding that it relied on is watched. When one changes, the code is retired,
//! and its waiting frames finish by way of [`remainder`].

mod assumptions;
mod direct;
mod errors;
mod evaluate;
mod fold;
mod lower;
pub mod module_docs;
mod modules;
mod procedures;
pub mod remainder;
mod resolve;
mod snapshot;
mod special;

pub use errors::{error_table, recaught};
pub use evaluate::{
    age_cache, call_unevaluated, evaluate, evaluate_top_level, expand, expand_and_evaluate,
};
pub use modules::{MODULES, has_module, module_folder, new_module, run_module, run_source};
pub use special::SPECIAL_FORMS;

use crate::builtins;
use crate::gc::{Body, Ctx, Ref, Traits, Value};
use crate::runtime::{Namespace, Settings, Unit};

/// The root context's variables that are no procedures, each with its doc.
pub static CONSTANTS: &[(&str, &str)] = &[
    ("empty", "`()`, the list that is present but has no elements."),
    ("#PI", "The ratio of a circle's circumference to its diameter."),
    ("#E", "The base of natural logarithms."),
    ("#args", "The script's arguments, as a list."),
];

pub fn root<'gc>(cx: Ctx<'gc>) -> Ref<'gc, Namespace<'gc>> {
    Namespace::root(cx, |root| {
        for builtin in builtins::bombardo::GROUPS.iter().flat_map(|group| group.1) {
            builtin.names.iter().for_each(|name| root.bind(cx, cx.symbol(name), builtin.value()));
        }
        let settings = cx.service::<Settings>();
        let arguments: Vec<_> =
            settings.command_line.borrow().iter().skip(1).map(|text| cx.text(&**text)).collect();
        let (pi, e) = (std::f64::consts::PI, std::f64::consts::E);
        let values =
            [Value::EMPTY, Value::double(cx, pi), Value::double(cx, e), cx.list(&arguments)];
        for ((name, _), value) in CONSTANTS.iter().zip(values) {
            root.bind(cx, cx.symbol(name), value);
        }
    })
}

/// A call that comes from Scheme, a timer or the host has no context, and gets one of its own.
pub fn or_fresh_context<'gc>(cx: Ctx<'gc>, context: Value<'gc>) -> Value<'gc> {
    if context.is_null() { new_module(cx, None) } else { context }
}

fn reaches_into_caller(procedure: Value<'_>) -> bool {
    match (procedure.as_closure(), procedure.as_builtin()) {
        (Some(closure), _) => Unit::of(closure).flags.evaluates_result,
        (_, Some(builtin)) => builtin.traits.has_any(Traits::CONTEXT),
        _ => false,
    }
}

fn makes_calls(procedure: Value<'_>) -> bool {
    procedure.as_builtin().is_some_and(|builtin| matches!(builtin.body, Body::Control(_)))
}

/// Whether a call may use its caller's context. A built-in makes no context, so it passes its
/// caller's on to the procedures that it is given.
pub fn needs_caller(callee: Value<'_>, arguments: &[Value<'_>]) -> bool {
    reaches_into_caller(callee)
        || makes_calls(callee)
            && arguments.iter().any(|&given| reaches_into_caller(given) || makes_calls(given))
}
