//! The procedures of the original Bombardo's REPL. They exist only in a session.

use std::cell::Cell;
use std::path::Path;

use gc_arena::Collect;

use super::{say, scope};
use crate::gc::{Argument, Ctx, Error, Field, Halt, Language, Result, Step, Value, builtins, kind};
use crate::io::{self, FilePath};
use crate::lang::{bombardo, language_of, scheme};
use crate::{api, printer};

/// A service: the language of the prompt.
#[derive(Default)]
struct Spoken(Cell<Language>);

/// Makes the procedures visible, without hiding anything that has the same name.
pub fn install(cx: Ctx<'_>, language: Language) {
    cx.service::<Spoken>().0.set(language);
    for builtin in SESSION {
        for name in builtin.names.iter().filter(|name| scope::lookup(cx, language, name).is_none())
        {
            let (name, value) = (cx.symbol(name), builtin.value());
            match language {
                Language::Bombardo => bombardo::root(cx).bind(cx, name, value),
                Language::Scheme => scheme::define(cx, api::top_level(cx, language), name, value),
            }
        }
    }
}

pub fn is_installed(name: &str, value: Value<'_>) -> bool {
    SESSION.iter().any(|builtin| builtin.value() == value && builtin.names.contains(&name))
}

pub fn banner(language: Language) -> String {
    let (version, other) = (env!("CARGO_PKG_VERSION"), super::commands::other_name(language));
    format!(
        "Bombardo {version}, a Lisp runtime for Bombardo and R7RS Scheme\n\
         Type :help for help, :lang {other} to switch, or Ctrl-D to leave."
    )
}

/// Runs a file in the session's top level for its language.
pub fn load_file<'gc>(cx: Ctx<'gc>, path: &Path, spoken: Language) -> Result<'gc, Step<'gc>> {
    let language = language_of(path).unwrap_or(spoken);
    let top_level = api::top_level(cx, language);
    match language {
        Language::Bombardo => load_bombardo(cx, path, top_level),
        Language::Scheme => {
            let environment = Argument::from_value(cx, top_level)?;
            scheme::load(cx, &path.to_string_lossy(), environment)
        }
    }
}

/// The top level's `#dir` from before the outermost file that is being loaded, in a list.
#[derive(Default, Collect)]
#[collect(no_drop)]
struct HomeFolder<'gc>(Field<Value<'gc>>);
kind!(HomeFolder<'gc>, "a folder");

/// While the file runs, `#dir` is its folder, so that it finds its own modules.
fn load_bombardo<'gc>(cx: Ctx<'gc>, path: &Path, context: Value<'gc>) -> Result<'gc, Step<'gc>> {
    let source = io::read_source(cx, path)?;
    let outer = scope::lookup(cx, Language::Bombardo, "#dir").unwrap_or_default();
    let home = &cx.global::<HomeFolder>().get().0;
    if home.get().is_null() {
        home.set(cx, cx.list(&[outer]));
    }
    let folder = path.parent().filter(|&it| it != Path::new("")).unwrap_or(Path::new("."));
    set_folder(cx, cx.string(&folder.to_string_lossy())?)?;
    let run = bombardo::run_source(cx, source, context)?;
    Ok(run.and_then(
        cx,
        |cx, last, [outer, ..]| set_folder(cx, outer).map(|()| Step::done(last)),
        [outer],
    ))
}

fn set_folder<'gc>(cx: Ctx<'gc>, folder: Value<'gc>) -> Result<'gc, ()> {
    scope::define(cx, Language::Bombardo, "#dir", folder)
}

/// Leaves the folder of any file that an error has abandoned.
pub fn return_home<'gc>(cx: Ctx<'gc>) -> Result<'gc, ()> {
    let home = &cx.global::<HomeFolder>().get().0;
    let saved = home.get().as_pair();
    home.set(cx, Value::NULL);
    saved.map_or(Ok(()), |saved| set_folder(cx, saved.car()))
}

pub fn list_definitions<'gc>(cx: Ctx<'gc>, language: Language) -> Result<'gc, ()> {
    let definitions = scope::definitions(cx, language);
    if definitions.is_empty() {
        return say(cx, "nothing is defined yet; :help PART searches the built-ins");
    }
    let longest = definitions.iter().map(|(name, _)| name.name().chars().count()).max();
    let column = longest.unwrap_or(0).min(24);
    let room = crate::cli::terminal::width().unwrap_or(100).saturating_sub(column + 3).max(20);
    definitions.into_iter().try_for_each(|(name, value)| {
        say(cx, &format!("{:column$}  {}", name.name(), printer::brief(cx, value, language, room)))
    })
}

fn spoken(cx: Ctx<'_>) -> Language {
    cx.service::<Spoken>().0.get()
}

/// What a procedure gives when it is called for its effect.
fn nothing<'gc>(cx: Ctx<'gc>) -> Value<'gc> {
    if spoken(cx) == Language::Scheme { Value::UNSPECIFIED } else { Value::NULL }
}

builtins! {
    SESSION in Bombardo;

    /// Shows the REPL's banner.
    #[builtin("about")]
    fn about(cx) -> Value<'gc> {
        say(cx, &banner(spoken(cx))).map(|()| nothing(cx))
    }

    /// Lists the session's definitions, and then every name in scope.
    #[builtin("halp", "h")]
    fn halp(cx) -> Value<'gc> {
        let language = spoken(cx);
        list_definitions(cx, language)?;
        let names = super::layout::fill(&scope::completions(cx, language, "").join(" "), "  ");
        say(cx, &format!("\nIn scope:\n{names}")).map(|()| nothing(cx))
    }

    /// Leaves the REPL.
    #[builtin("e")]
    fn leave(_cx) -> () {
        Err(Error::halt(Halt::Exit(0)))
    }

    /// Evaluates the file at `path` in the session's context, and gives its last value.
    #[builtin("l")]
    fn load(cx, path: FilePath) -> Step<'gc> {
        load_file(cx, &path.0, spoken(cx))
    }
}
