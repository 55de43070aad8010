//! The continuation: frames in a buffer, continued by a chain of frozen ones on the heap.
//!
//! A frame starts with the address of the site at which the frame below it waits, and that site
//! gives the lower frame's size. The word at `top` does the same for the topmost frame. Frames hold
//! no pointers into the buffer, so they can be moved freely.
//!
//! When the buffer fills, its older frames are frozen; capturing a continuation freezes them all.
//! Returning out of the bottom thaws some. Frames that only this stack can reach are moved back, in
//! growing batches. Those that a continuation shares are copied back one at a time. Each frame is
//! frozen at most once for each time that it is pushed or thawed, so both cost O(1) amortised.

use std::cell::Cell;

use gc_arena::barrier::unlock;
use gc_arena::collect::Trace;
use gc_arena::{Collect, RefLock};
use smallvec::SmallVec;

use super::deoptimize;
use crate::gc::{Array, Ctx, Field, Ref, Resume, STATE_WORDS, State, Value, kind};
use crate::runtime::{Code, ContextHead, Op, Original, Reg, Word};

/// How many words the buffer holds before it spills.
const SEGMENT: usize = 1 << 14;
/// The size of the frame of a built-in that waits for a result.
pub const NATIVE_FRAME: usize = 6 + STATE_WORDS;
const FIRST_BATCH: usize = 16;
/// Every buffer has room for the largest frame. Past this size, generators share one buffer.
const SMALL_FRAME: usize = 128;

static BOTTOM: [Op; 2] = [own_site(0), Op::Leave];
static NATIVE: [Op; 2] = [own_site(NATIVE_FRAME), Op::Resume];

const fn own_site(base: usize) -> Op {
    Op::Site { has_locals: false, base: base as Reg, code: Word(0) }
}

fn address(site: &'static [Op; 2]) -> u64 {
    site.as_ptr().expose_provenance() as u64
}

/// An instruction of some code.
#[derive(Clone, Copy, Default, Collect)]
#[collect(no_drop)]
pub struct Place<'gc> {
    pub code: Option<Ref<'gc, Code<'gc>>>,
    pub address: usize,
}

/// A built-in that waits for a result.
#[derive(Clone, Copy)]
pub struct Native<'gc> {
    pub builtin: Value<'gc>,
    pub resume: Resume,
    /// The Bombardo context that it was called from, or null.
    pub caller: Value<'gc>,
    pub origin: Place<'gc>,
    pub state: State<'gc>,
}

impl<'gc> Native<'gc> {
    /// A frame that belongs to no built-in.
    pub fn anonymous(resume: Resume, state: Value<'gc>, origin: Place<'gc>) -> Self {
        let state = std::array::from_fn(|i| if i == 0 { state } else { Value::NULL });
        Native { builtin: Value::NULL, resume, caller: Value::NULL, origin, state }
    }

    #[inline(always)]
    fn store(&self, words: &mut [u64]) {
        Self::store_origin(words, self.builtin, self.caller, self.origin);
        set_native_progress(words, self.resume, &self.state);
    }

    /// Writes the part of a frame that stays the same from step to step.
    #[inline(always)]
    pub fn store_origin(
        words: &mut [u64],
        builtin: Value<'gc>,
        caller: Value<'gc>,
        origin: Place<'gc>,
    ) {
        words[1] = builtin.bits();
        words[3] = caller.bits();
        words[4] = origin.code.map_or(Value::NULL, Value::from).bits();
        words[5] = origin.address as u64;
    }
}

/// How the built-in whose frame starts `words` is to go on.
#[inline(always)]
pub fn native_progress<'gc>(words: &[u64]) -> (Resume, State<'gc>) {
    Frame { words: &words[..NATIVE_FRAME], start: 0, site: Place::default(), has_locals: false }
        .progress()
}

/// Writes how a built-in is to go on, and the return address that leads to it.
#[inline(always)]
pub fn set_native_progress(words: &mut [u64], resume: Resume, state: &State<'_>) {
    words[NATIVE_FRAME] = address(&NATIVE);
    words[2] = resume as usize as u64;
    for (word, value) in words[6..NATIVE_FRAME].iter_mut().zip(state) {
        // SAFETY: it reads through a reference. Being volatile keeps it from being merged into a
        // wider load, which would stall on the stores that have just made the state.
        *word = unsafe { std::ptr::read_volatile(value) }.bits();
    }
}

/// A frame that waits at a site. It is made only from words that a stack keeps alive.
#[derive(Clone, Copy)]
pub struct Frame<'a, 'gc> {
    words: &'a [u64],
    pub start: usize,
    /// It has no code if the frame is a built-in's.
    pub site: Place<'gc>,
    /// Whether it keeps Bombardo variables in its registers.
    has_locals: bool,
}

impl<'a, 'gc> Frame<'a, 'gc> {
    /// The frame that `words[top]` returns to.
    #[inline(always)]
    fn below(words: &'a [u64], top: usize) -> Self {
        let address = words[top] as usize;
        // SAFETY: the word is a return address, so it points at a site. The site is static, or its
        // code is traced along with this word.
        let op = unsafe { &*std::ptr::with_exposed_provenance::<Op>(address) };
        let &Op::Site { has_locals, base, code } = op else {
            unreachable!("a return address points at a site")
        };
        // SAFETY: a site holds its own code, or zero.
        let code = (code.0 != 0).then(|| unsafe { Value::from_bits(code.0).downcast_unchecked() });
        let start = top - base as usize;
        Frame { words: &words[start..top], start, site: Place { code, address }, has_locals }
    }

    #[inline(always)]
    fn word(&self, index: usize) -> Value<'gc> {
        // SAFETY: callers ask only for live registers, which the collector has kept valid.
        unsafe { Value::from_bits(self.words[index]) }
    }

    fn live(&self) -> &'gc [Reg] {
        const NATIVE_LIVE: [Reg; NATIVE_FRAME - 3] = [1, 3, 4, 6, 7, 8, 9, 10];
        let Some(code) = self.site.code.map(Ref::get) else { return &NATIVE_LIVE };
        code.live(code.site(self.site.address), self.words.len() as Reg)
    }

    /// The register's value, if the frame still needs it.
    pub fn register(&self, register: Reg) -> Option<Value<'gc>> {
        self.live().binary_search(&register).ok().map(|_| self.word(register as usize))
    }

    #[inline(always)]
    pub fn native(&self) -> Option<Native<'gc>> {
        if self.site.code.is_some() {
            return None;
        }
        assert!(self.words.len() == NATIVE_FRAME);
        let (resume, state) = self.progress();
        Some(Native {
            builtin: self.word(1),
            resume,
            caller: self.word(3),
            origin: Place { code: self.word(4).downcast(), address: self.words[5] as usize },
            state,
        })
    }

    /// The frame is a built-in's.
    #[inline(always)]
    fn progress(&self) -> (Resume, State<'gc>) {
        // SAFETY: `set_native_progress` put a `Resume` here.
        let resume = unsafe { std::mem::transmute::<usize, Resume>(self.words[2] as usize) };
        (resume, std::array::from_fn(|i| self.word(6 + i)))
    }
}

/// The frames of `words`, whose last is a return address, from the top down.
fn frames<'a, 'gc>(words: &'a [u64]) -> impl Iterator<Item = Frame<'a, 'gc>> {
    let mut top = words.len().saturating_sub(1);
    std::iter::from_fn(move || {
        (top > 0).then(|| Frame::below(words, top)).inspect(|frame| top = frame.start)
    })
}

/// The start of the highest frame that lies more than `distance` below the end of `words`.
fn cut_below(words: &[u64], distance: usize) -> usize {
    frames(words).map(|frame| frame.start).find(|start| start + distance < words.len()).unwrap_or(0)
}

fn trace_frames<'gc>(words: &[u64], tracer: &mut impl Trace<'gc>) {
    let mut top = words.len().saturating_sub(1);
    while top > 0 {
        let frame = Frame::below(words, top);
        let (site, live, size) = (words[top], frame.live(), frame.words.len());
        tracer.trace(&frame.site.code);
        // Deep recursion repeats one site, which need be looked up only once.
        while top > 0 && words[top] == site {
            top -= size;
            let frame = Frame { words: &words[top..], ..frame };
            live.iter().for_each(|&register| tracer.trace(&frame.word(register as usize)));
        }
    }
}

/// Laid out as the buffer is, from its first word up to `top`.
#[derive(Default)]
struct Words(SmallVec<[u64; NATIVE_FRAME + 1]>);

// SAFETY: the live registers and the code of every frame are traced.
unsafe impl<'gc> Collect<'gc> for Words {
    fn trace<C: Trace<'gc>>(&self, tracer: &mut C) {
        trace_frames(&self.0, tracer);
    }
}

pub type Link<'gc> = Option<Ref<'gc, Frozen<'gc>>>;

#[derive(Collect)]
#[collect(no_drop)]
pub struct Frozen<'gc> {
    words: RefLock<Words>,
    below: Field<Link<'gc>>,
    /// A continuation can reach these frames. That holds for all below too, which are told in turn.
    shared: Cell<bool>,
}
kind!(Frozen<'gc>, "frozen frames", |this| {
    let words = &this.words.borrow().0;
    if words.spilled() { words.capacity() * size_of::<u64>() } else { 0 }
});

impl<'gc> Frozen<'gc> {
    #[inline]
    fn new(cx: Ctx<'gc>, words: &[u64], below: Link<'gc>) -> Ref<'gc, Self> {
        let words = RefLock::new(Words(SmallVec::from_slice(words)));
        cx.alloc(Frozen { words, below: Field::new(below), shared: Cell::new(false) })
    }

    /// Lets these frames be resumed any number of times.
    fn share(&self) {
        self.shared.set(true);
    }
}

impl<'gc> Ref<'gc, Frozen<'gc>> {
    fn edit(self, cx: Ctx<'gc>, change: impl FnOnce(&mut Words)) {
        self.resize(cx, || change(&mut unlock!(self.write(cx), Frozen, words).borrow_mut()));
    }

    /// Leaves here only the top frame, in a form that can be copied any number of times.
    fn isolate_top(self, cx: Ctx<'gc>) {
        let own = {
            let words = &self.words.borrow().0;
            let top = Frame::below(words, words.len() - 1);
            if top.start == 0 && !top.has_locals {
                return;
            }
            let lower: SmallVec<[_; 4]> = frames(&words[..=top.start]).collect();
            for frame in lower.iter().rev() {
                let own = &words[frame.start..=frame.start + frame.words.len()];
                self.below.set(cx, Some(Frozen::new(cx, own, self.below.get())));
            }
            let mut own = SmallVec::from_slice(&words[top.start..]);
            if top.has_locals {
                own = SmallVec::from_buf([0; NATIVE_FRAME + 1]);
                deoptimize::detach(cx, top).remainder.store(&mut own);
            }
            own
        };
        self.edit(cx, |words| words.0 = own);
    }
}

pub struct Stack<'gc> {
    words: Vec<u64>,
    /// Where the next frame starts.
    pub top: usize,
    /// How many words after `top` are in use, for a callee and its arguments.
    pub staged: usize,
    rest: Link<'gc>,
    batch: usize,
}

// SAFETY: the frames, the staged call and the frozen frames are traced.
unsafe impl<'gc> Collect<'gc> for Stack<'gc> {
    fn trace<C: Trace<'gc>>(&self, tracer: &mut C) {
        trace_frames(&self.words[..=self.top], tracer);
        self.call().iter().for_each(|value| tracer.trace(value));
        tracer.trace(&self.rest);
    }
}

impl Default for Stack<'_> {
    fn default() -> Self {
        Stack { words: vec![address(&BOTTOM)], top: 0, staged: 0, rest: None, batch: FIRST_BATCH }
    }
}

impl<'gc> Stack<'gc> {
    pub fn bytes(&self) -> usize {
        self.words.capacity() * size_of::<u64>()
    }

    /// The staged callee, and then its arguments.
    #[inline(always)]
    pub fn call(&self) -> &[Value<'gc>] {
        let words = &self.words[self.top + 1..][..self.staged];
        // SAFETY: a value is a transparent word, and these were staged as values.
        unsafe { std::slice::from_raw_parts(words.as_ptr().cast(), words.len()) }
    }

    #[inline(always)]
    pub fn stage(&mut self, callee: Value<'gc>, arguments: &[Value<'gc>]) {
        self.staged = 0;
        self.stage_another(callee);
        arguments.iter().for_each(|&argument| self.stage_another(argument));
    }

    #[inline(always)]
    pub fn stage_another(&mut self, argument: Value<'gc>) {
        self.staged += 1;
        self.grow_to(self.top + 1 + self.staged);
        self.words[self.top + self.staged] = argument.bits();
    }

    #[inline(always)]
    fn grow_to(&mut self, len: usize) {
        if self.words.len() < len {
            std::hint::cold_path();
            self.words.resize(len + len / 2, 0);
        }
    }

    /// A frame must be small beside a segment, or each of its calls would spill it.
    #[inline(always)]
    fn segment(cx: Ctx<'gc>) -> usize {
        SEGMENT.max(4 * cx.heap().largest_frame.get())
    }

    /// The buffer, and the last index at which the dispatch loop may start a frame. After that
    /// index, and after `top`, there is room for any frame.
    #[inline(always)]
    pub fn open(&mut self, cx: Ctx<'gc>) -> (&mut [u64], usize) {
        let room = cx.heap().largest_frame.get() + 2;
        self.grow_to(self.top + room);
        let limit = Self::segment(cx).min(self.words.len() - room);
        (&mut self.words, limit)
    }

    /// Freezes the older frames if the buffer is full. Keeping some back means that a loop whose
    /// calls cross the edge does not do so on every turn.
    #[inline(always)]
    pub fn spill_if_full(&mut self, cx: Ctx<'gc>) {
        if self.top > Self::segment(cx) {
            std::hint::cold_path();
            self.freeze(cx, cut_below(&self.words[..=self.top], SEGMENT / 64));
        }
    }

    fn freeze(&mut self, cx: Ctx<'gc>, cut: usize) {
        if cut > 0 {
            self.rest = Some(Frozen::new(cx, &self.words[..=cut], self.rest));
            if cut < self.top + self.staged {
                self.words.copy_within(cut + 1..self.top + 1 + self.staged, 1);
            }
            self.top -= cut;
        }
    }

    /// Moves all the frames to the heap.
    pub fn freeze_all(&mut self, cx: Ctx<'gc>) -> Link<'gc> {
        self.freeze(cx, self.top);
        self.rest
    }

    /// All the frames, to be resumed any number of times.
    pub fn capture(&mut self, cx: Ctx<'gc>) -> Link<'gc> {
        self.freeze_all(cx).inspect(|frozen| frozen.share())
    }

    /// Drops all the frames for others.
    pub fn replace(&mut self, frames: Link<'gc>) {
        (self.top, self.staged, self.rest, self.batch) = (0, 0, frames, FIRST_BATCH);
    }

    /// Trades all the frames for those of `other`. Nothing may be staged.
    #[inline]
    pub fn exchange(&mut self, cx: Ctx<'gc>, other: &mut Self) {
        if cx.heap().largest_frame.get() <= SMALL_FRAME {
            return std::mem::swap(self, other);
        }
        let (own, others) = (self.freeze_all(cx), other.freeze_all(cx));
        self.replace(others);
        other.replace(own);
    }

    /// Gives up the room that deeper calls have left behind. They have paid for growing it again.
    #[inline]
    pub fn trim(&mut self) {
        if self.words.len() > 4 * (self.top + SMALL_FRAME) {
            std::hint::cold_path();
            self.words = self.words[..=self.top].to_vec();
        }
    }

    /// Brings frames back into the empty buffer, if any are left.
    fn thaw(&mut self, cx: Ctx<'gc>) -> Option<()> {
        let frozen = self.rest?;
        let mut cut = 0;
        if frozen.shared.get() {
            frozen.isolate_top(cx);
            frozen.below.get().inspect(|below| below.share());
        } else if frozen.words.borrow().0.len() > 2 * self.batch {
            cut = cut_below(&frozen.words.borrow().0, self.batch);
            self.batch = (2 * self.batch).min(SEGMENT / 2);
        }
        {
            let words = &frozen.words.borrow().0[cut + 1..];
            self.top = words.len();
            self.grow_to(self.top + 1);
            self.words[1..=self.top].copy_from_slice(words);
        }
        if cut > 0 {
            frozen.edit(cx, |words| words.0.truncate(cut + 1));
        } else {
            self.rest = frozen.below.get();
            if !frozen.shared.get() && frozen.words.borrow().0.spilled() {
                frozen.edit(cx, |words| *words = Words::default());
            }
        }
        Some(())
    }

    /// The frame that a value would be returned to, if there is one. Nothing may be staged.
    #[inline(always)]
    pub fn top_frame(&mut self, cx: Ctx<'gc>) -> Option<Frame<'_, 'gc>> {
        if self.top == 0 {
            self.thaw(cx)?;
        }
        Some(self.waiting_frame())
    }

    /// The top frame, which the caller knows to be in the buffer.
    #[inline(always)]
    pub fn waiting_frame(&self) -> Frame<'_, 'gc> {
        Frame::below(&self.words, self.top)
    }

    /// Brings the top frame's copies of variables up to date, since other code may have run.
    pub fn refresh_mirrors(&mut self) {
        let Frame { start, site, .. } = self.waiting_frame();
        for mirror in site.code.iter().flat_map(|code| code.mirrors_at(site.address)) {
            let value = match mirror.original {
                Original::Global(global) => global.content(),
                Original::Slot { context, slot } => {
                    let context = self.waiting_frame().word(context as usize);
                    context.downcast::<Array<ContextHead>>().expect("it is a context").items()
                        [slot as usize]
                        .get()
                }
            };
            self.words[start + mirror.register as usize] = value.bits();
        }
    }

    /// Removes the top frame, which starts at `start`, from under whatever is staged.
    #[inline(always)]
    pub fn pop(&mut self, start: usize) {
        if self.staged > 0 {
            self.words.copy_within(self.top + 1..=self.top + self.staged, start + 1);
        }
        self.top = start;
    }

    /// Pushes a frame under whatever is staged.
    #[inline(always)]
    pub fn push(&mut self, cx: Ctx<'gc>, frame: &Native<'gc>) {
        self.spill_if_full(cx);
        let (start, end) = (self.top, self.top + NATIVE_FRAME);
        self.grow_to(end + 1 + self.staged);
        if self.staged > 0 {
            self.words.copy_within(start + 1..=start + self.staged, end + 1);
        }
        frame.store(&mut self.words[start..=end]);
        self.top = end;
    }

    /// Shows `visit` the frames from the top down, for as long as it gives true.
    pub fn walk(&self, mut visit: impl FnMut(Frame<'_, 'gc>) -> bool) {
        let mut frozen = std::iter::successors(self.rest, |frozen| frozen.below.get());
        let _ = frames(&self.words[..=self.top]).all(&mut visit)
            && frozen.all(|frozen| frames(&frozen.words.borrow().0).all(&mut visit));
    }
}
