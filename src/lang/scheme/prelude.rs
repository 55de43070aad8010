//! The system's procedures that are written in Scheme.
//!
//! Each is a `(define (name . parameters) …)` at the start of a line, under its `;;` doc. That lets
//! a text search index them. One becomes a closure when it is first mentioned, and is read and
//! compiled when it is first called.

use bumpalo::Bump;
use gc_arena::Collect;
use rustc_hash::FxHashMap;

use super::environment::Environment;
use super::expander::{Expander, Syntax};
use super::exports::View;
use crate::compile;
use crate::gc::{Ctx, Error, Field, Language, Ref, Result, Source, Span, Tag, Value, kind};
use crate::reader::Reader;
use crate::runtime::{Positions, Table, Unit};

macro_rules! files {
    ($($heading:literal: $name:literal,)+) => {
        &[$(($heading, $name, include_str!(concat!("../../../lib/scheme/", $name)))),+]
    };
}

/// Each file's heading in the reference, its name and its text.
static FILES: &[(&str, &str, &str)] = files! {
    "Mapping": "mapping.scm",
    "SRFI 1: building and folding lists": "folding.scm",
    "SRFI 1: searching lists, and lists as sets": "searching.scm",
    "SRFI 132: sorting": "sorting.scm",
    "SRFI 69: hash tables": "hash-tables.scm",
    "Ports": "ports.scm",
    "Syntax": "syntax-support.scm",
};

/// A definition with the line end before it.
const OPENING: &str = "\n(define (";

/// Where a procedure is defined.
#[derive(Clone, Copy)]
pub struct Definition {
    file: usize,
    start: usize,
}

impl Definition {
    pub fn all() -> impl Iterator<Item = Definition> {
        FILES.iter().enumerate().flat_map(|(file, (_, _, text))| {
            text.match_indices(OPENING).map(move |(at, _)| Definition { file, start: at + 1 })
        })
    }

    pub fn heading(self) -> &'static str {
        FILES[self.file].0
    }

    /// The name and the parameters, as they are written between their brackets.
    pub fn signature(self) -> &'static str {
        let text = &FILES[self.file].2[self.start - 1 + OPENING.len()..];
        text.split(')').next().unwrap_or(text)
    }

    pub fn name(self) -> &'static str {
        self.signature().split_ascii_whitespace().next().unwrap_or_default()
    }

    /// The required parameters, and the one for the rest.
    pub fn parameters(self) -> (Vec<&'static str>, Option<&'static str>) {
        let mut words = self.signature().split_ascii_whitespace().skip(1);
        (words.by_ref().take_while(|&word| word != ".").collect(), words.next())
    }

    /// In the format of a built-in's doc.
    pub fn doc(self) -> String {
        let above = FILES[self.file].2[..self.start].lines().rev();
        let comments = above.map_while(|line| line.strip_prefix(";;"));
        let lines: Vec<_> = comments.take_while(|line| !line.starts_with(';')).collect();
        lines.iter().rev().flat_map(|line| [line, "\n"]).collect()
    }
}

struct Index(FxHashMap<&'static str, Definition>);

impl Default for Index {
    fn default() -> Self {
        Index(Definition::all().map(|definition| (definition.name(), definition)).collect())
    }
}

/// What an interpreter has made of the prelude so far.
#[derive(Default, Collect)]
#[collect(no_drop)]
struct Made<'gc> {
    /// Procedures and source texts, by name.
    objects: Field<Option<Ref<'gc, Table<'gc>>>>,
}
kind!(Made<'gc>, "the prelude");

fn made_once<'gc>(cx: Ctx<'gc>, name: &str, make: impl FnOnce() -> Value<'gc>) -> Value<'gc> {
    let made = cx.global::<Made>();
    let objects = made.objects.get().unwrap_or_else(|| Table::new(cx));
    made.objects.set(cx, Some(objects));
    let name = cx.symbol(name);
    objects.lookup(name).unwrap_or_else(|| {
        let object = make();
        objects.insert(cx, name, object);
        object
    })
}

pub fn procedure<'gc>(cx: Ctx<'gc>, name: &str) -> Option<Value<'gc>> {
    let definition = *cx.service::<Index>().0.get(name)?;
    Some(made_once(cx, name, || uncompiled(cx, definition)))
}

fn uncompiled<'gc>(cx: Ctx<'gc>, definition: Definition) -> Value<'gc> {
    let (_, file, text) = FILES[definition.file];
    let source = made_once(cx, file, || {
        cx.alloc(Source { bundled: true, ..Source::new(file, text) }).into()
    });
    let start = definition.start as u32;
    let span = Span { source: source.downcast(), start, end: start + 1 };
    let (required, rest) = definition.parameters();
    let symbol = |name| cx.symbol(name).value();
    let required: Vec<_> = required.into_iter().map(symbol).collect();

    let mut unit = Unit::new(Language::Scheme, span);
    unit.name.set(cx, symbol(definition.name()));
    unit.required = required.len() as u32;
    unit.has_rest = rest.is_some();
    unit.parameters = cx.list_onto(&required, rest.map_or(Value::NULL, symbol));
    unit.compile = Some(compile_definition);
    cx.alloc(unit).closed(cx)
}

fn compile_definition<'gc>(cx: Ctx<'gc>, unit: Ref<'gc, Unit<'gc>>) -> Result<'gc, ()> {
    let missing = || Error::new(Tag::Syntax, "the prelude has no such definition");
    let source = unit.span.source.ok_or_else(missing)?;
    let reader = Reader::new(&source.get().text, Language::Scheme).with_source(source);
    let mut positions = Positions::default();
    let read = reader.starting_at(unit.span.start as usize).read(cx, Some(&mut positions))?;
    let (value, span) = read.ok_or_else(missing)?;

    let bump = Bump::new();
    let environment = Environment::new(cx, View::Everything);
    let mut expander = Expander::new(cx, &bump, environment, Some(&positions));
    let lambda = expander.defined_procedure(Syntax { value, span })?;
    compile::scheme_unit(cx, &bump, lambda, unit)
}
