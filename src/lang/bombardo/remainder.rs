//! What a frame has left to do, written out as forms.
//!
//! A frame waiting for `(F)` in `(block (print (+ $n (F))) (Go))` has `(block (print (+ ⟨0⟩ ⟨1⟩))
//! (Go))` left, where the placeholders stand for the value that `$n` had and for the result of
//! `(F)`. The heads that the frame has already evaluated appear as the procedures that they were.

use super::procedures::fragment;
use super::snapshot::{as_form, dotted_form, item_span, make_form};
use super::special::Special;
use crate::builtins::bombardo::is_same;
use crate::gc::{Ctx, Value};
use crate::runtime::{Form, Pending, PendingKind};

/// A list with an entry for the context of `outer` and for each scope among `levels`, outermost
/// first: the unit that finishes the forms pending in that context, or null if there are none. Its
/// arguments are their waiting operands, and then the value that the innermost waits for.
pub fn units<'gc>(cx: Ctx<'gc>, levels: &[Pending<'gc>], outer: Value<'gc>) -> Value<'gc> {
    let is_scope = |level: &Pending| matches!(level, Pending::Scope { .. });
    let scopes = levels.iter().filter_map(|level| match level {
        Pending::Scope { scope, .. } => Some(scope.value()),
        Pending::Form { .. } => None,
    });
    let contexts = levels.split(is_scope).zip(scopes.chain([outer]));
    contexts.fold(Value::NULL, |inner, (levels, scope)| cx.cons(unit(cx, levels, scope), inner))
}

/// How many evaluated operands a level holds.
fn operands(level: &Pending) -> usize {
    match *level {
        Pending::Form { kind: PendingKind::Operand, index, head, .. } => {
            index as usize - usize::from(head != Value::UNBOUND)
        }
        Pending::Form { kind: PendingKind::Element, .. } => 1,
        Pending::Form { kind: PendingKind::Turn, .. } => 2,
        _ => 0,
    }
}

fn unit<'gc>(cx: Ctx<'gc>, levels: &[Pending<'gc>], scope: Value<'gc>) -> Value<'gc> {
    let waiting: usize = levels.iter().map(operands).sum();
    let (mut code, mut first) = (Value::placeholder(waiting), waiting);
    for level in levels {
        if let Pending::Form { kind, form, index, head } = *level {
            first -= operands(level);
            let evaluated = (first..first + operands(level)).map(Value::placeholder);
            code =
                Rest { cx, form, index: index as usize, head }.around(kind, code, evaluated).into();
        }
    }
    let Some(form) = as_form(code) else { return Value::NULL };
    let mut unit = fragment(code, scope, form.span);
    unit.required = waiting as u32 + 1;
    // Its frames then never have to be detached for a continuation, which would repeat without end.
    unit.needs_context.set(true);
    cx.alloc(unit).into()
}

struct Rest<'gc> {
    cx: Ctx<'gc>,
    form: Form<'gc>,
    index: usize,
    head: Value<'gc>,
}

/// The items `start`, then those of `form` from `first` on in their places, and then `end`.
fn splice<'gc>(
    cx: Ctx<'gc>,
    start: &[Value<'gc>],
    form: Form<'gc>,
    first: usize,
    end: Option<Form<'gc>>,
) -> Form<'gc> {
    let items: Vec<_> = start
        .iter()
        .copied()
        .chain(form.values().skip(first))
        .chain(end.map(Value::from))
        .collect();
    let kept = (first..form.items().len())
        .map(|index| item_span(form, index))
        .map(|span| (span.start, span.end));
    let ranges = std::iter::repeat_n((0, 0), start.len()).chain(kept).collect();
    dotted_form(cx, &items, form.tail, form.span, ranges)
}

impl<'gc> Rest<'gc> {
    /// The rest of the form, with `hole` giving the value of the item that it waits for.
    fn around(
        &self,
        kind: PendingKind,
        hole: Value<'gc>,
        evaluated: impl Iterator<Item = Value<'gc>>,
    ) -> Form<'gc> {
        let Rest { cx, form, index, head } = *self;
        let mut start: Vec<_> =
            Some(head).filter(|&head| head != Value::UNBOUND).into_iter().collect();
        match kind {
            PendingKind::Operand => start.extend(evaluated.chain([hole])),
            PendingKind::Keep => start.extend(form.values().take(index).skip(1).chain([hole])),
            PendingKind::Drop => start.push(hole),
            PendingKind::Clause => {
                let clause =
                    as_form(form.items()[index].get()).expect("a clause that is running is a form");
                start.push(splice(cx, &[hole], clause, 1, None).into());
            }
            PendingKind::Element | PendingKind::Turn => {
                start.extend(evaluated);
                let total = match start.pop_if(|_| kind == PendingKind::Turn) {
                    Some(total) => {
                        make_form(cx, &[Special::Block.value(), hole, total], form.span).into()
                    }
                    None => hole,
                };
                let lambda = as_form(form.items()[index].get()).expect("it is a `lambda` form");
                start.extend([
                    total,
                    splice(cx, &[Special::Lambda.value()], lambda, 1, None).into(),
                ]);
            }
            PendingKind::LoopBody => return self.finish_turn(hole),
            PendingKind::LoopTest => {
                let wanted = Value::bool(head == Special::While.value());
                let test = make_form(cx, &[is_same.value(), hole, wanted], form.span);
                return make_form(
                    cx,
                    &[Special::If.value(), test.into(), self.finish_turn(Value::NULL).into()],
                    form.span,
                );
            }
        }
        splice(cx, &start, form, index + 1, None)
    }

    /// `first`, the rest of the loop's body, and then the loop again.
    fn finish_turn(&self, first: Value<'gc>) -> Form<'gc> {
        let again = splice(self.cx, &[self.head], self.form, 1, None);
        splice(self.cx, &[Special::Block.value(), first], self.form, self.index + 1, Some(again))
    }
}
