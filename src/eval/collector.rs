//! When to collect, and how much at a time. The measure is bytes, not gc-arena's count of objects.

use std::time::{Duration, Instant};

use gc_arena::arena::CollectionPhase;
use gc_arena::{Arena, Rootable};

use crate::gc::{Ctx, Heap, measure_freed};

pub type HeapArena = Arena<Rootable![Heap<'_>]>;

/// The least that is allocated between collections. Little enough to stay in the processor's cache.
const MIN_GROWTH: usize = 1 << 20;
/// A heap may grow fourfold between collections, by up to this much. A larger one may double.
const GENEROUS_GROWTH: usize = 16 << 20;
/// In gc-arena's units, of which a live object takes about a half.
const MIN_STEP: f64 = 2000.0;
const STRESS_STEP: f64 = 200.0;

/// How the collector works.
#[derive(Clone, Copy, Default)]
pub struct Collection {
    /// Do a little after every slice, for short pauses, instead of whole cycles.
    pub incremental: bool,
    /// Collect at every safe point, to bring out mistakes in tracing.
    pub stress: bool,
}

/// The state of the heap, and the collector's work so far.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct GcStats {
    /// The objects on the heap, garbage included.
    pub objects: usize,
    /// Their size.
    pub bytes: usize,
    /// The most that `bytes` has been.
    pub peak_bytes: usize,
    /// The number of finished collections.
    pub collections: u64,
    /// The time spent in collecting.
    pub time: Duration,
}

pub struct Collector {
    pub mode: Collection,
    /// The size at which the next cycle starts.
    threshold: usize,
    objects_at_last_step: usize,
    peak_bytes: usize,
    time: Duration,
}

impl Default for Collector {
    fn default() -> Self {
        let mode = Collection::default();
        Collector {
            mode,
            threshold: MIN_GROWTH,
            objects_at_last_step: 0,
            peak_bytes: 0,
            time: Duration::ZERO,
        }
    }
}

pub fn enter<R>(arena: &mut HeapArena, work: impl for<'gc> FnOnce(Ctx<'gc>) -> R) -> R {
    arena.mutate_root(|mutation, heap| work(Ctx::new(mutation, heap)))
}

impl Collector {
    pub fn stats(&self, cx: Ctx<'_>) -> GcStats {
        GcStats {
            objects: cx.objects(),
            bytes: cx.bytes(),
            peak_bytes: self.peak_bytes.max(cx.bytes()),
            collections: cx.heap().collections.get(),
            time: self.time,
        }
    }

    /// The size at which a slice that starts now must end.
    pub fn pause_at(&self, cx: Ctx<'_>) -> usize {
        match self.mode {
            Collection { stress: true, .. } => 0,
            _ => self.threshold.min(cx.heap().memory_limit.get()).max(cx.bytes() + MIN_GROWTH / 16),
        }
    }

    /// Does whatever work is due, and gives whether the heap is within its limit.
    pub fn catch_up(&mut self, arena: &mut HeapArena) -> bool {
        let (bytes, fits) = enter(arena, |cx| (cx.bytes(), cx.has_room(0)));
        let is_due = self.mode.stress
            || bytes > self.threshold
            || arena.collection_phase() != CollectionPhase::Sleeping;
        if !fits || is_due && (!self.mode.incremental || bytes > 2 * self.threshold) {
            self.collect(arena);
            // A heap that is all but full would do nothing but collect.
            return enter(arena, |cx| cx.room() > cx.heap().memory_limit.get() / 32);
        }
        if is_due {
            self.step(arena);
        }
        true
    }

    /// Frees all that is garbage now.
    pub fn collect(&mut self, arena: &mut HeapArena) {
        if arena.collection_phase() != CollectionPhase::Sleeping {
            self.work(arena, HeapArena::finish_cycle);
        }
        self.work(arena, HeapArena::finish_cycle);
    }

    fn step(&mut self, arena: &mut HeapArena) {
        /// Lifts the debt clear of zero, below which gc-arena does not report it.
        const LIFT: f64 = 1e12;
        let metrics = arena.metrics();
        let allocated = match arena.collection_phase() {
            CollectionPhase::Sleeping => 0,
            _ => metrics.total_gc_count().saturating_sub(self.objects_at_last_step),
        };
        let least = if self.mode.stress { STRESS_STEP } else { MIN_STEP };
        metrics.adjust_debt(LIFT);
        metrics.adjust_debt(least + 4.0 * allocated as f64 - metrics.allocation_debt());
        self.work(arena, HeapArena::cycle_debt);
        self.objects_at_last_step = arena.metrics().total_gc_count();
    }

    fn work(&mut self, arena: &mut HeapArena, work: fn(&mut HeapArena)) {
        let start = Instant::now();
        if arena.collection_phase() == CollectionPhase::Sleeping {
            enter(arena, crate::lang::bombardo::age_cache);
        }
        self.peak_bytes = self.peak_bytes.max(enter(arena, |cx| cx.bytes()));
        let freed = measure_freed(|| work(arena));
        let phase = arena.collection_phase();
        enter(arena, |cx| {
            cx.recharge(freed, 0);
            cx.heap()
                .marking
                .set(matches!(phase, CollectionPhase::Marking | CollectionPhase::Marked));
            if phase == CollectionPhase::Sleeping {
                cx.forget_dead_symbols();
                cx.heap().collections.update(|count| count + 1);
                // Garbage must leave room for work that cannot be tried again after a collection, and
                // more for other threads, which cannot collect it.
                let most = cx.room() / if cx.heap().claim.get().is_some() { 4 } else { 2 };
                let growth = (3 * cx.bytes()).clamp(MIN_GROWTH, GENEROUS_GROWTH).max(cx.bytes());
                self.threshold = cx.bytes() + growth.min(most);
            }
        });
        self.time += start.elapsed();
    }
}
