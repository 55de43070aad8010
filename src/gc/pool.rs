//! The memory of an interpreter, its workers and the data in transit between them, as one sum.
//!
//! An interpreter joins a pool only when it first uses threads. From then on it reports its size
//! whenever it checks its limit, and it is the sum that must fit.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use super::{Ctx, Error, Halt, Result};

/// Some bytes of a pool, given back when it is dropped. The default is none of a new pool.
#[derive(Default)]
pub struct Claim {
    pool: Arc<AtomicUsize>,
    bytes: AtomicUsize,
}

impl Claim {
    /// Gives the pool's new total.
    fn resize(&self, bytes: usize) -> usize {
        let change = bytes.wrapping_sub(self.bytes.swap(bytes, Ordering::Relaxed));
        self.pool.fetch_add(change, Ordering::Relaxed).wrapping_add(change)
    }
}

impl Drop for Claim {
    fn drop(&mut self) {
        self.resize(0);
    }
}

impl<'gc> Ctx<'gc> {
    /// Whether `bytes` more are within the memory limit. If so, other threads take them as spent.
    #[inline]
    pub fn has_room(self, bytes: usize) -> bool {
        let (wanted, limit) = (self.bytes().saturating_add(bytes), self.heap().memory_limit.get());
        let Some(claim) = self.heap().claim.get() else { return wanted <= limit };
        let fits = wanted <= limit && claim.resize(wanted) <= limit;
        if !fits {
            claim.resize(self.bytes());
        }
        fits
    }

    /// How many bytes are left within the limit.
    pub fn room(self) -> usize {
        let used = self.heap().claim.get().map_or(self.bytes(), |claim| claim.resize(self.bytes()));
        self.heap().memory_limit.get().saturating_sub(used)
    }

    /// Counts memory outside the heap towards the limit, for as long as the claim lives.
    pub fn claim(self, bytes: usize) -> Result<'gc, Claim> {
        let pool = self.heap().claim.get_or_init(Claim::default).pool.clone();
        let claim = Claim { pool, bytes: AtomicUsize::new(0) };
        claim.resize(bytes);
        if self.has_room(0) { Ok(claim) } else { Err(Error::halt(Halt::Memory)) }
    }
}
