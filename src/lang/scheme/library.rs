//! Libraries: their names, where their files are, what they export, and import sets.

use std::path::{Path, PathBuf};

use gc_arena::Collect;

use super::agenda::Origin;
use super::environment::{Entry, Environment};
use super::expander::{Expander, Form, Syntax};
use super::exports::{self, View};
use super::files::folder_of;
use super::identifier::name_of;
use crate::gc::{Ctx, Error, Field, Ref, Result, Source, Span, Symbol, Tag, Value, kind};
use crate::runtime::{AnyTable, Capability, Global, Settings, Table, descend};

const EXTENSIONS: [&str; 3] = ["sld", "sls", "scm"];

/// Names, each with what it means.
pub type Exports<'gc> = Vec<(Symbol<'gc>, Entry<'gc>)>;

/// The libraries that programs have defined: by written name, a table of exports.
#[derive(Default, Collect)]
#[collect(no_drop)]
struct Registry<'gc>(Field<Option<Ref<'gc, Table<'gc>>>>);
kind!(Registry<'gc>, "the libraries");

fn registry<'gc>(cx: Ctx<'gc>) -> Ref<'gc, Table<'gc>> {
    let registry = cx.global::<Registry>();
    let table = registry.0.get().unwrap_or_else(|| Table::new(cx));
    registry.0.set(cx, Some(table));
    table
}

#[derive(Collect)]
#[collect(require_static)]
pub struct LibraryName(Vec<String>);

impl std::fmt::Display for LibraryName {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "({})", self.0.join(" "))
    }
}

impl LibraryName {
    pub fn parse<'a, 'gc>(
        expander: &Expander<'a, 'gc>,
        form: Form<'a, 'gc>,
        name: Syntax<'gc>,
    ) -> Result<'gc, Self> {
        let part = |part: &Syntax| match name_of(part.value) {
            Some(symbol) => Some(symbol.name().to_owned()),
            None => part.value.as_index().map(|number| number.to_string()),
        };
        let parts = expander.elements(name)?.filter(|parts| !parts.is_empty());
        let parts = parts.and_then(|parts| parts.iter().map(part).collect());
        let noun = "a library's name, such as (scheme base)";
        parts.map(LibraryName).ok_or_else(|| expander.expected(form, name, noun))
    }

    pub fn key<'gc>(&self, cx: Ctx<'gc>) -> Symbol<'gc> {
        cx.symbol(&self.to_string())
    }

    pub fn is_standard(&self) -> bool {
        self.0[0] == "scheme"
    }

    /// What `require` would call it, if it is `(bombardo …)`.
    pub fn bombardo_module(&self) -> Option<String> {
        (self.0.len() > 1 && self.0[0] == "bombardo").then(|| self.0[1..].join("/"))
    }

    /// Its exports, if it is built in or has been defined.
    pub fn exports<'gc>(&self, cx: Ctx<'gc>) -> Option<Exports<'gc>> {
        let key = self.key(cx);
        if let Some(defined) = registry(cx).lookup(key).and_then(Value::downcast::<Table>) {
            let entries = defined.entries().into_iter();
            return entries.map(|(name, entry)| Some((name, Entry::unpack(entry)?))).collect();
        }
        let names = exports::of_library(key.name())?.map(|name| cx.symbol(name));
        Some(names.map(|name| (name, Entry::system(name))).collect())
    }

    /// The exports of the Bombardo module of this name, whose value is `module`.
    pub fn module_exports<'gc>(&self, cx: Ctx<'gc>, module: Value<'gc>) -> Exports<'gc> {
        let single = || vec![(cx.symbol(&self.0[self.0.len() - 1]), module)];
        let values = AnyTable::of(module).map_or_else(single, AnyTable::entries).into_iter();
        values.map(|(name, value)| (name, Entry::Variable(Global::new(cx, name, value)))).collect()
    }

    /// The folders in which a file of `importer`'s looks for libraries.
    fn folders<'gc>(cx: Ctx<'gc>, importer: Option<Ref<'gc, Source>>) -> Vec<PathBuf> {
        let program = folder_of(Origin::current(cx).program).unwrap_or(Path::new(""));
        let mut folders = vec![program.to_owned()];
        folders.extend(cx.service::<Settings>().search_path.borrow().iter().cloned());
        let beside = folder_of(importer).filter(|&it| !folders.iter().any(|known| known == it));
        folders.extend(beside.map(Path::to_owned));
        folders
    }

    pub fn find_file<'gc>(
        &self,
        cx: Ctx<'gc>,
        importer: Option<Ref<'gc, Source>>,
    ) -> Result<'gc, PathBuf> {
        let missing = Error::new(Tag::Module, format!("there is no library {self}"));
        if !Capability::Files.is_granted(cx) {
            return Err(missing.hint("the sandbox does not let this script look for one in files"));
        }
        let (stem, folders) = (self.0.join("/"), Self::folders(cx, importer));
        let files = EXTENSIONS.map(|extension| format!("{stem}.{extension}"));
        let mut paths =
            folders.iter().flat_map(|folder| files.iter().map(|file| folder.join(file)));
        // A program is often named after the library that it tries out.
        let is_importer =
            |path: &PathBuf| importer.is_some_and(|it| it.path.as_ref() == Some(path));
        paths.find(|path| path.is_file() && !is_importer(path)).ok_or_else(|| {
            let shown = |it: &PathBuf| Path::new(".").join(it).display().to_string();
            let folders = folders.iter().map(shown).collect::<Vec<_>>().join(", ");
            missing.hint(format!("looked for {stem}.sld, .sls and .scm in {folders}"))
        })
    }

    pub fn is_available<'gc>(&self, cx: Ctx<'gc>, importer: Option<Ref<'gc, Source>>) -> bool {
        let is_found = || match self.bombardo_module() {
            Some(name) => crate::lang::bombardo::has_module(cx, &name, folder_of(importer)),
            None => self.find_file(cx, importer).is_ok(),
        };
        self.exports(cx).is_some() || is_found()
    }
}

/// A library whose declarations are being run.
#[derive(Collect)]
#[collect(no_drop)]
pub struct Library<'gc> {
    key: Symbol<'gc>,
    span: Span<'gc>,
    pub environment: Ref<'gc, Environment<'gc>>,
    /// From the name that importers see to the library's own.
    exports: Ref<'gc, Table<'gc>>,
}
kind!(Library<'gc>, "a library");

impl<'gc> Library<'gc> {
    pub fn new(cx: Ctx<'gc>, name: &LibraryName, span: Span<'gc>) -> Ref<'gc, Self> {
        let environment = Environment::new(cx, View::Nothing);
        cx.alloc(Library { key: name.key(cx), span, environment, exports: Table::new(cx) })
    }

    pub fn export<'a>(&self, expander: &Expander<'a, 'gc>, form: Form<'a, 'gc>) -> Result<'gc, ()> {
        let is_rename = |head: Syntax| name_of(head.value).is_some_and(|it| it.name() == "rename");
        for &spec in form.operands {
            let (own, public) = match expander.elements(spec)? {
                Some(&[head, own, public]) if is_rename(head) => (own, public),
                Some(_) => return Err(expander.expected(form, spec, "a name or (rename old new)")),
                None => (spec, spec),
            };
            let (own, public) =
                (expander.identifier(form, own)?, expander.identifier(form, public)?);
            if self.exports.lookup(public.name).is_some_and(|other| other != own.name.value()) {
                return Err(form.error(spec, format!("`{}` is exported twice", public.name.name())));
            }
            self.exports.insert(expander.cx, public.name, own.name.into());
        }
        Ok(())
    }

    /// Makes it available for import, now that its body has run.
    pub fn register(&self, cx: Ctx<'gc>) -> Result<'gc, ()> {
        let entries = Table::new(cx);
        for (public, own) in self.exports.entries() {
            let own = own.as_symbol().unwrap_or(public);
            let is_unbound =
                |entry: &Entry| matches!(entry, Entry::Variable(it) if it.bound_value().is_none());
            let entry =
                self.environment.find(cx, own).filter(|it| !is_unbound(it)).ok_or_else(|| {
                    let message = format!(
                        "{} exports `{}`, but does not define it",
                        self.key.name(),
                        own.name()
                    );
                    Error::new(Tag::Module, message).at(self.span)
                })?;
            entries.insert(cx, public, entry.pack());
        }
        registry(cx).insert(cx, self.key, entries.into());
        Ok(())
    }
}

#[derive(Collect)]
#[collect(no_drop)]
enum Modifier<'gc> {
    Only(Vec<Symbol<'gc>>),
    Except(Vec<Symbol<'gc>>),
    Prefix(Symbol<'gc>),
    Rename(Vec<(Symbol<'gc>, Symbol<'gc>)>),
}

#[derive(Collect)]
#[collect(no_drop)]
pub struct ImportSet<'gc> {
    pub library: LibraryName,
    /// Outermost first.
    modifiers: Vec<Modifier<'gc>>,
    pub span: Span<'gc>,
}
kind!(ImportSet<'gc>, "an import set");

impl<'gc> ImportSet<'gc> {
    pub fn parse<'a>(
        expander: &Expander<'a, 'gc>,
        form: Form<'a, 'gc>,
        whole: Syntax<'gc>,
    ) -> Result<'gc, Ref<'gc, Self>> {
        let name = |&name: &Syntax<'gc>| Ok(expander.identifier(form, name)?.name);
        let renaming = |&pair: &Syntax<'gc>| match expander.elements(pair)? {
            Some([old, new]) => Ok((name(old)?, name(new)?)),
            _ => Err(expander.expected(form, pair, "a list of the old name and the new")),
        };
        let (mut set, mut modifiers) = (whole, Vec::new());
        while let Some([head, inner, rest @ ..]) =
            descend(modifiers.len(), || expander.elements(set))?
            && inner.value.is_pair()
        {
            modifiers.push(match (name(head)?.name(), rest) {
                ("only", _) => Modifier::Only(rest.iter().map(name).collect::<Result<_>>()?),
                ("except", _) => Modifier::Except(rest.iter().map(name).collect::<Result<_>>()?),
                ("prefix", [prefix]) => Modifier::Prefix(name(prefix)?),
                ("rename", _) => {
                    Modifier::Rename(rest.iter().map(renaming).collect::<Result<_>>()?)
                }
                _ => return Err(expander.expected(form, set, "an import set")),
            });
            set = *inner;
        }
        let library = LibraryName::parse(expander, form, set)?;
        Ok(expander.cx.alloc(ImportSet { library, modifiers, span: whole.span }))
    }

    /// Binds in `environment` what the set selects from its library's `exports`.
    pub fn import(
        &self,
        cx: Ctx<'gc>,
        mut exports: Exports<'gc>,
        environment: &Environment<'gc>,
    ) -> Result<'gc, ()> {
        for modifier in self.modifiers.iter().rev() {
            cx.work(exports.len())?;
            let position = |exports: &Exports<'gc>, name: Symbol<'gc>| {
                cx.work(exports.len())?;
                exports.iter().position(|export| export.0 == name).ok_or_else(|| {
                    let message =
                        format!("`{}` is not among the names from {}", name.name(), self.library);
                    Error::new(Tag::Module, message).within("import").at(self.span)
                })
            };
            match modifier {
                Modifier::Only(names) | Modifier::Except(names) => {
                    names.iter().try_for_each(|&name| position(&exports, name).map(drop))?;
                    let keeps = matches!(modifier, Modifier::Only(_));
                    exports.retain(|export| names.contains(&export.0) == keeps);
                }
                Modifier::Prefix(prefix) => {
                    for (name, _) in &mut exports {
                        cx.reserve(prefix.name().len() + name.name().len())?;
                        *name = cx.symbol(&[prefix.name(), name.name()].concat());
                    }
                }
                Modifier::Rename(pairs) => {
                    let found = pairs.iter().map(|&(old, new)| Ok((position(&exports, old)?, new)));
                    for (index, new) in found.collect::<Result<Vec<_>>>()? {
                        exports[index].0 = new;
                    }
                }
            }
        }
        exports.into_iter().for_each(|(name, entry)| environment.import(cx, name, entry));
        Ok(())
    }
}
