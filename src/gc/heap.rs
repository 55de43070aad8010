//! The root of the heap, byte accounting, and the checks that long built-ins make.
//!
//! gc-arena counts objects, not bytes. Every object is taken to be the size of a pair, and those
//! that are larger add their surplus when made and report it when dropped. A pair thus costs no
//! bookkeeping beyond gc-arena's own.

use std::any::{Any, TypeId};
use std::cell::{Cell, OnceCell, RefCell};
use std::rc::Rc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Condvar, Mutex, PoisonError};
use std::time::{Duration, Instant};

use gc_arena::collect::Trace;
use gc_arena::{Collect, Mutation};

use super::symbol::SymbolTable;
use super::{Builtin, Claim, Error, Field, Halt, Kind, Ref, Result, Value};

const HEADER_BYTES: usize = 16;
const PAIR_BYTES: usize = 32;
/// Units of work, each about a list element, between looks at the clock and the interrupt flag.
const WORK_BETWEEN_CHECKS: usize = 1 << 14;
const PAIR_FILTER_SIZE: usize = 1 << 12;

/// How much larger than a pair an allocation of `T` is.
pub(super) const fn surplus<T>() -> usize {
    (HEADER_BYTES + size_of::<T>()).saturating_sub(PAIR_BYTES)
}

thread_local! {
    /// Destructors cannot reach their heap. This holds nothing outside [`measure_freed`].
    static FREED: Cell<usize> = const { Cell::new(0) };
}

#[inline(always)]
pub(super) fn note_freed(bytes: usize) {
    if bytes != 0 {
        FREED.set(FREED.get().wrapping_add(bytes));
    }
}

/// Runs collector work, and gives the surplus bytes that it freed.
pub fn measure_freed(collect: impl FnOnce()) -> usize {
    let outer = FREED.replace(0);
    collect();
    FREED.replace(outer)
}

/// How other threads reach an interpreter: to wake it from a wait, or to interrupt it.
#[derive(Default)]
pub struct Signal {
    interrupted: AtomicBool,
    /// A limit that a worker has met.
    halt: Mutex<Option<Halt>>,
    raised: Mutex<bool>,
    changed: Condvar,
}

impl Signal {
    pub fn raise(&self) {
        *self.raised.lock().unwrap_or_else(PoisonError::into_inner) = true;
        self.changed.notify_all();
    }

    pub fn interrupt(&self) {
        self.interrupted.store(true, Ordering::Relaxed);
        self.raise();
    }

    /// Interrupts, for another reason than the user's wish.
    pub fn halt(&self, halt: Halt) {
        *self.halt.lock().unwrap_or_else(PoisonError::into_inner) = Some(halt);
        self.interrupt();
    }

    /// Why the interpreter has been interrupted, if it has.
    pub fn take_halt(&self) -> Option<Halt> {
        let reason = || self.halt.lock().unwrap_or_else(PoisonError::into_inner).take();
        self.take_interrupt().then(|| reason().unwrap_or(Halt::Interrupt))
    }

    pub fn take_interrupt(&self) -> bool {
        self.interrupted.load(Ordering::Relaxed) && self.interrupted.swap(false, Ordering::Relaxed)
    }

    /// Blocks until the signal has been raised since the last wait, or `timeout` has passed.
    pub fn wait(&self, timeout: Option<Duration>) {
        let raised = self.raised.lock().unwrap_or_else(PoisonError::into_inner);
        let timeout = timeout.unwrap_or(Duration::MAX);
        let waited = self.changed.wait_timeout_while(raised, timeout, |raised| !*raised);
        *waited.unwrap_or_else(PoisonError::into_inner).0 = false;
    }
}

/// Everything that one interpreter owns. It is the arena's root, which is traced again after every
/// slice, so its own cells need no barriers.
pub struct Heap<'gc> {
    pub(super) symbols: RefCell<SymbolTable<'gc>>,
    globals: RefCell<Vec<Value<'gc>>>,
    services: RefCell<Vec<(TypeId, Rc<dyn Any>)>>,
    /// The Bombardo context that the running built-in was called from, if it may need one.
    pub caller: Field<Value<'gc>>,
    /// The running task's innermost `try`, `dynamic-wind`, handler or `parameterize`.
    pub extent: Field<Value<'gc>>,

    surplus: Cell<usize>,
    /// The size at which the running slice ends.
    pub pause_at: Cell<usize>,
    pub memory_limit: Cell<usize>,
    /// Its share of the limit, once other threads have shares too.
    pub claim: OnceCell<Claim>,
    pub deadline: Cell<Option<Instant>>,
    pub signal: Arc<Signal>,
    pub collections: Cell<u64>,
    /// Whether an incremental collection is between its first and last marking step.
    pub marking: Cell<bool>,
    work: Cell<usize>,
    /// Work that built-ins have reported and the machine has not yet charged to its fuel.
    pub unpaid_work: Cell<usize>,
    /// Counts what cannot be done twice. See [`Ctx::note_effect`].
    pub effects: Cell<u64>,
    /// The most registers that any compiled code uses.
    pub largest_frame: Cell<usize>,
    /// The built-ins that instructions stand for, by the number that those instructions carry.
    pub inlined: [Cell<Option<&'static Builtin>>; 256],
    /// A filter on addresses: a pair that maps to `false` is in no macro's template.
    pair_filter: [Cell<bool>; PAIR_FILTER_SIZE],
}

impl Default for Heap<'_> {
    fn default() -> Self {
        Heap {
            symbols: RefCell::default(),
            globals: RefCell::default(),
            services: RefCell::default(),
            caller: Field::default(),
            extent: Field::default(),
            surplus: Cell::new(0),
            pause_at: Cell::new(usize::MAX),
            memory_limit: Cell::new(isize::MAX as usize),
            claim: OnceCell::new(),
            deadline: Cell::new(None),
            signal: Arc::default(),
            collections: Cell::new(0),
            marking: Cell::new(false),
            work: Cell::new(0),
            unpaid_work: Cell::new(0),
            effects: Cell::new(0),
            largest_frame: Cell::new(0),
            inlined: [const { Cell::new(None) }; 256],
            pair_filter: [const { Cell::new(false) }; PAIR_FILTER_SIZE],
        }
    }
}

// SAFETY: every field that holds a pointer is traced. The engine enters the arena only through
// `mutate_root`, whose barrier covers the two `RefCell`s.
unsafe impl<'gc> Collect<'gc> for Heap<'gc> {
    fn trace<C: Trace<'gc>>(&self, tracer: &mut C) {
        tracer.trace(&*self.symbols.borrow());
        tracer.trace(&*self.globals.borrow());
        tracer.trace(&self.caller);
        tracer.trace(&self.extent);
    }
}

impl<'gc> Heap<'gc> {
    #[inline(always)]
    pub fn pair_filter(&self, pair: Value<'gc>) -> &Cell<bool> {
        &self.pair_filter[(pair.bits() as usize / PAIR_BYTES) % PAIR_FILTER_SIZE]
    }

    pub fn clear_pair_filter(&self) {
        self.pair_filter.iter().for_each(|entry| entry.set(false));
    }
}

/// Working space that counts as part of the heap until this is dropped.
pub struct Held<'gc> {
    cx: Ctx<'gc>,
    bytes: usize,
}

impl<'gc> Held<'gc> {
    pub fn new(cx: Ctx<'gc>) -> Self {
        Held { cx, bytes: 0 }
    }

    /// Counts `bytes` more, if there is room for them.
    pub fn grow(&mut self, bytes: usize) -> Result<'gc, ()> {
        self.cx.reserve(bytes)?;
        self.cx.charge(bytes);
        self.bytes += bytes;
        Ok(())
    }
}

impl Drop for Held<'_> {
    fn drop(&mut self) {
        self.cx.recharge(self.bytes, 0);
    }
}

/// Access to the heap for the length of one slice.
#[derive(Clone, Copy)]
pub struct Ctx<'gc> {
    mutation: &'gc Mutation<'gc>,
    heap: &'gc Heap<'gc>,
}

impl<'gc> Ctx<'gc> {
    pub fn new(mutation: &'gc Mutation<'gc>, heap: &'gc Heap<'gc>) -> Self {
        Ctx { mutation, heap }
    }

    /// Runs `test` on a heap of its own.
    #[cfg(any(test, fuzzing))]
    pub fn scratch<R>(test: impl for<'a> FnOnce(Ctx<'a>) -> R) -> R {
        let mut arena = gc_arena::Arena::<gc_arena::Rootable![Heap<'_>]>::new(|_| Heap::default());
        arena.mutate_root(|mutation, heap| test(Ctx::new(mutation, heap)))
    }

    #[inline(always)]
    pub fn mutation(self) -> &'gc Mutation<'gc> {
        self.mutation
    }

    #[inline(always)]
    pub fn heap(self) -> &'gc Heap<'gc> {
        self.heap
    }

    #[inline(always)]
    pub fn is_marking(self) -> bool {
        self.heap.marking.get()
    }

    #[inline(always)]
    pub fn objects(self) -> usize {
        self.mutation.metrics().total_gc_count()
    }

    /// The size of the heap, garbage included.
    #[inline(always)]
    pub fn bytes(self) -> usize {
        self.objects() * PAIR_BYTES + self.heap.surplus.get()
    }

    #[inline(always)]
    pub(super) fn charge(self, bytes: usize) {
        self.heap.surplus.set(self.heap.surplus.get() + bytes);
    }

    /// Accounts for a buffer that has changed size.
    #[inline]
    pub fn recharge(self, before: usize, after: usize) {
        self.heap.surplus.set((self.heap.surplus.get() + after).saturating_sub(before));
    }

    /// Drops the symbol table's entries for collected symbols.
    pub fn forget_dead_symbols(self) {
        let mut symbols = self.heap.symbols.borrow_mut();
        let before = symbols.bytes();
        symbols.forget_dead();
        self.recharge(before, symbols.bytes());
    }

    /// Checks that the heap has room for `bytes` more, before they are allocated, and counts filling
    /// them as work. Scratch buffers that grow with a program's data are checked this way too.
    ///
    /// When a built-in fails for want of memory, the machine collects and calls it once more.
    #[inline]
    pub fn reserve(self, bytes: usize) -> Result<'gc, ()> {
        if bytes < 1024 {
            return Ok(());
        }
        if !self.has_room(bytes) {
            return Err(Error::halt(Halt::Memory));
        }
        self.work(bytes / 64)
    }

    /// Like [`Ctx::reserve`], for one of many steps that a built-in takes while it holds a scratch
    /// buffer of `held` bytes.
    #[inline]
    pub fn reserve_beside(self, held: usize, bytes: usize) -> Result<'gc, ()> {
        let total = held.saturating_add(bytes);
        if total >= 1024 && !self.has_room(total) {
            return Err(Error::halt(Halt::Memory));
        }
        self.work(1 + bytes / 64)
    }

    /// Records that the running built-in has done what it must not do twice, such as consuming
    /// input, so that it is not called again after a failure for want of memory.
    #[inline]
    pub fn note_effect(self) {
        self.heap.effects.set(self.heap.effects.get() + 1);
    }

    /// Reports progress through a loop whose length a program chose. Now and then this fails on an
    /// interrupt, the deadline or the memory limit.
    #[inline(always)]
    pub fn work(self, units: usize) -> Result<'gc, ()> {
        let total = self.heap.work.get().saturating_add(units);
        self.heap.work.set(total);
        if total < WORK_BETWEEN_CHECKS { Ok(()) } else { self.check_work() }
    }

    /// Drops the work that no slice has paid for, so that a new task is not charged for an old one.
    pub fn forget_work(self) {
        self.heap.work.set(0);
        self.heap.unpaid_work.set(0);
    }

    #[cold]
    fn check_work(self) -> Result<'gc, ()> {
        let heap = self.heap;
        heap.unpaid_work.set(heap.unpaid_work.get().saturating_add(heap.work.take()));
        heap.pause_at.set(0);
        if !self.has_room(0) {
            return Err(Error::halt(Halt::Memory));
        }
        self.check_interrupt().map_err(Error::halt)
    }

    /// Fails if the host has interrupted, or the deadline has passed.
    pub fn check_interrupt(self) -> std::result::Result<(), Halt> {
        if let Some(halt) = self.heap.signal.take_halt() {
            return Err(halt);
        }
        match self.heap.deadline.get() {
            Some(deadline) if Instant::now() >= deadline => Err(Halt::Time),
            _ => Ok(()),
        }
    }

    /// The interpreter's one object of this kind, made on first use and rooted from then on.
    pub fn global<T: Kind<'gc> + Default>(self) -> Ref<'gc, T> {
        self.existing_global().unwrap_or_else(|| {
            let global = self.alloc(T::default());
            self.heap.globals.borrow_mut().push(global.value());
            global
        })
    }

    pub fn existing_global<T: Kind<'gc>>(self) -> Option<Ref<'gc, T>> {
        self.heap.globals.borrow().iter().find_map(|global| global.downcast())
    }

    /// Sets a service up in place of its default, before its first use.
    pub fn provide<T: 'static>(self, service: T) {
        self.heap.services.borrow_mut().push((TypeId::of::<T>(), Rc::new(service)));
    }

    /// Like [`Ctx::global`], for state that holds no atoms.
    pub fn service<T: Default + 'static>(self) -> Rc<T> {
        let found = |services: &[(TypeId, Rc<dyn Any>)]| {
            services.iter().find(|entry| entry.0 == TypeId::of::<T>())?.1.clone().downcast().ok()
        };
        let existing = found(&self.heap.services.borrow());
        existing.unwrap_or_else(|| {
            let service = Rc::new(T::default());
            self.heap.services.borrow_mut().push((TypeId::of::<T>(), service.clone()));
            service
        })
    }
}
