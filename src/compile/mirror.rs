//! Keeps copies of a Bombardo loop's heap variables in registers, if the loop makes no call that
//! could change them. Writes go through to the variable, so errors and deoptimisation need no
//! care. Only a pause lets other code run, and the machine refreshes the copies after one.

use super::expression::Generator;
use super::ir::{Expr, Node, Place, Test};
use crate::gc::{Symbol, Traits, Value};
use crate::runtime::{Mirror, Original, Reg};

/// How much of a loop is looked at. Each loop of a nest may be, so this keeps compilation linear.
const MOST_NODES: usize = 512;
const MOST_MIRRORS: usize = 24;

#[derive(Default)]
struct Survey<'a, 'gc> {
    nodes: usize,
    /// Each variable that is read, and whether the turn has surely defined it by then.
    reads: Vec<(Place<'a, 'gc>, bool)>,
    /// These may be unbound when the loop starts.
    defined: Vec<Original<'gc>>,
    /// Those that are defined however the turn has got to the present point.
    sure: Vec<Original<'gc>>,
}

/// The variable behind a place, and its name, if that is on the heap.
fn original<'gc>(place: Place<'_, 'gc>) -> Option<(Original<'gc>, Symbol<'gc>)> {
    match place {
        Place::Global(global) => Some((Original::Global(global), global.name)),
        Place::Member { member, fallback: None, .. } if member.scope.on_heap.get() => {
            let (context, slot) = (member.scope.register.get(), member.slot.get());
            Some((Original::Slot { context, slot }, member.scope.scope.name(slot as usize)))
        }
        _ => None,
    }
}

impl<'gc> Survey<'_, 'gc> {
    fn is_bound_at_start(&self, variable: Original<'gc>) -> bool {
        match variable {
            Original::Global(global) => global.bound_value().is_some(),
            Original::Slot { .. } => !self.defined.contains(&variable),
        }
    }

    fn is_defined_before_reads(&self, variable: Original<'gc>) -> bool {
        let is_other = |place| original(place).is_none_or(|found| found.0 != variable);
        self.reads.iter().all(|&(place, is_sure)| is_sure || is_other(place))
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
        if !self.open_mirrors.is_empty() || !self.survey_branches(&parts, &mut survey) {
            return Ok(false);
        }
        let first = self.asm.mirrors.len();
        for &(place, _) in &survey.reads {
            let Some((original, name)) = original(place) else { continue };
            let mirrors = &self.asm.mirrors[first..];
            let is_new = mirrors.len() < MOST_MIRRORS
                && mirrors.iter().all(|mirror| mirror.original != original);
            let is_bound = survey.is_bound_at_start(original);
            if !is_new
                || name.was_removed.get()
                || !is_bound && !survey.is_defined_before_reads(original)
            {
                continue;
            }
            let register = self.asm.allocate();
            match is_bound {
                true => self.read(place, Default::default(), register)?,
                false => self.asm.constant(register, Value::UNBOUND),
            }
            self.asm.hold(register);
            let start = self.asm.address();
            self.asm.mirrors.push(Mirror { original, name, register, start, end: start });
        }
        self.open_mirrors = first..self.asm.mirrors.len();
        Ok(true)
    }

    pub fn close_mirrors(&mut self) {
        for index in std::mem::take(&mut self.open_mirrors) {
            self.asm.mirrors[index].end = self.asm.address();
        }
    }

    /// Surveys parts that may not run.
    fn survey_branches(&self, parts: &[Expr<'a, 'gc>], survey: &mut Survey<'a, 'gc>) -> bool {
        let sure = survey.sure.len();
        parts.iter().all(|part| {
            let is_plain = self.survey(part, survey);
            survey.sure.truncate(sure);
            is_plain
        })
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
                let fallback = |place: &Place<'a, 'gc>| match *place {
                    Place::Member { fallback, .. } => fallback.copied(),
                    _ => None,
                };
                for place in std::iter::successors(Some(place), fallback) {
                    let is_sure = original(place).is_some_and(|it| survey.sure.contains(&it.0));
                    survey.reads.push((place, is_sure));
                }
                true
            }
            Node::Write {
                place: place @ (Place::Global(_) | Place::Member { fallback: None, .. }),
                define,
                value,
                ..
            } => {
                let is_plain = self.survey(value, survey);
                if let Some((variable, _)) = original(place).filter(|_| define) {
                    survey.defined.push(variable);
                    survey.sure.push(variable);
                }
                is_plain
            }
            Node::If { test: Test::Boolean { value, .. }, then, otherwise } => {
                self.survey(value, survey) && self.survey_branches(&[then, otherwise], survey)
            }
            Node::While { test, body, .. } => self.survey_branches(&[test, body], survey),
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
