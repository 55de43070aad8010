//! The concurrent queue, for the host's threads.
//!
//! An item crosses as a parcel, which is packed from atoms. A thread that has no interpreter makes
//! those on a heap of its own that lasts for one call.

use std::sync::Arc;
use std::time::{Duration, Instant};

use super::convert::{Atom, Converter};
use super::{FromScript, Interpreter, IntoScript, Result};
use crate::gc::{self, Argument, Language, Ref, Signal};
use crate::threads::{self, Parcel, QueueAtom};

/// A first-in, first-out queue that host threads and Bombardo scripts share.
///
/// Clones are the same queue. To a script it is an ordinary concurrent queue. Items are copied, so
/// they are data: not a [`Value`](crate::Value), an [`Object`](crate::Object) or a procedure.
///
/// ```
/// use bombardo::{Interpreter, Queue};
///
/// let jobs = Queue::new();
/// let mut interpreter = Interpreter::new();
/// interpreter.define("$jobs", jobs.clone())?;
/// std::thread::spawn(move || jobs.push((6, 7)));
/// assert_eq!(interpreter.eval::<i64>("(apply * (concurrentQueueWait $jobs))")?, 42);
/// # Ok::<(), bombardo::Error>(())
/// ```
#[derive(Clone, Default)]
pub struct Queue(threads::Queue);

impl Queue {
    /// An empty queue.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds a copy of `item`, and wakes whoever waits for one.
    pub fn push(&self, item: impl IntoScript) -> Result<()> {
        let parcel = Interpreter::new().attempt(|cx| {
            Parcel::pack(cx, item.into_atom(&Converter::new(cx, Language::Bombardo))?)
        })?;
        self.0.push(parcel);
        Ok(())
    }

    /// Takes the first item, if there is one.
    ///
    /// # Errors
    /// If it is not a `T`. It then stays in the queue; popping `()` drops it.
    pub fn pop<T: FromScript>(&self) -> Result<Option<T>> {
        let Some(parcel) = self.0.pop() else { return Ok(None) };
        let item = Interpreter::new().attempt(|cx| {
            T::from_atom(&Converter::new(cx, Language::Bombardo), parcel.unpack(cx)?)
        });
        item.map(Some).inspect_err(|_| self.0.put_back(parcel))
    }

    /// Like [`pop`](Self::pop), but waits up to `timeout` for an item.
    pub fn wait<T: FromScript>(&self, timeout: Duration) -> Result<Option<T>> {
        let (start, signal) = (Instant::now(), Arc::<Signal>::default());
        loop {
            let (item, left) = (self.pop()?, timeout.saturating_sub(start.elapsed()));
            if item.is_some() || left.is_zero() {
                return Ok(item);
            }
            self.0.watch(&signal);
            signal.wait(Some(left));
        }
    }

    /// The number of items.
    pub fn len(&self) -> usize {
        self.0.len()
    }

    /// Whether there are no items.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }
}

impl IntoScript for Queue {
    fn into_atom<'gc>(self, converter: &Converter<'gc>) -> gc::Result<'gc> {
        Ok(QueueAtom::of(converter.cx, &self.0).into())
    }
}

impl FromScript for Queue {
    const NAME: &'static str = "queue";

    fn from_atom<'gc>(converter: &Converter<'gc>, atom: Atom<'gc>) -> gc::Result<'gc, Self> {
        let queue = Ref::<QueueAtom>::from_value(converter.cx, atom)?;
        Parcel::pack(converter.cx, atom)?;
        Ok(Queue(queue.shared().expect("packing a queue shares it").clone()))
    }
}
