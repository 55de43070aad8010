//! Calls: the general kind, and the quicker ones for callees that are known.

use super::assembler::{ENTRY, Label};
use super::expression::{Dest, Generator, Operand, is_small_and};
use super::inline::{Guard, Outcome};
use super::ir::{At, Expr, Node, Place};
use crate::gc::{Body, Result, Traits, Value};
use crate::runtime::{CALLEE, FIRST_ARGUMENT, Form, Op, Reg, Unit};

impl<'a, 'gc> Generator<'a, 'gc> {
    pub fn call(
        &mut self,
        callee: Expr<'a, 'gc>,
        arguments: &'a [Expr<'a, 'gc>],
        at: At<'a, 'gc>,
        dest: Dest,
    ) -> Result<'gc, ()> {
        if let Some(inline) = self.recognise(callee, arguments.len()) {
            return self.inline(inline, arguments, at, dest);
        }
        if let Some((first, head)) = self.loop_of(callee) {
            self.reassign(first, arguments)?;
            self.asm.jump_back(head);
            return Ok(());
        }
        if let Some(guard) = self.calls_itself(callee, arguments.len()) {
            return self.call_self(guard, arguments, at, dest);
        }

        let base = self.frame(dest);
        let argc = u16::try_from(arguments.len()).ok();
        let known = self.known(callee).zip(argc);
        let is_late = argc.is_some()
            && (known.is_some() || matches!(callee, Node::Read(Place::Global(_), _)));
        if !is_late {
            self.expr(callee, Dest::Register(base + CALLEE))?;
            self.asm.hold(base + CALLEE);
        }
        self.arguments(arguments)?;
        self.asm.locate(at.span);
        if let Some((known, argc)) = known
            && let Some(builtin) = known.value.as_builtin()
            && let Body::Plain(_) = builtin.body
            && !builtin.traits.has_any(Traits::CONTEXT)
        {
            let general = self.guard(&[known], &registers(base + FIRST_ARGUMENT, argc.into()), at);
            self.asm.emit(Op::CallBuiltin { argc, base, builtin });
            self.site(base, at, false);
            self.deliver(Operand::Register(base), dest);
            self.end_guard(general, Outcome::Value(dest));
            return Ok(());
        }
        let op = match (callee, known, argc) {
            (&Node::Read(Place::Global(global), _), _, Some(argc)) => {
                let global = self.asm.keep(global);
                match dest {
                    Dest::Return => Op::TailCallGlobal { argc, base, global },
                    _ => Op::CallGlobal { argc, base, global },
                }
            }
            (_, Some((known, argc)), _)
                if dest != Dest::Return && known.value.as_closure().is_some() =>
            {
                Op::CallConst { argc, base, closure: self.asm.keep(known.value) }
            }
            _ => {
                if let Some((known, _)) = known {
                    self.asm.constant(base + CALLEE, known.value);
                }
                general_call(base, arguments.len(), dest)
            }
        };
        self.asm.emit(op);
        self.finish_call(base, at, dest);
        Ok(())
    }

    /// A Bombardo call that looks at its callee before it evaluates any operand.
    pub fn apply(
        &mut self,
        callee: Expr<'a, 'gc>,
        arguments: &'a [Expr<'a, 'gc>],
        form: Form<'gc>,
        at: At<'a, 'gc>,
        dest: Dest,
    ) -> Result<'gc, ()> {
        let base = self.frame(dest);
        let src = match self.ready(callee) {
            Some(Operand::Register(src)) => src,
            _ => self.expr(callee, Dest::Register(base + CALLEE)).map(|()| base + CALLEE)?,
        };
        let site = self.asm.label();
        self.asm.locate(at.span);
        self.asm.emit(Op::CheckCallee { base, src, to: self.asm.target(site) });
        self.asm.data(form);
        self.asm.hold(base + CALLEE);
        self.waiting.push((Operand::Register(base + CALLEE), None));
        self.arguments(arguments)?;
        self.waiting.pop();
        self.asm.locate(at.span);
        self.asm.emit(general_call(base, arguments.len(), dest));
        self.asm.place(site);
        self.finish_call(base, at, dest);
        Ok(())
    }

    /// Takes the first two registers of a callee's frame. If `dest` is the last register taken and
    /// is empty so far, the frame starts there, which saves moving the result.
    fn frame(&mut self, dest: Dest) -> Reg {
        let base = match dest {
            Dest::Register(dst) if dst + 1 == self.asm.top() && !self.asm.has_value(dst) => dst,
            _ => self.asm.allocate(),
        };
        self.asm.allocate();
        base
    }

    /// Evaluates the arguments into the next registers, and gives the first of those.
    pub fn arguments(&mut self, arguments: &'a [Expr<'a, 'gc>]) -> Result<'gc, Reg> {
        let (first, waiting) = (self.asm.top(), self.waiting.len());
        for argument in arguments {
            let register = self.temporary(argument)?;
            self.waiting.push((Operand::Register(register), None));
        }
        self.waiting.truncate(waiting);
        Ok(first)
    }

    fn finish_call(&mut self, base: Reg, at: At<'a, 'gc>, dest: Dest) {
        self.site(base, at, dest == Dest::Return);
        if dest != Dest::Return {
            self.deliver(Operand::Register(base), dest);
        }
    }

    /// Whether `callee` is the running procedure, and if so what that rests on.
    fn calls_itself(&self, callee: Expr<'a, 'gc>, argc: usize) -> Option<Option<Guard<'gc>>> {
        if self.unit.has_rest
            || self.unit.required as usize != argc
            || self.unit.flags.evaluates_result
        {
            return None;
        }
        match *callee {
            Node::Read(Place::Global(global), _) if self.variables.own_global == Some(global) => {
                Some(Some(Guard { value: self.unit.into(), global: Some(global) }))
            }
            // Closures of one unit differ only in their contexts, and a namespace has just one.
            Node::Const(value) if !self.is_scheme() && self.unit.scopes().next().is_none() => {
                value.as_closure().filter(|&closure| Unit::of(closure) == self.unit).map(|_| None)
            }
            _ => matches!(self.ready(callee), Some(Operand::Register(CALLEE))).then_some(None),
        }
    }

    fn call_self(
        &mut self,
        guard: Option<Guard<'gc>>,
        arguments: &'a [Expr<'a, 'gc>],
        at: At<'a, 'gc>,
        dest: Dest,
    ) -> Result<'gc, ()> {
        let argc = arguments.len();
        if dest == Dest::Return && self.can_loop {
            self.reassign(FIRST_ARGUMENT, arguments)?;
            self.asm.locate(at.span);
            let general = self.guard(guard.as_slice(), &registers(FIRST_ARGUMENT, argc), at);
            self.asm.read(CALLEE);
            self.asm.jump_back(ENTRY);
            self.end_guard(general, Outcome::Value(dest));
            return Ok(());
        }
        let base = self.frame(dest);
        let first = self.arguments(arguments)?;
        self.asm.locate(at.span);
        let general = self.guard(guard.as_slice(), &registers(first, argc), at);
        if dest == Dest::Return {
            self.asm.copy(base + CALLEE, CALLEE);
            self.asm.emit(general_call(base, argc, dest));
        } else {
            self.asm.read(CALLEE);
            self.asm.emit(Op::CallSelf { base, argc: argc as u32, to: self.asm.target(ENTRY) });
        }
        self.finish_call(base, at, dest);
        self.end_guard(general, Outcome::Value(dest));
        Ok(())
    }

    /// Whether `expr` is small and makes no call that could wait.
    fn is_cheap(&self, expr: Expr<'a, 'gc>) -> bool {
        is_small_and(expr, &|part| match *part {
            Node::Call { callee, arguments, .. } => self
                .recognise(callee, arguments.len())
                .is_some_and(|inline| !inline.prim.has_site()),
            Node::Apply { .. } => false,
            _ => true,
        })
    }

    /// Gives the parameters of a loop, from register `first` on, their values for the next turn.
    fn reassign(&mut self, first: Reg, arguments: &'a [Expr<'a, 'gc>]) -> Result<'gc, ()> {
        let parameters = first..first + arguments.len() as Reg;
        let waiting = self.waiting.len();
        for (parameter, i) in parameters.clone().zip(0..) {
            let (argument, later) = (arguments[i], &arguments[i + 1..]);
            let ignores_parameter =
                |part: Expr<'a, 'gc>| self.variable_register(part) != Some(parameter);
            let in_place = later.len() < 8
                && (later.is_empty() || self.is_cheap(argument))
                && later
                    .iter()
                    .all(|expr| self.is_cheap(expr) && is_small_and(expr, &ignores_parameter));
            let operand = match self.ready(argument) {
                _ if in_place => {
                    self.expr(argument, Dest::Register(parameter))?;
                    Operand::Register(parameter)
                }
                Some(Operand::Register(src)) if src != parameter && parameters.contains(&src) => {
                    Operand::Register(self.temporary(argument)?)
                }
                _ => self.operand(argument, later)?,
            };
            self.waiting.push((operand, None));
        }
        let last = parameters.end.saturating_sub(1);
        for (parameter, (operand, _)) in parameters.zip(self.waiting.split_off(waiting)) {
            // The last is in place already, and noting a use would keep its old value alive.
            if parameter != last {
                self.deliver(operand, Dest::Register(parameter));
            }
        }
        Ok(())
    }

    /// The register that a read of a variable looks at, even if only for a box.
    fn variable_register(&self, expr: Expr<'a, 'gc>) -> Option<Reg> {
        let home = match *expr {
            Node::Read(Place::Local(var), _) => self.home(var),
            _ => self.ready(expr),
        };
        match home? {
            Operand::Register(register) => Some(register),
            Operand::Constant(_) => None,
        }
    }

    fn loop_of(&self, callee: Expr<'a, 'gc>) -> Option<(Reg, Label)> {
        let Node::Read(Place::Local(var), _) = callee else { return None };
        var.as_loop()
    }

    /// The value of `callee`, if it is a constant or a Scheme global that holds no closure now.
    pub fn known(&self, callee: Expr<'a, 'gc>) -> Option<Guard<'gc>> {
        match (callee, self.ready(callee)) {
            (_, Some(Operand::Constant(value))) => Some(Guard { value, global: None }),
            (&Node::Read(Place::Global(global), _), _)
                if self.variables.own_global != Some(global) =>
            {
                let value: Value =
                    global.bound_value().filter(|value| value.as_closure().is_none())?;
                Some(Guard { value, global: Some(global) })
            }
            _ => None,
        }
    }
}

pub fn registers<'gc>(first: Reg, count: usize) -> Vec<Operand<'gc>> {
    (first..).take(count).map(Operand::Register).collect()
}

pub fn general_call(base: Reg, argc: usize, dest: Dest) -> Op {
    let argc = argc as u32;
    if dest == Dest::Return { Op::TailCall { base, argc } } else { Op::Call { base, argc } }
}
