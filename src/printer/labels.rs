//! Finding the objects that need a label such as `#0=`.

use rustc_hash::FxHashMap;

use super::output::Output;
use super::walk::{Parts, has_parts};
use crate::gc::{Result, Value};

/// Roughly what a visited object costs in the table and on the stack, room for growth included.
const BYTES_PER_OBJECT: usize = 96;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Wanted {
    /// The objects that are reached again from inside themselves. Every cycle has one.
    Cycles,
    Shared,
}

pub(super) enum Label {
    First(usize),
    Again(usize),
}

/// The objects to label, with their numbers once they have been printed.
#[derive(Default)]
pub(super) struct Labels<'gc> {
    numbers: FxHashMap<Value<'gc>, Option<usize>>,
    used: usize,
}

enum Visit<'gc> {
    Enter(Value<'gc>),
    Leave(Value<'gc>),
}

impl<'gc> Labels<'gc> {
    /// Searches depth first, in the order of printing, as far as `output` will show.
    pub fn find(output: &Output<'_, 'gc>, root: Value<'gc>, wanted: Wanted) -> Result<'gc, Self> {
        let mut labels = Labels::default();
        let mut is_open = FxHashMap::default();
        let mut stack = vec![Visit::Enter(root)];
        let mut checked_size = 0;
        let mut budget = output.most_items();
        while let Some(visit) = stack.pop() {
            output.work()?;
            let object = match visit {
                Visit::Enter(object) => object,
                Visit::Leave(object) => {
                    is_open.insert(object, false);
                    continue;
                }
            };
            if let Some(&is_open) = is_open.get(&object) {
                if is_open || wanted == Wanted::Shared {
                    labels.numbers.insert(object, None);
                }
                continue;
            }
            if budget == 0 {
                break;
            }
            budget -= 1;
            is_open.insert(object, true);
            stack.push(Visit::Leave(object));
            let mut enter = |part| stack.extend(has_parts(part).then_some(Visit::Enter(part)));
            if let Some(pair) = object.as_pair() {
                enter(pair.cdr());
                enter(pair.car());
            } else if let Some(parts) = Parts::of(output, object)? {
                (0..parts.len().min(budget)).rev().for_each(|index| enter(parts.get(index).1));
            }
            let size = is_open.len().max(stack.len() / 2);
            if size > 2 * checked_size {
                output.reserve(size * BYTES_PER_OBJECT)?;
                checked_size = size;
            }
        }
        Ok(labels)
    }

    pub fn has(&self, object: Value<'gc>) -> bool {
        self.numbers.contains_key(&object)
    }

    /// The label to print at this appearance of `object`.
    pub fn next(&mut self, object: Value<'gc>) -> Option<Label> {
        let number = self.numbers.get_mut(&object)?;
        Some(number.map(Label::Again).unwrap_or_else(|| {
            self.used += 1;
            Label::First(*number.insert(self.used - 1))
        }))
    }
}
