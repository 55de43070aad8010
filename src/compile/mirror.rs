//! Keeps copies of a Bombardo loop's heap variables in registers, if the loop makes no call that
//! could change them. Writes go through to the variable, so errors and deoptimisation need no
//! care. Only a pause lets other code run, and the machine refreshes the copies after one.

use super::expression::Generator;
use super::ir::{Expr, Node, Place, Test};
use crate::gc::{Symbol, Traits};
use crate::runtime::{Mirror, Original, Reg};

/// How much of a loop is looked at. Each loop of a nest may be, so this keeps compilation linear.
const MOST_NODES: usize = 512;
const MOST_MIRRORS: usize = 24;

#[derive(Default)]
struct Survey<'a, 'gc> {
    nodes: usize,
    read: Vec<Place<'a, 'gc>>,
    /// These may be unbound when the loop starts.
    defined: Vec<Original<'gc>>,
}

/// The variable behind a place, and its name, if that is on the heap and sure to be bound.
fn original<'gc>(place: Place<'_, 'gc>) -> Option<(Original<'gc>, Symbol<'gc>)> {
    match place {
        Place::Global(global) => {
            global.bound_value().map(|_| (Original::Global(global), global.name))
        }
        Place::Member { member, fallback: None, .. } if member.scope.on_heap.get() => {
            let (context, slot) = (member.scope.register.get(), member.slot.get());
            Some((Original::Slot { context, slot }, member.scope.scope.name(slot as usize)))
        }
        _ => None,
    }
}

impl<'a, 'gc> Generator<'a, 'gc> {
    /// The register that has a copy of the variable, if one does.
    pub fn mirror_of(&self, place: Place<'a, 'gc>) -> Option<Reg> {
        let open = self.open_mirrors.clone().map(|index| &self.asm.mirrors[index]);
        let (original, _) = original(place).filter(|_| open.len() > 0)?;
        open.into_iter().find(|mirror| mirror.original == original).map(|mirror| mirror.register)
    }

    /// Loads the copies for a loop, and gives whether [`Self::close_mirrors`] is to follow it.
    pub fn open_mirrors(&mut self, parts: [Expr<'a, 'gc>; 2]) -> crate::gc::Result<'gc, bool> {
        let mut survey = Survey::default();
        if !self.open_mirrors.is_empty() || !parts.iter().all(|part| self.survey(part, &mut survey))
        {
            return Ok(false);
        }
        let first = self.asm.mirrors.len();
        for place in survey.read {
            let Some((original, name)) = original(place) else { continue };
            let mirrors = &self.asm.mirrors[first..];
            let is_new = mirrors.len() < MOST_MIRRORS
                && mirrors.iter().all(|mirror| mirror.original != original);
            if is_new && !name.was_removed.get() && !survey.defined.contains(&original) {
                let register = self.asm.allocate();
                self.read(place, Default::default(), register)?;
                self.asm.hold(register);
                let start = self.asm.address();
                self.asm.mirrors.push(Mirror { original, name, register, start, end: start });
            }
        }
        self.open_mirrors = first..self.asm.mirrors.len();
        Ok(true)
    }

    pub fn close_mirrors(&mut self) {
        for index in std::mem::take(&mut self.open_mirrors) {
            self.asm.mirrors[index].end = self.asm.address();
        }
    }

    /// Whether `expr` can change variables only by naming them.
    fn survey(&self, expr: Expr<'a, 'gc>, survey: &mut Survey<'a, 'gc>) -> bool {
        survey.nodes += 1;
        if survey.nodes > MOST_NODES {
            return false;
        }
        match *expr {
            Node::Const(_) => true,
            Node::Read(Place::Field { table, .. }, _) => self.survey(table, survey),
            Node::Read(place, _) => {
                survey.read.push(place);
                true
            }
            Node::Write {
                place: place @ (Place::Global(_) | Place::Member { fallback: None, .. }),
                define,
                value,
                ..
            } => {
                let is_member = matches!(place, Place::Member { .. });
                survey
                    .defined
                    .extend(original(place).filter(|_| define && is_member).map(|found| found.0));
                self.survey(value, survey)
            }
            Node::If { test: Test::Boolean { value, .. }, then, otherwise } => {
                [value, then, otherwise].iter().all(|part| self.survey(part, survey))
            }
            Node::While { test, body, .. } => {
                self.survey(test, survey) && self.survey(body, survey)
            }
            Node::Seq(parts) => parts.iter().all(|part| self.survey(part, survey)),
            Node::Christen { value, .. } => self.survey(value, survey),
            Node::Enter { scope, body } => !scope.on_heap.get() && self.survey(body, survey),
            Node::Call { callee, arguments, .. } => {
                let builtin = self.known(callee).and_then(|known| known.value.as_builtin());
                let is_pure = builtin.is_some_and(|builtin| builtin.traits.has_any(Traits::PURE));
                (is_pure || self.recognise(callee, arguments.len()).is_some())
                    && arguments.iter().all(|argument| self.survey(argument, survey))
            }
            _ => false,
        }
    }
}
