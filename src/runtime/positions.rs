//! Where the pairs of freshly read code came from.

use gc_arena::Collect;
use rustc_hash::FxHashMap;

use crate::gc::{Pair, Span, Value};

/// Keyed by the pairs themselves, which it keeps alive, so it is dropped once the code is compiled.
#[derive(Clone, Default, Collect)]
#[collect(no_drop)]
pub struct Positions<'gc> {
    lists: FxHashMap<Value<'gc>, Span<'gc>>,
    elements: FxHashMap<Value<'gc>, Span<'gc>>,
}

impl<'gc> Positions<'gc> {
    /// Records the text, brackets included, of the list that starts with `first`.
    pub fn record_list(&mut self, first: Pair<'gc>, span: Span<'gc>) {
        self.lists.insert(first.value(), span);
    }

    /// Records the text of the car of `pair`.
    pub fn record_element(&mut self, pair: Pair<'gc>, span: Span<'gc>) {
        self.elements.insert(pair.value(), span);
    }

    pub fn bytes(&self) -> usize {
        (self.lists.capacity() + self.elements.capacity()) * size_of::<(Value, Span)>()
    }

    pub fn list(&self, first: Value<'gc>) -> Span<'gc> {
        self.lists.get(&first).copied().unwrap_or_default()
    }

    pub fn element(&self, pair: Pair<'gc>) -> Span<'gc> {
        self.elements.get(&pair.value()).copied().unwrap_or_default()
    }
}
