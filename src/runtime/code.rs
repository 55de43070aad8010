//! Compiled code, with the tables that let the collector, the error reports and deoptimisation
//! make sense of a frame that is waiting in it.

use std::cell::{Cell, OnceCell};

use gc_arena::Collect;

use super::{Form, Global, Op, Reg, Scope, Unit};
use crate::gc::{Field, Language, Ref, Span, Symbol, Value, kind};

/// A register holds a needed value at the sites from `start` up to `end`.
#[derive(Clone, Copy)]
pub struct Lifetime {
    pub register: Reg,
    pub start: u32,
    pub end: u32,
}

/// A Scheme instruction that is right only while `global` holds `expected`, and the general code
/// to jump to instead. To expect the code's own unit is to expect a closure of it.
#[derive(Clone, Copy, Collect)]
#[collect(no_drop)]
pub struct Patch<'gc> {
    pub global: Ref<'gc, Global<'gc>>,
    pub expected: Value<'gc>,
    pub address: u32,
    pub general: u32,
}

#[derive(Clone, Copy, PartialEq, Collect)]
#[collect(no_drop)]
pub enum Original<'gc> {
    Global(Ref<'gc, Global<'gc>>),
    Slot { context: Reg, slot: u32 },
}

/// From `start` up to `end`, `register` holds a copy of a Bombardo variable that is on the heap.
#[derive(Collect)]
#[collect(no_drop)]
pub struct Mirror<'gc> {
    pub original: Original<'gc>,
    pub name: Symbol<'gc>,
    pub register: Reg,
    pub start: u32,
    pub end: u32,
}

#[derive(Clone, Copy, Collect)]
#[collect(require_static)]
pub enum Storage {
    /// The variables are in registers, from this one on.
    Registers(Reg),
    /// This register holds the context.
    Heap(Reg),
}

/// How a Bombardo form goes on once its item number `index` has a value.
#[derive(Clone, Copy, PartialEq, Eq, Collect)]
#[collect(require_static)]
pub enum PendingKind {
    /// The items before it are operands that wait for the call.
    Operand,
    /// The items before it stay as they are, as in `if` and `define`.
    Keep,
    /// The items before it are done with, as in `block` and `and`.
    Drop,
    /// The item is a clause of `cond`, and the value is that of its test.
    Clause,
    LoopTest,
    LoopBody,
    /// The item is the `lambda` of an `each` or a `fold` that runs as a loop, and the value is
    /// that of its body. The rest of the list waits.
    Element,
    /// Likewise, between two turns. The total waits too.
    Turn,
}

/// One level of what a Bombardo frame has left to do.
#[derive(Clone, Copy, Collect)]
#[collect(no_drop)]
pub enum Pending<'gc> {
    /// `head` is what the form's head turned out to be, or `UNBOUND` if that is an operand.
    Form { kind: PendingKind, form: Form<'gc>, index: u32, head: Value<'gc> },
    /// The levels inside this one run in a context of `scope`.
    Scope { scope: Ref<'gc, Scope<'gc>>, storage: Storage },
}

/// An operand that has been evaluated, and waits for the others.
#[derive(Clone, Copy, Collect)]
#[collect(no_drop)]
pub enum Waiting<'gc> {
    Register(Reg),
    Constant(Value<'gc>),
}

/// The tops of two stacks that share their tails: see [`Code::pending`] and [`Code::waiting`].
#[derive(Clone, Copy, Default, Collect)]
#[collect(require_static)]
pub struct Resumption {
    pub pending: Option<u32>,
    pub waiting: Option<u32>,
    /// The innermost context is in registers.
    pub has_locals: bool,
}

#[derive(Collect)]
#[collect(no_drop)]
pub struct Site<'gc> {
    pub address: u32,
    /// Where it lies among the lifetimes: its address, unless it was moved out of line.
    pub position: u32,
    pub resumption: Resumption,
    /// Whether the frame has nothing left to do but return the value.
    pub is_tail: bool,
    /// The rest of the frame's work as a list of units, once some frame has needed that.
    pub remainder: Field<Value<'gc>>,
    #[collect(require_static)]
    pub live: OnceCell<Box<[Reg]>>,
}

#[derive(Collect)]
#[collect(no_drop)]
pub struct Code<'gc> {
    #[collect(require_static)]
    pub ops: Box<[Cell<Op>]>,
    pub unit: Ref<'gc, Unit<'gc>>,
    pub constants: Vec<Value<'gc>>,
    /// In the order of their addresses.
    pub sites: Vec<Site<'gc>>,
    #[collect(require_static)]
    pub lifetimes: Vec<Lifetime>,
    /// Each holds from its address to the next.
    pub spans: Vec<(u32, Span<'gc>)>,
    pub mirrors: Vec<Mirror<'gc>>,
    pub patches: Vec<Patch<'gc>>,
    /// Each with the index of the one outside it.
    pub pending: Vec<(Pending<'gc>, Option<u32>)>,
    /// Each with the index of the one evaluated before it.
    pub waiting: Vec<(Waiting<'gc>, Option<u32>)>,
    pub stale: Cell<bool>,
}
kind!(Code<'gc>, "compiled code", |this| size_of_val(&*this.ops)
    + capacity_bytes(&this.constants)
    + capacity_bytes(&this.sites)
    + capacity_bytes(&this.lifetimes)
    + capacity_bytes(&this.spans)
    + capacity_bytes(&this.patches)
    + capacity_bytes(&this.pending)
    + capacity_bytes(&this.waiting));

fn capacity_bytes<T>(items: &Vec<T>) -> usize {
    items.capacity() * size_of::<T>()
}

fn stack<T: Copy>(links: &[(T, Option<u32>)], top: Option<u32>) -> impl Iterator<Item = T> {
    std::iter::successors(top, |&i| links[i as usize].1).map(|i| links[i as usize].0)
}

impl<'gc> Code<'gc> {
    pub fn address(&self, index: usize) -> usize {
        self.ops[index..].as_ptr().expose_provenance()
    }

    fn index(&self, address: usize) -> u32 {
        ((address - self.address(0)) / size_of::<Op>()) as u32
    }

    pub fn site(&self, address: usize) -> &Site<'gc> {
        let index = self.index(address);
        &self.sites[self.sites.partition_point(|site| site.address < index)]
    }

    pub fn span(&self, address: usize) -> Span<'gc> {
        let index = self.index(address);
        let before = &self.spans[..self.spans.partition_point(|entry| entry.0 <= index)];
        before.last().map_or(self.unit.span, |entry| entry.1)
    }

    /// The registers below `base` that a frame waiting at `site` still needs, in order. The others
    /// may hold anything.
    pub fn live<'a>(&self, site: &'a Site<'gc>, base: Reg) -> &'a [Reg] {
        site.live.get_or_init(|| {
            let covers = |life: &&Lifetime| (life.start..life.end).contains(&site.position);
            let registers = self.lifetimes.iter().filter(covers).map(|life| life.register);
            let mut live: Vec<Reg> = registers.filter(|&register| register < base).collect();
            live.sort_unstable();
            live.dedup();
            live.into()
        })
    }

    /// What a Bombardo frame has left to do, innermost first.
    pub fn pending(&self, site: &Site<'gc>) -> impl Iterator<Item = Pending<'gc>> {
        stack(&self.pending, site.resumption.pending)
    }

    /// The operands that a Bombardo frame has evaluated and not yet used, latest first.
    pub fn waiting(&self, site: &Site<'gc>) -> impl Iterator<Item = Waiting<'gc>> {
        stack(&self.waiting, site.resumption.waiting)
    }

    pub fn mirrors_at(&self, address: usize) -> impl Iterator<Item = &Mirror<'gc>> {
        let index = self.index(address);
        self.mirrors.iter().filter(move |mirror| (mirror.start..mirror.end).contains(&index))
    }

    pub fn is_stale(&self) -> bool {
        self.stale.get()
    }

    /// Retires Bombardo code. The next call compiles the unit afresh, and every frame that is
    /// waiting here leaves this code as soon as it goes on.
    pub fn invalidate(&self) {
        if self.stale.replace(true) {
            return;
        }
        self.unit.direct_arity.set(u32::MAX);
        self.unit.code.clear();
        for site in &self.sites {
            self.ops[site.address as usize + 1].set(Op::Leave);
        }
    }

    /// Repairs the code after `global` has changed, and gives whether it still relies on it.
    pub(super) fn notice_change(&self, global: Ref<'gc, Global<'gc>>) -> bool {
        if self.unit.language == Language::Bombardo {
            self.invalidate();
            return false;
        }
        let value = global.content();
        let actual = value.as_closure().map_or(value, |closure| closure.unit());
        let mut relies = false;
        for patch in self.patches.iter().filter(|patch| patch.global == global) {
            if patch.expected == actual {
                relies = true;
            } else {
                let to = (patch.general - patch.address) as i32;
                self.ops[patch.address as usize].set(Op::Jump { to });
            }
        }
        relies
    }
}
