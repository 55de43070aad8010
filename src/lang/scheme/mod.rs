//! The Scheme front end: a hygienic expander from atoms to the IR, with the environments, libraries
//! and programs around it.
//!
//! `agenda` and `top_level` take code a form at a time. `expander` lowers a form, with one module for
//! each family of syntax, over `identifier` and `scopes`, which hold the rules of hygiene.

mod agenda;
mod bindings;
mod body;
mod conditionals;
mod definitions;
mod environment;
mod expander;
mod exports;
mod features;
mod files;
mod help;
mod identifier;
mod keywords;
mod library;
mod prelude;
mod procedures;
mod quasiquote;
mod rules;
mod scopes;
mod system;
#[cfg(test)]
mod tests;
mod top_level;
mod unparse;

use bumpalo::Bump;

use self::agenda::{Destination, Origin, Reading, Task};
pub use self::environment::Environment;
use self::expander::{Expander, Syntax};
pub use self::exports::{LIBRARIES, View, library_exporting};
pub use self::features::features;
pub use self::files::Header;
pub use self::help::topics;
use self::keywords::Keyword;
use self::library::ImportSet;
use self::top_level::{Located, TopLevelForm};
use crate::gc::{Argument, Ctx, Ref, Result, Source, Span, Step, Symbol, Value};
use crate::runtime::Positions;

/// The top level of a program that has no `import`.
pub fn new_environment<'gc>(cx: Ctx<'gc>) -> Value<'gc> {
    Environment::new(cx, View::Default).into()
}

/// Reads and runs `source` a form at a time, and gives the last form's value. A file (a source with
/// a path) that starts with `import` sees only what it imports; elsewhere `import` only adds.
pub fn run_source<'gc>(
    cx: Ctx<'gc>,
    source: Ref<'gc, Source>,
    environment: Value<'gc>,
    echo: bool,
) -> Result<'gc, Step<'gc>> {
    let environment = Argument::from_value(cx, environment)?;
    Origin::of_program(environment, Some(source)).install(cx);
    let mut reading = Reading::new(source, Destination::new(environment))?;
    reading.echo = echo || Header::of(source)?.echoes;
    reading.opens_program.set(source.path.is_some());
    agenda::start(cx, vec![reading.into_task(cx)])
}

/// Runs a form for the host, with `environment` as the interaction environment.
pub fn eval<'gc>(
    cx: Ctx<'gc>,
    form: Value<'gc>,
    positions: Option<&Positions<'gc>>,
    span: Span<'gc>,
    environment: Value<'gc>,
) -> Result<'gc, Step<'gc>> {
    let environment = Argument::from_value(cx, environment)?;
    Origin::of_program(environment, span.source).install(cx);
    let mut form = TopLevelForm::new(form, span, Destination::new(environment));
    form.positions = positions.map(|positions| cx.alloc(Located(positions.clone())));
    agenda::start(cx, vec![Task::Run(form)])
}

/// Runs a form for a program.
pub fn eval_datum<'gc>(
    cx: Ctx<'gc>,
    form: Value<'gc>,
    environment: Ref<'gc, Environment<'gc>>,
) -> Result<'gc, Step<'gc>> {
    let form = TopLevelForm::new(form, Span::default(), Destination::new(environment));
    agenda::start(cx, vec![Task::Run(form)])
}

/// The top level of the running program.
pub fn interaction_environment<'gc>(cx: Ctx<'gc>) -> Ref<'gc, Environment<'gc>> {
    Origin::current(cx).interaction
}

/// Gives a new environment that has imported `sets`.
pub fn import_environment<'gc>(cx: Ctx<'gc>, sets: &[Value<'gc>]) -> Result<'gc, Step<'gc>> {
    let (bump, environment) = (Bump::new(), Environment::new(cx, View::Nothing));
    let expander = Expander::new(cx, &bump, environment, None);
    let whole = Syntax { value: cx.cons(Value::NULL, cx.list(sets)), span: Span::default() };
    let form = expander.form(Keyword::Import, whole)?;
    let mut tasks = Vec::new();
    for &set in form.operands {
        tasks.push(Task::Import(
            ImportSet::parse(&expander, form, set)?,
            Destination::new(environment),
        ));
    }
    tasks.push(Task::Give(environment.into()));
    agenda::start(cx, tasks)
}

/// Runs the file `name`, which is looked for beside the running one first.
pub fn load<'gc>(
    cx: Ctx<'gc>,
    name: &str,
    environment: Ref<'gc, Environment<'gc>>,
) -> Result<'gc, Step<'gc>> {
    let origin = Origin::current(cx);
    let file = files::read_beside(cx, name, origin.file)?;
    let run = Reading::new(file, Destination::new(environment))?.into_task(cx);
    let program = origin.program.filter(|program| program.path.is_some()).or(Some(file));
    let inside = Origin { file: Some(file), program, ..origin };
    Ok(inside.run(cx, vec![run, Task::Give(Value::UNSPECIFIED)]))
}

/// Runs a file, and gives its top-level definitions as a table.
pub fn require_file<'gc>(cx: Ctx<'gc>, source: Ref<'gc, Source>) -> Result<'gc, Step<'gc>> {
    let environment = Environment::new(cx, View::Default);
    let reading = Reading::new(source, Destination::new(environment))?;
    reading.opens_program.set(true);
    let tasks = vec![reading.into_task(cx), Task::Tabulate(environment)];
    Ok(Origin::of_program(environment, Some(source)).run(cx, tasks))
}

/// The value of a variable, if `name` is one that has a value.
pub fn lookup<'gc>(cx: Ctx<'gc>, environment: Value<'gc>, name: Symbol<'gc>) -> Option<Value<'gc>> {
    environment.downcast::<Environment>()?.value_named(cx, name)
}

pub fn define<'gc>(cx: Ctx<'gc>, environment: Value<'gc>, name: Symbol<'gc>, value: Value<'gc>) {
    if let Some(environment) = environment.downcast::<Environment>() {
        environment.declare(cx, name).store(cx, value);
    }
}

/// Every variable and keyword in scope, sorted.
pub fn names<'gc>(_cx: Ctx<'gc>, environment: Value<'gc>) -> Vec<String> {
    environment.downcast::<Environment>().map_or_else(Vec::new, |environment| environment.names())
}

/// `form` with its macros expanded, as data. It defines nothing.
pub fn expand<'gc>(cx: Ctx<'gc>, form: Value<'gc>, environment: Value<'gc>) -> Result<'gc> {
    let bump = Bump::new();
    let mut expander = Expander::new(cx, &bump, Argument::from_value(cx, environment)?, None);
    let contents = expander.contents(&[Syntax { value: form, span: Span::default() }])?;
    if contents.0.is_empty() && contents.1.is_empty() {
        return Ok(form);
    }
    unparse::unparse(cx, &contents)
}

/// Calls one of the system's procedures, whatever the program has made of its name.
pub fn call_system<'gc>(
    cx: Ctx<'gc>,
    name: &str,
    arguments: &[Value<'gc>],
) -> Result<'gc, Step<'gc>> {
    let procedure =
        system::value(cx, name).ok_or_else(|| crate::runtime::unbound(cx.symbol(name)))?;
    Ok(Step::call(procedure, arguments))
}
