//! Printing objects that have parts, with a stack of what is still open in place of recursion.

use smallvec::SmallVec;

use super::Style;
use super::labels::{Label, Labels};
use super::output::Output;
use crate::gc::{Array, Field, List, Result, Symbol, Value, Vector};
use crate::runtime::{AnyTable, Condition, Record, Values};

#[derive(PartialEq, Eq)]
pub(super) enum Ending {
    Done,
    /// The data has a cycle, and there were no labels for it.
    Cycle,
}

#[inline]
pub(super) fn has_parts(value: Value) -> bool {
    value.is_pair()
        || value.class().is_some()
            && (value.is::<Array<Vector>>()
                || value.is::<Array<Record>>()
                || value.is::<Array<Values>>()
                || value.is::<Condition>()
                || AnyTable::of(value).is_some())
}

/// The parts of an object other than a pair, some of them named.
pub(super) enum Parts<'gc> {
    Items(&'gc [Field<Value<'gc>>]),
    Fields(&'gc Array<'gc, Record<'gc>>),
    Entries(Vec<(Symbol<'gc>, Value<'gc>)>),
    Irritants(Vec<Value<'gc>>),
}

impl<'gc> Parts<'gc> {
    pub fn of(output: &Output<'_, 'gc>, object: Value<'gc>) -> Result<'gc, Option<Self>> {
        Ok(if let Some(vector) = object.downcast::<Array<Vector>>() {
            Some(Parts::Items(vector.get().items()))
        } else if let Some(values) = object.downcast::<Array<Values>>() {
            Some(Parts::Items(values.get().items()))
        } else if let Some(record) = object.downcast::<Array<Record>>() {
            Some(Parts::Fields(record.get()))
        } else if let Some(condition) = object.downcast::<Condition>() {
            let irritants = List(condition.irritants).items(output.cx).take(output.most_items());
            let shown = irritants.filter(|item| item.as_ref().map_or_else(is_halt, |_| true));
            Some(Parts::Irritants(shown.collect::<Result<_>>()?))
        } else {
            AnyTable::of(object).map(|table| {
                let mut entries = table.entries();
                entries.truncate(output.most_items());
                entries.shrink_to_fit();
                Parts::Entries(entries)
            })
        })
    }

    pub fn len(&self) -> usize {
        match self {
            Parts::Items(items) => items.len(),
            Parts::Fields(record) => record.items().len(),
            Parts::Entries(entries) => entries.len(),
            Parts::Irritants(irritants) => irritants.len(),
        }
    }

    pub fn get(&self, index: usize) -> (Option<Symbol<'gc>>, Value<'gc>) {
        match self {
            Parts::Items(items) => (None, items[index].get()),
            Parts::Fields(record) => {
                (record.0.fields.get(index).copied(), record.items()[index].get())
            }
            Parts::Entries(entries) => (Some(entries[index].0), entries[index].1),
            Parts::Irritants(irritants) => (None, irritants[index]),
        }
    }
}

/// A program may have made a condition's list of irritants improper, and it still has to print.
fn is_halt(error: &crate::gc::Error) -> bool {
    error.as_halt().is_some()
}

enum Frame<'gc> {
    /// What is left of a list.
    Tail(Value<'gc>),
    Object(Box<Cursor<'gc>>),
}

struct Cursor<'gc> {
    parts: Parts<'gc>,
    next: usize,
    is_vector: bool,
}

/// Finds a cycle in constant space, after Brent. The landmark is always an object that is still
/// being printed, so meeting it again proves a cycle. It moves on when it is finished and whenever
/// the work doubles, so it comes to rest on the cycle within a constant factor of the output.
#[derive(Default)]
struct Landmark<'gc> {
    object: Option<Value<'gc>>,
    /// The height of the stack with the object's own frame on it.
    height: usize,
    work: usize,
}

impl<'gc> Landmark<'gc> {
    #[inline(always)]
    fn is_met(&mut self, object: Value<'gc>, height: usize, work: usize) -> bool {
        let is_met = self.object == Some(object);
        if self.object.is_none() || work > 2 * self.work {
            *self = Landmark { object: Some(object), height, work: self.work };
            if work > 2 * self.work {
                self.work = work;
            }
        }
        is_met
    }

    #[inline(always)]
    fn leave(&mut self, height: usize) {
        if height < self.height {
            self.object = None;
        }
    }
}

struct Walk<'w, 'o, 'gc> {
    output: &'w mut Output<'o, 'gc>,
    stack: SmallVec<[Frame<'gc>; 16]>,
    labels: Option<Labels<'gc>>,
    landmark: Landmark<'gc>,
    /// How much text there was before this walk.
    start: usize,
    has_cycle: bool,
}

impl<'gc> Output<'_, 'gc> {
    /// Without `labels`, this stops when it finds a cycle.
    pub(super) fn walk(
        &mut self,
        root: Value<'gc>,
        labels: Option<Labels<'gc>>,
    ) -> Result<'gc, Ending> {
        let (stack, landmark, start) = (SmallVec::new(), Landmark::default(), self.text.len());
        let mut walk = Walk { output: self, stack, labels, landmark, start, has_cycle: false };
        let mut next = Some(root);
        while !walk.has_cycle {
            walk.output.work()?;
            next = match next {
                _ if walk.output.is_full() => return Ok(Ending::Done),
                Some(value) => walk.enter(value)?,
                None if walk.stack.is_empty() => return Ok(Ending::Done),
                None => walk.resume()?,
            };
        }
        Ok(Ending::Cycle)
    }

    fn open(&mut self, object: Value<'gc>) -> Result<'gc, ()> {
        if self.style == Style::Saved {
            Err(super::atom::unreadable(object))
        } else if object.is::<Array<Vector>>() {
            self.put("#(")
        } else if let Some(record) = object.downcast::<Array<Record>>() {
            self.open_object(super::atom::type_name(&record.get().0))
        } else if let Some(condition) = object.downcast::<Condition>() {
            self.open_object("error ")?;
            self.quoted(condition.message.chars(), '"')
        } else {
            self.open_object(if object.is::<Array<Values>>() { "values" } else { "table" })
        }
    }
}

impl<'gc> Walk<'_, '_, 'gc> {
    /// Starts on `value`, and gives its first part if that is to be printed next.
    #[inline(always)]
    fn enter(&mut self, value: Value<'gc>) -> Result<'gc, Option<Value<'gc>>> {
        if !has_parts(value) {
            return self.output.atom(value).map(|()| None);
        }
        match self.labels.as_mut().and_then(|labels| labels.next(value)) {
            Some(Label::Again(n)) => return self.output.put(&format!("#{n}#")).map(|()| None),
            Some(Label::First(n)) => self.output.put(&format!("#{n}="))?,
            None => {}
        }
        if self.stack.len() == self.stack.capacity() {
            self.output.reserve(3 * size_of_val(&self.stack[..]))?;
        }
        self.watch(value, self.stack.len() + 1);
        if let Some(pair) = value.as_pair() {
            self.output.put_char('(')?;
            self.stack.push(Frame::Tail(pair.cdr()));
            return Ok(Some(pair.car()));
        }
        self.output.open(value)?;
        if let Some(parts) = Parts::of(self.output, value)? {
            let is_vector = value.is::<Array<Vector>>();
            self.stack.push(Frame::Object(Box::new(Cursor { parts, next: 0, is_vector })));
        }
        Ok(None)
    }

    #[inline(always)]
    fn watch(&mut self, object: Value<'gc>, height: usize) {
        let work = self.output.text.len() - self.start;
        self.has_cycle = self.labels.is_none() && self.landmark.is_met(object, height, work);
    }

    /// Goes on with the innermost open object: gives its next part, or closes it.
    #[inline(always)]
    fn resume(&mut self) -> Result<'gc, Option<Value<'gc>>> {
        let output = &mut *self.output;
        let closer = match self.stack.last_mut() {
            Some(Frame::Tail(tail)) if !tail.ends_list() => {
                let rest = std::mem::take(tail);
                let is_labelled = self.labels.as_ref().is_some_and(|labels| labels.has(rest));
                let Some(pair) = rest.as_pair().filter(|_| !is_labelled) else {
                    return output.put(" . ").map(|()| Some(rest));
                };
                *tail = pair.cdr();
                output.put_char(' ')?;
                self.watch(rest, self.stack.len());
                return Ok(Some(pair.car()));
            }
            Some(Frame::Object(cursor)) if cursor.next < cursor.parts.len() => {
                if cursor.next > 0 || !cursor.is_vector {
                    output.put_char(' ')?;
                }
                let (name, part) = cursor.parts.get(cursor.next);
                cursor.next += 1;
                if let Some(name) = name {
                    output.put(name.name())?;
                    output.put(": ")?;
                }
                return Ok(Some(part));
            }
            Some(Frame::Object(cursor)) if !cursor.is_vector => '>',
            _ => ')',
        };
        self.stack.pop();
        self.landmark.leave(self.stack.len());
        output.put_char(closer).map(|()| None)
    }
}
