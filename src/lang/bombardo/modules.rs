//! Modules: finding a file, running it once, and binding what it exports.

use std::path::{Path, PathBuf};

use gc_arena::barrier::unlock;
use gc_arena::{Collect, RefLock};
use std::collections::HashMap;

use super::evaluate::top_level_unit;
use super::module_docs::BUNDLED;
use super::root;
use crate::eval::control::is_inside;
use crate::gc::{
    Argument, Caller, Ctx, Error, Language, List, ListBuilder, Ref, Rest, Result, Source, State,
    Step, Str, Symbol, Tag, Value, builtins, kind,
};
use crate::io;
use crate::lang::{language_of, scheme};
use crate::reader::Reader;
use crate::runtime::{
    AnyTable, Capability, Extent, ExtentKind, Key, Namespace, Positions, Settings, Unit, unbound,
};

#[derive(Clone, Copy, Collect)]
#[collect(no_drop)]
enum Module<'gc> {
    /// It has failed, unless control is still inside `extent`. A Scheme file has no context.
    Started {
        context: Value<'gc>,
        extent: Value<'gc>,
    },
    Loaded(Value<'gc>),
}

/// Files by their canonical paths, and other modules by their names.
#[derive(Default, Collect)]
#[collect(no_drop)]
struct Modules<'gc> {
    known: RefLock<HashMap<Symbol<'gc>, Module<'gc>>>,
}
kind!(Modules<'gc>, "the modules");

fn record<'gc>(cx: Ctx<'gc>, key: Symbol<'gc>, module: Module<'gc>) {
    unlock!(cx.global::<Modules>().write(cx), Modules, known).borrow_mut().insert(key, module);
}

fn file_key<'gc>(cx: Ctx<'gc>, path: &Path) -> Symbol<'gc> {
    cx.symbol(&path.canonicalize().as_deref().unwrap_or(path).to_string_lossy())
}

/// The context for a file, or for a session if there is none.
pub fn new_module<'gc>(cx: Ctx<'gc>, source: Option<Ref<'gc, Source>>) -> Value<'gc> {
    let namespace = Namespace::module(cx, root(cx));
    let text = |path: &Path| cx.text(&*path.to_string_lossy());
    let (path, folder) = match source.as_ref().map(|source| (source, &source.path)) {
        Some((_, Some(path))) => {
            let path = path.canonicalize().unwrap_or_else(|_| path.clone());
            (text(&path), path.parent().map_or(Value::NULL, text))
        }
        // With no folder, a bundled module finds only others of its kind.
        Some((source, None)) if source.bundled => (cx.text(&*source.name), Value::NULL),
        _ => (Value::NULL, cx.text(".")),
    };
    for (name, value) in
        [("module", crate::runtime::Table::new(cx).into()), ("#path", path), ("#dir", folder)]
    {
        namespace.bind(cx, cx.symbol(name), value);
    }
    namespace.table.into()
}

fn exports<'gc>(cx: Ctx<'gc>, context: Value<'gc>) -> Value<'gc> {
    AnyTable::of(context).and_then(|context| context.get(cx.symbol("module"))).unwrap_or_default()
}

/// Reads all of `source`, then evaluates its forms in `context`, and gives the last value.
pub fn run_source<'gc>(
    cx: Ctx<'gc>,
    source: Ref<'gc, Source>,
    context: Value<'gc>,
) -> Result<'gc, Step<'gc>> {
    start(cx, source, context, source.path.as_ref().map(|path| file_key(cx, path)))
}

fn start<'gc>(
    cx: Ctx<'gc>,
    source: Ref<'gc, Source>,
    context: Value<'gc>,
    key: Option<Symbol<'gc>>,
) -> Result<'gc, Step<'gc>> {
    let mut reader = Reader::new(&source.get().text, Language::Bombardo).with_source(source);
    let mut units = ListBuilder::default();
    loop {
        let mut positions = Positions::default();
        let Some((datum, span)) = reader.read(cx, Some(&mut positions))? else { break };
        units.push(cx, top_level_unit(cx, datum, Some(&positions), span, context)?.into());
    }
    let extent = Extent::enter(cx, ExtentKind::Marker);
    key.inspect(|&key| record(cx, key, Module::Started { context, extent }));
    next_form(
        cx,
        Value::NULL,
        [units.finish(), context, extent, key.map_or(Value::NULL, Value::from), Value::NULL],
    )
}

fn next_form<'gc>(
    cx: Ctx<'gc>,
    last: Value<'gc>,
    [units, context, extent, key, _]: State<'gc>,
) -> Result<'gc, Step<'gc>> {
    let Some(units) = units.as_pair() else {
        Extent::leave(cx, extent);
        key.as_symbol().inspect(|&key| record(cx, key, Module::Loaded(exports(cx, context))));
        return Ok(Step::done(last));
    };
    let unit = units.car().downcast::<Unit>().expect("it is a list of units");
    Ok(Step::call(unit.close_over(cx, context), &[])
        .then(next_form, [units.cdr(), context, extent, key]))
}

/// Where code in `context` looks for modules first. A bundled module has no such folder.
pub fn module_folder<'gc>(cx: Ctx<'gc>, context: AnyTable<'gc>) -> Option<PathBuf> {
    let Some(folder) = context.lookup(cx.symbol("#dir")) else { return Some(".".into()) };
    folder.downcast::<Str>().map(|folder| PathBuf::from(&*folder.text().to_str()))
}

/// The files that `name` may stand for, in the order in which they are tried.
fn candidates(cx: Ctx<'_>, name: &str, folder: &Path) -> Vec<PathBuf> {
    let program =
        std::env::current_exe().ok().and_then(|program| program.parent().map(Path::to_owned));
    let near = std::iter::once(folder.to_owned())
        .chain(program)
        .flat_map(|folder| [folder.clone(), folder.join("modules")]);
    let mut groups = vec![near.collect::<Vec<_>>()];
    groups.extend(
        cx.service::<Settings>().search_path.borrow().iter().map(|folder| vec![folder.clone()]),
    );
    let files = match language_of(Path::new(name)) {
        Some(_) => vec![name.to_owned()],
        None => vec![format!("{name}.brd"), format!("{name}.BRD"), format!("{name}/index.brd")],
    };
    let in_group = |folders: &[PathBuf]| -> Vec<_> {
        files.iter().flat_map(|file| folders.iter().map(move |folder| folder.join(file))).collect()
    };
    groups.iter().flat_map(|folders| in_group(folders)).collect()
}

fn not_found<'gc>(cx: Ctx<'gc>, name: &str, tried: &[PathBuf]) -> Error<'gc> {
    if !Capability::Files.is_granted(cx) {
        let message = format!("no module `{name}` is bundled, and the sandbox allows no files");
        return Error::new(Tag::Module, message);
    }
    let mut message = format!("no module `{name}` was found; tried:");
    for path in
        tried.iter().filter(|path| path.extension().is_none_or(|extension| extension != "BRD"))
    {
        message += &format!("\n  {}", path.display());
    }
    let error = Error::new(Tag::Module, message + "\n  the bundled modules");
    let is_similar = |bundled: &str| {
        name.len().abs_diff(bundled.len()) <= 1
            && strsim::osa_distance(&name.to_lowercase(), &bundled.to_lowercase()) <= 1
    };
    match BUNDLED.iter().find(|module| is_similar(module.0)) {
        Some((similar, _)) => error.hint(format!("did you mean `{similar}`?")),
        None => error,
    }
}

/// Gives the value of the module `name`, running it if need be. It is looked for from `folder`, or
/// else from the working directory.
pub fn run_module<'gc>(cx: Ctx<'gc>, name: &str, folder: Option<&Path>) -> Result<'gc, Step<'gc>> {
    load(cx, name, Some(folder.unwrap_or(Path::new("."))))
}

/// Whether [`run_module`] would find the module `name`.
pub fn has_module(cx: Ctx<'_>, name: &str, folder: Option<&Path>) -> bool {
    let files = || candidates(cx, name, folder.unwrap_or(Path::new(".")));
    BUNDLED.iter().any(|module| module.0 == name)
        || (Capability::Files.is_granted(cx) && files().iter().any(|path| path.is_file()))
}

fn load<'gc>(cx: Ctx<'gc>, name: &str, folder: Option<&Path>) -> Result<'gc, Step<'gc>> {
    let name = &name.replace('\\', "/");
    if let Some(step) = load_from_host(cx, name)? {
        return Ok(step);
    }
    let folder = folder.filter(|_| Capability::Files.is_granted(cx));
    let tried = folder.map(|folder| candidates(cx, name, folder)).unwrap_or_default();
    if let Some(path) = tried.iter().find(|path| path.is_file()) {
        return run_once(cx, file_key(cx, path), || io::read_source(cx, path));
    }
    let stem = name.strip_suffix(".brd").unwrap_or(name);
    let (_, text) = BUNDLED
        .iter()
        .find(|module| module.0 == stem)
        .ok_or_else(|| not_found(cx, name, &tried))?;
    let name = format!("<{stem}>");
    run_once(cx, cx.symbol(&name), || {
        Ok(cx.alloc(Source { bundled: true, ..Source::new(&name, text) }))
    })
}

/// The host's loader is asked only until its module has loaded.
fn load_from_host<'gc>(cx: Ctx<'gc>, name: &str) -> Result<'gc, Option<Step<'gc>>> {
    let Some(loader) = cx.service::<Settings>().loader.borrow().clone() else { return Ok(None) };
    let key = cx.symbol(&format!("host:{}", name.strip_suffix(".brd").unwrap_or(name)));
    if let Some(&Module::Loaded(value)) = cx.global::<Modules>().known.borrow().get(&key) {
        return Ok(Some(Step::done(value)));
    }
    let refusal = |error| Error::new(Tag::Module, format!("`{name}` could not be loaded: {error}"));
    let text = loader(name).map_err(refusal)?;
    text.map(|text| run_once(cx, key, || io::host_source(cx, name, &text))).transpose()
}

fn run_once<'gc>(
    cx: Ctx<'gc>,
    key: Symbol<'gc>,
    read: impl FnOnce() -> Result<'gc, Ref<'gc, Source>>,
) -> Result<'gc, Step<'gc>> {
    let known = cx.global::<Modules>().known.borrow().get(&key).copied();
    match known {
        Some(Module::Loaded(value)) => return Ok(Step::done(value)),
        Some(Module::Started { context, extent }) if is_inside(cx, extent) => {
            return Ok(Step::done(exports(cx, context)));
        }
        _ => {}
    }
    let source = read()?;
    if language_of(Path::new(&*source.name)) != Some(Language::Scheme) {
        let context = new_module(cx, Some(source));
        let run = start(cx, source, context, Some(key))?;
        return Ok(run.and_then(
            cx,
            |cx, _, [context, ..]| Ok(Step::done(exports(cx, context))),
            [context],
        ));
    }
    let extent = Extent::enter(cx, ExtentKind::Marker);
    record(cx, key, Module::Started { context: Value::NULL, extent });
    Ok(scheme::require_file(cx, source)?.and_then(cx, finish_scheme, [extent, key.into()]))
}

fn finish_scheme<'gc>(
    cx: Ctx<'gc>,
    value: Value<'gc>,
    [extent, key, ..]: State<'gc>,
) -> Result<'gc, Step<'gc>> {
    Extent::leave(cx, extent);
    key.as_symbol().inspect(|&key| record(cx, key, Module::Loaded(value)));
    Ok(Step::done(value))
}

builtins! {
    MODULES in Bombardo;

    /// Runs the module `name` unless it has run, and gives its value. With no options it binds that
    /// to the name without folder or extension. `as Name` picks another name, `import a b…` binds
    /// those exports instead, and `importAll` binds them all. Nothing here is evaluated.
    ///
    ///     (block (require "Delay" import delay force) (force (delay 7))) ; => 7
    #[builtin("require"; SYNTAX)]
    fn require(cx, caller: Caller<'gc>, name: Key<'gc>, options: Rest<'_, 'gc>) -> Step<'gc> {
        let context = AnyTable::from_value(cx, caller.0)?;
        let folder = module_folder(cx, context);
        let state = [caller.0, name.0.into(), wanted(cx, name.0, &options)?];
        Ok(load(cx, name.0.name(), folder.as_deref())?.and_then(cx, bind, state))
    }

    /// Adds variables to the module's exports, as `(define module.name name)` would.
    #[builtin("export"; SYNTAX)]
    fn export(cx, caller: Caller<'gc>, names: Rest<'_, 'gc>) -> () {
        let context = AnyTable::from_value(cx, caller.0)?;
        let value = |name| context.lookup(name).ok_or_else(|| unbound(name));
        let module = value(cx.symbol("module"))?;
        let module = AnyTable::of(module).ok_or_else(|| Error::expected("`module` to be a table", module))?;
        if names.is_empty() {
            return Err(Error::arity(1, usize::MAX, 0));
        }
        names.typed::<Key>(cx).try_for_each(|name| name.and_then(|Key(name)| module.set(cx, name, value(name)?)))
    }
}

/// What a `require` binds: a symbol for the module itself, a list of exports, or true for all.
fn wanted<'gc>(cx: Ctx<'gc>, name: Symbol<'gc>, options: &[Value<'gc>]) -> Result<'gc> {
    let key = |value| Key::from_value(cx, value).map(|key| key.0.value());
    match (options.first().and_then(|word| word.as_symbol()).map(Symbol::name), options) {
        (_, []) => {
            let file = name
                .name()
                .trim_end_matches(['/', '\\'])
                .rsplit(['/', '\\'])
                .next()
                .unwrap_or_default();
            let stem = file.rsplit_once('.').filter(|_| language_of(Path::new(file)).is_some());
            Ok(cx.symbol(stem.map_or(file, |parts| parts.0)).into())
        }
        (Some("as"), &[_, name]) => key(name),
        (Some("import"), [_, names @ ..]) => {
            Ok(cx.list(&names.iter().map(|&name| key(name)).collect::<Result<Vec<_>>>()?))
        }
        (Some("importAll"), [_]) => Ok(Value::TRUE),
        _ => Err(Error::expected(
            "`as Name`, `import names…` or `importAll` after the name",
            cx.list(options),
        )
        .tagged(Tag::Syntax)),
    }
}

fn bind<'gc>(
    cx: Ctx<'gc>,
    module: Value<'gc>,
    [context, name, wanted, ..]: State<'gc>,
) -> Result<'gc, Step<'gc>> {
    let context = AnyTable::from_value(cx, context)?;
    if let Some(alias) = wanted.as_symbol() {
        return context.set(cx, alias, module).map(|()| Step::done(module));
    }
    let name = Symbol::from_value(cx, name)?.name();
    let exports = AnyTable::of(module).ok_or_else(|| {
        let error = Error::new(
            Tag::Module,
            format!("the module `{name}` is one value, not a table of exports"),
        );
        error.hint(format!("(require \"{name}\") binds it"))
    })?;
    let chosen = |key: Result<'gc>| {
        let key = Symbol::from_value(cx, key?)?;
        let missing = || {
            Error::new(Tag::Module, format!("the module `{name}` does not export `{}`", key.name()))
        };
        Ok((key, exports.get(key).ok_or_else(missing)?))
    };
    let entries = if wanted == Value::TRUE {
        exports.entries()
    } else {
        List(wanted).items(cx).map(chosen).collect::<Result<_>>()?
    };
    entries.into_iter().try_for_each(|(key, value)| context.set(cx, key, value))?;
    Ok(Step::done(module))
}
