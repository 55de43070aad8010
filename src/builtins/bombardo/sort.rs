//! A stable merge sort that stops at each comparison, for the machine to make the call.
//!
//! It works in place and logs each answer as one bit. When a continuation resumes a comparison that
//! the sort has already gone past, a new sort replays the log up to that point and goes on from
//! there.

use std::cell::RefCell;

use gc_arena::Collect;

use super::arithmetic;
use super::traversal::{collect, verdict};
use crate::gc::{Array, Ctx, List, Procedure, Ref, Result, State, Step, Value, Vector, kind};

#[derive(Collect)]
#[collect(no_drop)]
pub(super) struct Sorter<'gc> {
    less: Value<'gc>,
    items: Ref<'gc, Array<'gc, Vector>>,
    #[collect(require_static)]
    merge: RefCell<Merge>,
}
kind!(Sorter<'gc>, "a sort in progress", |this| Merge::bytes(this.merge.borrow().runs.len()));

impl<'gc> Sorter<'gc> {
    pub(super) fn start(
        cx: Ctx<'gc>,
        list: List<'gc>,
        less: Procedure<'gc>,
    ) -> Result<'gc, Step<'gc>> {
        let mut items = list.to_vec(cx)?;
        if sort_integers(&mut items, less.0) {
            return collect(cx, items.into_iter(), Ok).map(Step::done);
        }
        Self::ask(cx, Self::create(cx, less.0, cx.vector(&items)?)?)
    }

    fn create(
        cx: Ctx<'gc>,
        less: Value<'gc>,
        items: Ref<'gc, Array<'gc, Vector>>,
    ) -> Result<'gc, Ref<'gc, Self>> {
        let len = items.items().len();
        cx.reserve(Merge::bytes(len))?;
        Ok(cx.alloc(Sorter { less, items, merge: RefCell::new(Merge::new(len)) }))
    }

    #[inline]
    fn ask(cx: Ctx<'gc>, sorter: Ref<'gc, Self>) -> Result<'gc, Step<'gc>> {
        let merge = sorter.merge.borrow();
        let item = |position: usize| sorter.items.items()[position].get();
        let Some((left, right)) = merge.question() else {
            return collect(cx, merge.runs.iter(), |&position| Ok(item(position))).map(Step::done);
        };
        let state = [sorter.into(), Value::index(merge.answered)];
        Ok(Step::call(sorter.less, &[item(right), item(left)]).then(resume, state))
    }

    /// A new sort that stands where this one stood after `answered` comparisons.
    #[cold]
    fn replay(&self, cx: Ctx<'gc>, answered: usize) -> Result<'gc, Ref<'gc, Self>> {
        let copy = Self::create(cx, self.less, self.items)?;
        for turn in 0..answered {
            cx.work(1)?;
            copy.merge.borrow_mut().answer(self.merge.borrow().logged(turn));
        }
        Ok(copy)
    }
}

/// Sorts small integers by `<` or `>` with no calls, unless they are so many that the time limit
/// would go unchecked for long. Gives whether it has.
fn sort_integers<'gc>(items: &mut [Value<'gc>], less: Value<'gc>) -> bool {
    const MOST: usize = 1 << 22;
    let is_rising = less == arithmetic::less.value();
    let applies = (is_rising || less == arithmetic::greater.value())
        && items.len() <= MOST
        && items.iter().all(|item| item.as_fixnum().is_some());
    if applies {
        items.sort_unstable_by_key(|item| item.bits() as i64 ^ if is_rising { 0 } else { -1 });
    }
    applies
}

fn resume<'gc>(cx: Ctx<'gc>, answer: Value<'gc>, state: State<'gc>) -> Result<'gc, Step<'gc>> {
    let saved = state[0].downcast::<Sorter>().zip(state[1].as_index());
    let (mut sorter, answered) = saved.expect("a sort saves itself and its progress");
    if sorter.merge.borrow().answered != answered {
        sorter = sorter.replay(cx, answered)?;
    }
    sorter.merge.borrow_mut().answer(verdict(answer)?);
    Sorter::ask(cx, sorter)
}

/// Sorts the positions `0..len`. Each pass merges neighbouring runs of `width` into `merged`.
struct Merge {
    runs: Vec<usize>,
    merged: Vec<usize>,
    width: usize,
    /// What remains of the two runs that are being merged.
    left: std::ops::Range<usize>,
    right: std::ops::Range<usize>,
    log: Vec<u64>,
    answered: usize,
}

impl Merge {
    fn new(len: usize) -> Self {
        Merge {
            runs: (0..len).collect(),
            merged: Vec::with_capacity(len),
            width: 1,
            left: 0..1,
            right: 1..2,
            log: Vec::new(),
            answered: 0,
        }
    }

    /// The two lists of positions, and a log of at most 64 passes.
    fn bytes(len: usize) -> usize {
        3 * len * size_of::<usize>()
    }

    /// The two positions to compare next, or `None` once `runs` is in order.
    #[inline]
    fn question(&self) -> Option<(usize, usize)> {
        (self.width < self.runs.len())
            .then(|| (self.runs[self.left.start], self.runs[self.right.start]))
    }

    fn logged(&self, turn: usize) -> bool {
        self.log[turn / 64] >> (turn % 64) & 1 == 1
    }

    #[inline]
    fn answer(&mut self, right_is_less: bool) {
        if self.answered.is_multiple_of(64) {
            self.log.push(0);
        }
        self.log[self.answered / 64] |= u64::from(right_is_less) << (self.answered % 64);
        self.answered += 1;

        let run = if right_is_less { &mut self.right } else { &mut self.left };
        self.merged.push(self.runs[run.start]);
        run.start += 1;
        if run.start == run.end {
            self.next_runs();
        }
    }

    fn next_runs(&mut self) {
        let len = self.runs.len();
        self.merged.extend_from_slice(&self.runs[self.left.clone()]);
        self.merged.extend_from_slice(&self.runs[self.right.clone()]);
        let mut start = self.right.end;
        if start + self.width >= len {
            self.merged.extend_from_slice(&self.runs[start..]);
            std::mem::swap(&mut self.runs, &mut self.merged);
            self.merged.clear();
            self.width *= 2;
            start = 0;
        }
        let middle = start + self.width;
        (self.left, self.right) = (start..middle, middle..len.min(middle + self.width));
    }
}

#[cfg(test)]
mod tests {
    use super::Merge;

    #[test]
    fn agrees_with_the_standard_stable_sort() {
        let mut random = fastrand::Rng::with_seed(1);
        for len in 0..200 {
            let keys: Vec<u8> = (0..len).map(|_| random.u8(..16)).collect();
            let mut merge = Merge::new(len);
            while let Some((left, right)) = merge.question() {
                merge.answer(keys[right] < keys[left]);
            }
            let mut expected: Vec<usize> = (0..len).collect();
            expected.sort_by_key(|&position| keys[position]);
            assert_eq!(merge.runs, expected);
        }
    }
}
