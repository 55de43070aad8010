//! Datum labels: `#0=` and `#0#`.
//!
//! A reference to a datum that is still being read gives a placeholder. The pair or vector that
//! receives one is noted, so patching visits only those and never walks the datum.

use std::collections::HashMap;

use crate::gc::{Array, Ctx, Result, Value, Vector};

/// Roughly what a label costs, room for growth included.
const BYTES_PER_LABEL: usize = 128;

#[derive(Default)]
pub(super) struct Labels<'t, 'gc> {
    /// The latest label with each number.
    indices: HashMap<&'t str, usize>,
    /// Each label's datum. It is the label's own placeholder until the datum is read, and may be
    /// another label's after that, as in `#0=(#1=#0#)`.
    values: Vec<Value<'gc>>,
    holders: Vec<Value<'gc>>,
}

fn number(token: &str) -> &str {
    token[1..token.len() - 1].trim_start_matches('0')
}

impl<'t, 'gc> Labels<'t, 'gc> {
    pub fn open(&mut self, cx: Ctx<'gc>, token: &'t str) -> Result<'gc, usize> {
        let index = self.values.len();
        if index.is_power_of_two() {
            cx.reserve(index * BYTES_PER_LABEL)?;
        }
        self.values.push(Value::placeholder(index));
        self.indices.insert(number(token), index);
        Ok(index)
    }

    /// Gives the label its datum, and says whether that is more than a reference to itself.
    pub fn close(&mut self, index: usize, value: Value<'gc>) -> bool {
        self.values[index] = self.resolve(value);
        self.values[index] != Value::placeholder(index)
    }

    pub fn lookup(&mut self, token: &str) -> Option<Value<'gc>> {
        let index = *self.indices.get(number(token))?;
        Some(self.resolve(Value::placeholder(index)))
    }

    /// Follows a chain of placeholders as far as it goes, and shortens it for the next time.
    fn resolve(&mut self, start: Value<'gc>) -> Value<'gc> {
        let mut end = start;
        while let Some(index) = end.as_placeholder().filter(|&index| self.values[index] != end) {
            end = self.values[index];
        }
        let mut link = start;
        while let Some(index) = link.as_placeholder().filter(|_| link != end) {
            link = std::mem::replace(&mut self.values[index], end);
        }
        end
    }

    /// Notes that `item` has been stored in `holder`.
    #[inline(always)]
    pub fn note(&mut self, holder: Value<'gc>, item: Value<'gc>) {
        if item.as_placeholder().is_some() && self.holders.last() != Some(&holder) {
            self.holders.push(holder);
        }
    }

    /// Replaces every placeholder, once all the labels are closed.
    pub fn patch(&mut self, cx: Ctx<'gc>) {
        while let Some(holder) = self.holders.pop() {
            if let Some(pair) = holder.as_pair() {
                pair.set_car(cx, self.resolve(pair.car()));
                pair.set_cdr(cx, self.resolve(pair.cdr()));
            } else if let Some(vector) = holder.downcast::<Array<Vector>>() {
                vector.items().iter().for_each(|item| item.set(cx, self.resolve(item.get())));
            }
        }
    }
}
