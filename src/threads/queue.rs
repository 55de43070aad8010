//! The queue that threads share.

use std::collections::VecDeque;
use std::sync::{Arc, Mutex};

use super::Parcel;
use crate::gc::Signal;
use crate::io::lock;

/// Its clones are the same queue.
#[derive(Clone, Default)]
pub struct Queue(Arc<Shared>);

#[derive(Default)]
struct Shared(Mutex<Contents>);

#[derive(Default)]
struct Contents {
    parcels: VecDeque<Parcel>,
    watchers: Vec<Arc<Signal>>,
}

impl Queue {
    fn change(&self, add: impl FnOnce(&mut VecDeque<Parcel>)) {
        let mut contents = lock(&self.0.0);
        add(&mut contents.parcels);
        let watchers = std::mem::take(&mut contents.watchers);
        drop(contents);
        watchers.iter().for_each(|signal| signal.raise());
    }

    pub fn push(&self, parcel: Parcel) {
        self.change(|parcels| parcels.push_back(parcel));
    }

    /// Returns a parcel that could not be used to the front.
    pub fn put_back(&self, parcel: Parcel) {
        self.change(|parcels| parcels.push_front(parcel));
    }

    pub fn pop(&self) -> Option<Parcel> {
        let parcels = &mut lock(&self.0.0).parcels;
        if parcels.capacity() > 4 * parcels.len().max(64) {
            parcels.shrink_to(2 * parcels.len());
        }
        parcels.pop_front()
    }

    pub fn len(&self) -> usize {
        lock(&self.0.0).parcels.len()
    }

    /// Raises `signal` once, as soon as the queue is not empty.
    pub fn watch(&self, signal: &Arc<Signal>) {
        let mut contents = lock(&self.0.0);
        if !contents.parcels.is_empty() {
            return signal.raise();
        }
        // A signal that nobody else holds belongs to a thread that has given up waiting.
        contents
            .watchers
            .retain(|other| !Arc::ptr_eq(other, signal) && Arc::strong_count(other) > 1);
        contents.watchers.push(signal.clone());
    }

    /// Tells queues apart for as long as they live.
    pub(super) fn identity(&self) -> usize {
        Arc::as_ptr(&self.0).addr()
    }
}

impl Drop for Shared {
    /// Queues can hold queues to any depth, so they are taken apart in a loop.
    fn drop(&mut self) {
        let mut parcels = std::mem::take(&mut lock(&self.0).parcels);
        while let Some(parcel) = parcels.pop_back() {
            for shared in parcel.into_queues().filter_map(|queue| Arc::into_inner(queue.0)) {
                parcels.append(&mut lock(&shared.0).parcels);
            }
        }
    }
}
