//! Evaluates a small form as it stands, which is much quicker than compiling it to run once.
//!
//! It knows names, `quote`, `if` and pure built-ins, and as the last thing to do, an assignment or
//! a call. Nothing before that has an effect, so at anything else, an error included, it gives up
//! and the compiler starts from the beginning.

use super::special::Special;
use crate::gc::{Action, Arguments, Body, Ctx, Error, Result, Step, Traits, Value};
use crate::runtime::{AnyTable, Flags, Unit};

/// How many pairs it looks at, which also bounds its recursion.
const MOST_PAIRS: u32 = 64;

/// The step that evaluates `datum` in `context`, unless it needs compiling.
pub fn evaluate<'gc>(
    cx: Ctx<'gc>,
    datum: Value<'gc>,
    context: AnyTable<'gc>,
) -> Result<'gc, Option<Step<'gc>>> {
    if !is_small(datum, &mut { MOST_PAIRS }) {
        return Ok(None);
    }
    match (Direct { cx, context }).step(datum) {
        Err(Some(error)) if error.as_halt().is_some() => Err(error),
        outcome => Ok(outcome.ok()),
    }
}

/// Cyclic code is refused even where it would not run, so all of it counts.
fn is_small(mut datum: Value<'_>, budget: &mut u32) -> bool {
    while let Some(pair) = datum.as_pair() {
        let Some(left) = budget.checked_sub(1) else { return false };
        *budget = left;
        if !is_small(pair.car(), budget) {
            return false;
        }
        datum = pair.cdr();
    }
    true
}

/// Giving up needs no error.
type Attempt<'gc, T = Value<'gc>> = std::result::Result<T, Option<Error<'gc>>>;

struct Direct<'gc> {
    cx: Ctx<'gc>,
    context: AnyTable<'gc>,
}

impl<'gc> Direct<'gc> {
    fn step(&self, datum: Value<'gc>) -> Attempt<'gc, Step<'gc>> {
        if !datum.is_pair() {
            return self.atom(datum).map(Step::done);
        }
        let (callee, mut operands) = self.open(datum)?;
        if callee.as_closure().is_some_and(|closure| Unit::of(closure).flags == Flags::LAMBDA) {
            self.evaluate_each(&mut operands)?;
            return Ok(Action::Call(callee, operands).into());
        }
        let (Some(Special::Set), &[name, value]) = (Special::of(callee), &*operands) else {
            return self.apply(callee, &mut operands).map(Step::done);
        };
        let name = name.as_symbol().filter(|name| !name.has_dot).ok_or(None)?;
        let value = self.value(value)?;
        self.context.assign(self.cx, name, value)?;
        Ok(Step::done(value))
    }

    fn value(&self, datum: Value<'gc>) -> Attempt<'gc> {
        if !datum.is_pair() {
            return self.atom(datum);
        }
        let (callee, mut operands) = self.open(datum)?;
        self.apply(callee, &mut operands)
    }

    fn atom(&self, atom: Value<'gc>) -> Attempt<'gc> {
        match atom.as_symbol() {
            Some(name) => self.context.lookup(name).filter(|_| !name.has_dot).ok_or(None),
            None => Ok(atom),
        }
    }

    /// The value of a form's head, and its operands as they are written.
    fn open(&self, form: Value<'gc>) -> Attempt<'gc, (Value<'gc>, Arguments<'gc>)> {
        let first = form.as_pair().ok_or(None)?;
        let (callee, mut operands, mut rest) =
            (self.atom(first.car())?, Arguments::new(), first.cdr());
        while let Some(pair) = rest.as_pair() {
            operands.push(pair.car());
            rest = pair.cdr();
        }
        if rest.ends_list() { Ok((callee, operands)) } else { Err(None) }
    }

    fn evaluate_each(&self, operands: &mut [Value<'gc>]) -> Attempt<'gc, ()> {
        operands.iter_mut().try_for_each(|operand| self.value(*operand).map(|it| *operand = it))
    }

    fn apply(&self, callee: Value<'gc>, operands: &mut [Value<'gc>]) -> Attempt<'gc> {
        let builtin = callee.as_builtin().ok_or(None)?;
        match (Special::of(callee), builtin.body, operands) {
            (Some(Special::Quote), _, &mut [quoted]) => Ok(quoted),
            (Some(Special::If), _, &mut [test, then, otherwise]) => {
                self.value(if self.value(test)?.as_bool().ok_or(None)? { then } else { otherwise })
            }
            (_, Body::Plain(function), operands) if builtin.traits.has_any(Traits::PURE) => {
                self.evaluate_each(operands)?;
                Ok(function(self.cx, operands)?)
            }
            _ => Err(None),
        }
    }
}
