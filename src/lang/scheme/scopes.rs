//! What identifiers mean at a place in the code being expanded.
//!
//! A local macro is used only inside the scope that defines it, so every scope that an alias can
//! refer to is still open, and its level identifies it. Each identifier has a stack of bindings,
//! which makes a look-up independent of how deep the code nests.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::environment::{Entry, Environment};
use super::identifier::{Alias, Identifier, Scope};
use crate::compile::ir::Var;
use crate::gc::{Ctx, Ref, Value};

#[derive(Clone, Copy)]
pub enum Meaning<'a, 'gc> {
    Local(&'a Var<'a, 'gc>),
    Entry(Entry<'gc>),
}

impl Meaning<'_, '_> {
    /// Whether two identifiers with these meanings match as literals. Each environment has its own
    /// variable for a built-in or an unbound name, and those count as one.
    pub fn matches(self, other: Self) -> bool {
        match (self, other) {
            (Meaning::Local(a), Meaning::Local(b)) => std::ptr::eq(a, b),
            (Meaning::Entry(Entry::Variable(a)), Meaning::Entry(Entry::Variable(b))) => {
                let value = a.content();
                let is_shared = value == Value::UNBOUND || value.is_procedure();
                a == b || (is_shared && a.name == b.name && value == b.content())
            }
            (Meaning::Entry(a), Meaning::Entry(b)) => a == b,
            _ => false,
        }
    }
}

type Bindings<'a, 'gc> = SmallVec<[(usize, Meaning<'a, 'gc>); 1]>;

pub struct Scopes<'a, 'gc> {
    cx: Ctx<'gc>,
    environment: Ref<'gc, Environment<'gc>>,
    /// Each identifier's bindings with their levels, outermost first.
    bindings: FxHashMap<Value<'gc>, Bindings<'a, 'gc>>,
    /// The identifiers in the order in which they were bound.
    trail: Vec<Value<'gc>>,
    /// Where each open scope starts in the trail.
    starts: Vec<usize>,
}

impl<'a, 'gc> Scopes<'a, 'gc> {
    pub fn new(cx: Ctx<'gc>, environment: Ref<'gc, Environment<'gc>>) -> Self {
        Scopes { cx, environment, bindings: Default::default(), trail: vec![], starts: vec![] }
    }

    pub fn current(&self) -> Scope<'gc> {
        Scope { environment: self.environment, level: self.starts.len() }
    }

    /// Opens a scope, and gives the one around it.
    pub fn enter(&mut self) -> Scope<'gc> {
        let outer = self.current();
        self.starts.push(self.trail.len());
        outer
    }

    /// Closes every scope inside `outer`.
    pub fn return_to(&mut self, outer: Scope<'gc>) {
        let Some(&start) = self.starts.get(outer.level) else { return };
        self.starts.truncate(outer.level);
        for identifier in self.trail.drain(start..) {
            self.bindings.get_mut(&identifier).and_then(SmallVec::pop);
        }
    }

    pub fn bind(&mut self, identifier: Identifier<'gc>, meaning: Meaning<'a, 'gc>) {
        self.bindings.entry(identifier.value).or_default().push((self.starts.len(), meaning));
        self.trail.push(identifier.value);
    }

    /// What the innermost scope itself binds `identifier` to.
    pub fn innermost(&self, identifier: Identifier<'gc>) -> Option<Meaning<'a, 'gc>> {
        let &(level, meaning) = self.bindings.get(&identifier.value)?.last()?;
        (level == self.starts.len()).then_some(meaning)
    }

    pub fn resolve(&self, identifier: Identifier<'gc>) -> Meaning<'a, 'gc> {
        self.resolve_in(identifier, self.current())
    }

    pub fn resolve_in(&self, identifier: Identifier<'gc>, scope: Scope<'gc>) -> Meaning<'a, 'gc> {
        let (mut value, mut scope) = (identifier.value, scope);
        loop {
            if let Some(bindings) = self.bindings.get(&value) {
                let visible = bindings.partition_point(|binding| binding.0 <= scope.level);
                if let Some(&(_, meaning)) = bindings[..visible].last() {
                    return meaning;
                }
            }
            let Some(alias) = value.downcast::<Alias>() else {
                return Meaning::Entry(scope.environment.resolve(self.cx, identifier.name));
            };
            if let Some(entry) = alias.definition.get().and_then(Entry::unpack) {
                return Meaning::Entry(entry);
            }
            (value, scope) = (alias.original, alias.scope);
        }
    }
}
