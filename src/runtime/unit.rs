//! What all closures of one `lambda` share, and the code that it currently compiles to.

use std::cell::{Cell, OnceCell};

use gc_arena::Collect;

use super::{AnyTable, Code, Reg, Scope, Table};
use crate::gc::{Closure, Ctx, Field, Language, Ref, Result, Span, Symbol, Value, kind};

/// Compiles a unit that has no current code, and installs the result.
pub type Compile = for<'gc> fn(Ctx<'gc>, Ref<'gc, Unit<'gc>>) -> Result<'gc, ()>;

/// The two flags of a Bombardo procedure.
#[derive(Clone, Copy, PartialEq, Eq, Collect)]
#[collect(require_static)]
pub struct Flags {
    pub evaluates_arguments: bool,
    pub evaluates_result: bool,
}

impl Flags {
    pub const LAMBDA: Flags = Flags { evaluates_arguments: true, evaluates_result: false };
    pub const MACRO: Flags = Flags { evaluates_arguments: false, evaluates_result: true };
}

/// Where a new Scheme closure finds a value that it captures.
#[derive(Clone, Copy)]
pub enum Capture {
    Register(Reg),
    Captured(u32),
    /// A procedure of the same `letrec` that does not exist yet.
    Later,
}

/// A Bombardo closure captures two values: its context, and the name that `define` gave it.
#[derive(Collect)]
#[collect(no_drop)]
pub struct Unit<'gc> {
    /// The number of arguments with which a call can jump straight to `entry`, if there is one.
    pub direct_arity: Cell<u32>,
    /// The address of the first instruction of `code`, which follows the site that all code starts with.
    pub entry: Cell<usize>,
    pub code: Field<Option<Ref<'gc, Code<'gc>>>>,

    pub language: Language,
    pub flags: Flags,
    pub required: u32,
    pub has_rest: bool,
    /// A symbol, or null.
    pub name: Field<Value<'gc>>,
    /// The parameters as symbols, in a list that is dotted if there is a rest.
    pub parameters: Value<'gc>,
    pub span: Span<'gc>,
    /// Top-level code, an `eval` or a macro's expansion: it is no procedure, so traces omit its name.
    pub is_fragment: bool,
    /// It makes no tail calls, so that traces show the form that a program has got to.
    pub is_top_level: bool,
    /// What `define` first called one of its closures, for traces.
    alias: Field<Value<'gc>>,
    #[collect(require_static)]
    pub captures: OnceCell<Box<[Capture]>>,

    #[collect(require_static)]
    pub compile: Option<Compile>,
    /// What `compile` works from.
    pub source: Value<'gc>,
    /// In Bombardo, the scope or the namespace's table in which the unit's closures are made.
    pub outer: Value<'gc>,
    /// The units of the macros that local variables surely hold where its closures are made.
    pub local_macros: Value<'gc>,
    /// The scope of its own body, as last compiled.
    pub scope: Field<Option<Ref<'gc, Scope<'gc>>>>,
    /// It has been seen to need its contexts on the heap.
    pub needs_context: Cell<bool>,
    pub compilations: Cell<u32>,
    /// Names that were added to its contexts though its text does not bind them.
    late_names: Field<Option<Ref<'gc, Table<'gc>>>>,
}
kind!(Unit<'gc>, "a compiled lambda");

impl<'gc> Unit<'gc> {
    /// An anonymous procedure of no parameters, for the caller to adjust before allocating it.
    pub fn new(language: Language, span: Span<'gc>) -> Self {
        Unit {
            direct_arity: Cell::new(u32::MAX),
            entry: Cell::new(0),
            code: Field::new(None),
            language,
            flags: Flags::LAMBDA,
            required: 0,
            has_rest: false,
            name: Field::default(),
            parameters: Value::NULL,
            span,
            is_fragment: false,
            is_top_level: false,
            alias: Field::default(),
            scope: Field::new(None),
            captures: OnceCell::new(),
            compile: None,
            source: Value::NULL,
            outer: Value::NULL,
            local_macros: Value::NULL,
            needs_context: Cell::new(false),
            compilations: Cell::new(0),
            late_names: Field::new(None),
        }
    }

    #[inline(always)]
    pub fn of(closure: Closure<'gc>) -> Ref<'gc, Self> {
        closure.unit().downcast().expect("a closure holds a unit")
    }

    pub fn install(&self, cx: Ctx<'gc>, code: Ref<'gc, Code<'gc>>) {
        self.code.set(cx, Some(code));
        self.entry.set(code.address(1));
        if !self.has_rest && !self.flags.evaluates_result {
            self.direct_arity.set(self.required);
        }
    }

    /// The Bombardo scopes around the unit, innermost first.
    pub fn scopes(&self) -> impl Iterator<Item = Ref<'gc, Scope<'gc>>> {
        Scope::chain(self.outer)
    }

    /// The procedure that this code is part of, as a [`TraceEntry`](super::TraceEntry) gives it.
    pub fn name_in_traces(&self) -> Value<'gc> {
        let around = self.scopes().map(|scope| scope.unit.get());
        let Some(unit) = std::iter::once(self).chain(around).find(|unit| !unit.is_fragment) else {
            return Value::NULL;
        };
        [unit.name.get(), unit.alias.get()]
            .into_iter()
            .find(|name| !name.is_null())
            .unwrap_or(Value::TRUE)
    }

    /// The names that the unit's code can see, but for Scheme's top level and inner variables.
    pub fn visible_names(&self) -> Vec<Symbol<'gc>> {
        let parameters =
            std::iter::successors(self.parameters.as_pair(), |pair| pair.cdr().as_pair());
        let mut names: Vec<_> = parameters.filter_map(|pair| pair.car().as_symbol()).collect();
        let scopes = self
            .scope
            .get()
            .into_iter()
            .chain(self.scopes())
            .map(|scope| AnyTable::Plain(scope.slots));
        let top = self.scopes().last().map_or(self.outer, |scope| scope.parent);
        for table in scopes.chain(AnyTable::of(top).into_iter().flat_map(AnyTable::chain)) {
            names.extend(table.entries().into_iter().map(|entry| entry.0));
        }
        names
    }

    pub fn has_late_name(&self, name: Symbol<'gc>) -> bool {
        self.late_names.get().is_some_and(|names| names.lookup(name).is_some())
    }

    /// Gives whether the name is new.
    pub(super) fn add_late_name(&self, cx: Ctx<'gc>, name: Symbol<'gc>) -> bool {
        if self.has_late_name(name) {
            return false;
        }
        let names = self.late_names.get().unwrap_or_else(|| Table::new(cx));
        names.insert(cx, name, Value::TRUE);
        self.late_names.set(cx, Some(names));
        self.needs_context.set(true);
        name.is_local_somewhere.set(true);
        true
    }
}

impl<'gc> Ref<'gc, Unit<'gc>> {
    /// A closure of a Scheme unit that captures nothing.
    pub fn closed(self, cx: Ctx<'gc>) -> Value<'gc> {
        Closure::new(cx, self.into(), 0, |_| Value::NULL).into()
    }

    /// A closure of a Bombardo unit.
    #[inline]
    pub fn close_over(self, cx: Ctx<'gc>, context: Value<'gc>) -> Value<'gc> {
        Closure::new(cx, self.into(), 2, |i| if i == 0 { context } else { Value::NULL }).into()
    }
}

impl<'gc> Closure<'gc> {
    #[inline]
    fn bombardo_capture(self, index: usize) -> Option<&'gc Field<Value<'gc>>> {
        // SAFETY: every closure of a Bombardo unit comes from `close_over`, with two captures.
        (Unit::of(self).language == Language::Bombardo).then(|| unsafe { self.capture(index) })
    }

    /// The context in which a Bombardo procedure was made.
    pub fn context(self) -> Option<Value<'gc>> {
        self.bombardo_capture(0).map(Field::get)
    }

    pub fn name(self) -> Option<Symbol<'gc>> {
        Unit::of(self)
            .name
            .get()
            .as_symbol()
            .or_else(|| self.bombardo_capture(1)?.get().as_symbol())
    }

    /// Names a Bombardo procedure, unless it has a name.
    pub fn christen(self, cx: Ctx<'gc>, name: Value<'gc>) {
        if let Some(field) = self.bombardo_capture(1).filter(|field| field.get().is_null()) {
            field.set(cx, name);
            let unit = Unit::of(self);
            if unit.alias.get().is_null() {
                unit.alias.set(cx, name);
            }
        }
    }
}

/// The name by which a procedure of any kind is printed, if it has one.
pub fn procedure_name(procedure: Value<'_>) -> Option<String> {
    if let Some(closure) = procedure.as_closure() {
        return closure.name().map(|name| name.name().to_owned());
    }
    if let Some(builtin) = procedure.as_builtin() {
        return Some(builtin.name().to_owned());
    }
    procedure.class()?.describe.map(|describe| describe(procedure))
}
