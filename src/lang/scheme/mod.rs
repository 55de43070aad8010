//! The Scheme front end.

mod prelude;

use crate::gc::{Ctx, Ref, Result, Source, Span, Step, Symbol, Value};
use crate::runtime::Positions;

/// The top level of a program that has no `import`.
pub fn new_environment<'gc>(_cx: Ctx<'gc>) -> Value<'gc> {
    todo!()
}

/// Reads and runs `source` a form at a time, and gives the last form's value. A file (a source with
/// a path) that starts with `import` sees only what it imports; elsewhere `import` only adds.
pub fn run_source<'gc>(
    _cx: Ctx<'gc>,
    _source: Ref<'gc, Source>,
    _environment: Value<'gc>,
    _echo: bool,
) -> Result<'gc, Step<'gc>> {
    todo!()
}

pub fn eval<'gc>(
    _cx: Ctx<'gc>,
    _form: Value<'gc>,
    _positions: Option<&Positions<'gc>>,
    _span: Span<'gc>,
    _environment: Value<'gc>,
) -> Result<'gc, Step<'gc>> {
    todo!()
}

/// The value of a variable, if `name` is one that has a value.
pub fn lookup<'gc>(_cx: Ctx<'gc>, _environment: Value<'gc>, _name: Symbol<'gc>) -> Option<Value<'gc>> {
    todo!()
}

pub fn define<'gc>(_cx: Ctx<'gc>, _environment: Value<'gc>, _name: Symbol<'gc>, _value: Value<'gc>) {
    todo!()
}

/// Every variable and keyword in scope, sorted.
pub fn names<'gc>(_cx: Ctx<'gc>, _environment: Value<'gc>) -> Vec<String> {
    todo!()
}

/// `form` with its macros expanded, as data.
pub fn expand<'gc>(_cx: Ctx<'gc>, _form: Value<'gc>, _environment: Value<'gc>) -> Result<'gc> {
    todo!()
}

/// Runs a file, and gives its top-level definitions as a table.
pub fn require_file<'gc>(_cx: Ctx<'gc>, _source: Ref<'gc, Source>) -> Result<'gc, Step<'gc>> {
    todo!()
}
