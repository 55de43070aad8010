//! Collects instructions, and keeps track of labels, registers and their lifetimes.

use std::cell::{Cell, OnceCell};

use smallvec::{SmallVec, smallvec};

use crate::gc::{Ctx, Field, Ref, Span, Value};
use crate::runtime::{
    Code, Feeds, Lifetime, Mirror, Op, Patch, Pending, Reg, Resumption, Site, Unit, Waiting,
    Watchers, Word,
};

#[derive(Clone, Copy)]
pub struct Label(usize);

/// The start of the code, just after its first site.
pub const ENTRY: Label = Label(0);

#[derive(Clone, Copy, Default)]
struct Register {
    /// Where it was given a value.
    start: Option<u32>,
    /// Where it was last read, if it is to count as dead from then on.
    last_use: Option<u32>,
    loop_depth: usize,
}

#[derive(Default)]
pub struct Assembler<'gc> {
    ops: Vec<Op>,
    labels: SmallVec<[u32; 16]>,
    /// The latest address that control can reach other than from the instruction before it.
    fence: u32,
    registers: SmallVec<[Register; 16]>,
    frame_size: usize,
    /// For each open loop, the registers from outside it that it reads.
    loops: Vec<Vec<Reg>>,
    last_back_jump: u32,
    /// The latest position of any site.
    last_site: u32,

    constants: Vec<Value<'gc>>,
    sites: Vec<Site<'gc>>,
    lifetimes: Vec<Lifetime>,
    spans: Vec<(u32, Span<'gc>)>,
    pub mirrors: Vec<Mirror<'gc>>,
    pub patches: Vec<Patch<'gc>>,
    pub pending: Vec<(Pending<'gc>, Option<u32>)>,
    pub waiting: Vec<(Waiting<'gc>, Option<u32>)>,
}

impl<'gc> Assembler<'gc> {
    pub fn new() -> Self {
        Assembler {
            ops: Vec::with_capacity(16),
            labels: smallvec![1],
            registers: smallvec![Register::default(); 2],
            ..Self::default()
        }
    }

    pub fn address(&self) -> u32 {
        self.ops.len() as u32
    }

    pub fn emit(&mut self, op: Op) {
        self.ops.push(op);
    }

    pub fn keep(&mut self, value: impl Into<Value<'gc>>) -> Word {
        let value = value.into();
        if value.pointer().is_some() {
            self.constants.push(value);
        }
        Word(value.bits())
    }

    pub fn data(&mut self, value: impl Into<Value<'gc>>) {
        let word = self.keep(value);
        self.emit(Op::Data(word));
    }

    pub fn constant(&mut self, dst: Reg, value: Value<'gc>) {
        let value = self.keep(value);
        self.emit(Op::Const { dst, value });
    }

    pub fn copy(&mut self, dst: Reg, src: Reg) {
        self.read(src);
        let can_fuse = self.fence < self.address();
        match self.ops.last_mut() {
            _ if dst == src => {}
            Some(last @ &mut Op::Move { dst: before, src: first })
                if can_fuse && before + 1 == dst =>
            {
                *last = Op::Move2 { dst: before, first, second: src };
            }
            _ => self.emit(Op::Move { dst, src }),
        }
    }

    /// Emits an arithmetic instruction, and lets those just before it feed it. That takes a result
    /// among its two `sources` and among the `temporaries`, which are read only once.
    pub fn emit_fed(&mut self, op: Op, sources: [Reg; 2], temporaries: Reg) {
        let offer = |feeder: &mut Op, source: Reg, side: Feeds| {
            let feeder = feeder.feeder().filter(|&(dst, _)| dst == source && dst >= temporaries);
            feeder.map(|(_, feeds)| *feeds = side).is_some()
        };
        if let [before @ .., last] = &mut *self.ops
            && !offer(last, sources[0], Feeds::A)
            && offer(last, sources[1], Feeds::B)
            && let ([.., first], Op::Mul { .. }, Op::Add { .. } | Op::Sub { .. }) =
                (before, last, op)
        {
            offer(first, sources[0], Feeds::APastProduct);
        }
        self.emit(op);
    }

    /// Fuses the step of a counter with the test of it, if those are the last two instructions.
    pub fn fuse_count(&mut self) {
        if let [.., step, test] = &mut *self.ops
            && let Op::AddConst { by, flipped, dst, a, b, .. } = *step
            && let Op::JumpIfLt { a: tested, .. }
            | Op::JumpIfLe { a: tested, .. }
            | Op::JumpIfLtInt { a: tested, .. }
            | Op::JumpIfLeInt { a: tested, .. } = *test
            && tested == Reg::from(dst)
        {
            *step = Op::Count { by, flipped, dst, a, b };
        }
    }

    /// Says which form the next instructions belong to.
    pub fn locate(&mut self, span: Span<'gc>) {
        if span.source.is_some() && self.spans.last().is_none_or(|last| last.1 != span) {
            self.spans.push((self.address(), span));
        }
    }

    pub fn label(&mut self) -> Label {
        self.labels.push(0);
        Label(self.labels.len() - 1)
    }

    pub fn place(&mut self, label: Label) {
        self.labels[label.0] = self.entry_point();
    }

    /// The present address, at which a new instruction is sure to start.
    pub fn entry_point(&mut self) -> u32 {
        self.fence = self.address();
        self.fence
    }

    /// What to put in a jump's `to` until the code is finished.
    pub fn target(&self, label: Label) -> i32 {
        label.0 as i32
    }

    pub fn jump(&mut self, label: Label) {
        self.emit(Op::Jump { to: self.target(label) });
    }

    pub fn jump_back(&mut self, label: Label) {
        self.jump(label);
        self.last_back_jump = self.address();
    }

    /// Notes that a site will later be emitted out of line for the present position.
    pub fn promise_site(&mut self) {
        self.last_site = self.address();
    }

    pub fn site(&mut self, base: Reg, position: u32, resumption: Resumption, is_tail: bool) {
        let address = self.address();
        self.last_site = self.last_site.max(position);
        self.reserve(base + 2);
        let (remainder, live) = (Field::default(), OnceCell::new());
        self.sites.push(Site { address, position, resumption, is_tail, remainder, live });
        self.emit(Op::Site { has_locals: resumption.has_locals, base, code: Word(0) });
    }

    /// The first free register.
    pub fn top(&self) -> Reg {
        self.registers.len() as Reg
    }

    pub fn allocate(&mut self) -> Reg {
        self.registers.push(Register { loop_depth: self.loops.len(), ..Register::default() });
        self.frame_size = self.frame_size.max(self.registers.len());
        self.top() - 1
    }

    /// Makes the frame at least this large, for code that picks its registers itself.
    pub fn reserve(&mut self, registers: Reg) {
        self.frame_size = self.frame_size.max(registers as usize);
    }

    pub fn has_value(&self, register: Reg) -> bool {
        self.registers[register as usize].start.is_some()
    }

    /// The register has a value from here until it is released.
    pub fn hold(&mut self, register: Reg) {
        let address = self.address();
        self.registers[register as usize].start.get_or_insert(address);
    }

    /// The register has a value from here until it is last read.
    pub fn hold_while_used(&mut self, register: Reg) {
        self.hold(register);
        self.registers[register as usize].last_use = Some(self.address());
    }

    /// Notes that the next instruction reads the register.
    pub fn read(&mut self, register: Reg) -> Reg {
        let address = self.address();
        if let Some(Register { last_use: Some(last_use), loop_depth, .. }) =
            self.registers.get_mut(register as usize)
        {
            *last_use = address;
            if let Some(outermost) = self.loops.get_mut(*loop_depth) {
                outermost.push(register);
            }
        }
        register
    }

    /// Frees `first` and the registers above it.
    pub fn release(&mut self, first: Reg) {
        let address = self.address();
        for (register, state) in (first..).zip(self.registers.drain(first as usize..)) {
            if let Some(start) = state.start.filter(|&start| start <= self.last_site) {
                self.lifetimes.push(Lifetime {
                    register,
                    start,
                    end: state.last_use.unwrap_or(address),
                });
            }
        }
    }

    /// Starts a loop that owns the registers from `first` on.
    pub fn open_loop(&mut self, first: Reg) {
        self.loops.push(Vec::new());
        self.registers[first as usize..]
            .iter_mut()
            .for_each(|own| own.loop_depth = self.loops.len());
    }

    /// What a loop reads from outside stays alive for as long as it may take another turn.
    pub fn close_loop(&mut self) {
        for register in self.loops.pop().unwrap_or_default() {
            let last_use = &mut self.registers[register as usize].last_use;
            *last_use = (*last_use).max(Some(self.last_back_jump));
        }
    }

    /// Turns labels into offsets. A jump to a forward jump goes straight to its end.
    fn link(&mut self) {
        for address in (0..self.ops.len()).rev() {
            let mut op = self.ops[address];
            let is_branch = !matches!(op, Op::CallSelf { .. } | Op::CheckCallee { .. });
            let Some(to) = op.target() else { continue };
            let target = self.labels[*to as usize] as usize;
            *to = target as i32 - address as i32;
            if is_branch && target > address {
                match self.ops[target] {
                    Op::Jump { to: further } if further > 0 => *to += further,
                    _ => {}
                }
            }
            self.ops[address] = op;
        }
    }

    pub fn finish(mut self, cx: Ctx<'gc>, unit: Ref<'gc, Unit<'gc>>) -> Ref<'gc, Code<'gc>> {
        self.release(0);
        // Invalidation writes after every site, and a label may stand at the very end.
        self.emit(Op::Leave);
        self.link();
        let largest = &cx.heap().largest_frame;
        largest.set(largest.get().max(self.frame_size));
        let code = cx.alloc(Code {
            ops: self.ops.into_iter().map(Cell::new).collect(),
            unit,
            constants: self.constants,
            sites: self.sites,
            lifetimes: self.lifetimes,
            spans: self.spans,
            mirrors: self.mirrors,
            patches: self.patches,
            pending: self.pending,
            waiting: self.waiting,
            stale: Cell::new(false),
        });
        for site in &code.sites {
            let op = &code.ops[site.address as usize];
            if let Op::Site { has_locals, base, .. } = op.get() {
                op.set(Op::Site { has_locals, base, code: Word(code.value().bits()) });
            }
        }
        let mut globals: Vec<_> = code.patches.iter().map(|patch| patch.global).collect();
        globals.sort_unstable_by_key(|global| global.value().bits());
        globals.dedup();
        globals.iter().for_each(|global| global.watch(cx, code));
        code.mirrors.iter().for_each(|mirror| Watchers::add(cx, &mirror.name.watchers, code));
        unit.install(cx, code);
        code
    }
}
