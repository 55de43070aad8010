//! Scheme's variables, flat closures and loops.

use rustc_hash::FxHashMap;

use super::analysis::loop_shape;
use super::assembler::Label;
use super::expression::{Dest, Generator, Operand};
use super::ir::{At, Binding, Expr, Lambda, Node, Place, Var};
use crate::gc::{Language, MAX_CAPTURES, Ref, Result, Span, Value};
use crate::runtime::{CALLEE, Capture, Global, Op, Reg, Resumption, Unit};

#[derive(Clone, Copy, Default)]
pub enum Home<'gc> {
    #[default]
    Unborn,
    /// A procedure of the `letrec` that this unit is in the middle of.
    Coming(Ref<'gc, Unit<'gc>>),
    Register {
        owner: Ref<'gc, Unit<'gc>>,
        register: Reg,
    },
    Constant(Value<'gc>),
    Loop {
        first_parameter: Reg,
        head: Label,
    },
}

#[derive(Default)]
pub struct Variables<'a, 'gc> {
    captured: Vec<&'a Var<'a, 'gc>>,
    capture_index: FxHashMap<*const Var<'a, 'gc>, u32>,
    /// The local variable that the procedure is bound to for good.
    own_var: Option<&'a Var<'a, 'gc>>,
    /// The global that the procedure is being defined as.
    pub own_global: Option<Ref<'gc, Global<'gc>>>,
}

impl<'a, 'gc> Var<'a, 'gc> {
    pub(super) fn as_loop(&self) -> Option<(Reg, Label)> {
        let Home::Loop { first_parameter, head } = self.home.get() else { return None };
        Some((first_parameter, head))
    }

    pub(super) fn is_read_by(&self, expr: Expr<'a, 'gc>) -> bool {
        matches!(*expr, Node::Read(Place::Local(var), _) if std::ptr::eq(var, self))
    }
}

/// A compiled `lambda`, and the variables that its closures capture.
type Compiled<'a, 'gc> = (Ref<'gc, Unit<'gc>>, Vec<&'a Var<'a, 'gc>>);

impl<'a, 'gc> Generator<'a, 'gc> {
    /// Gives the variables that the procedure captures.
    pub fn scheme_procedure(
        mut self,
        lambda: &'a Lambda<'a, 'gc>,
    ) -> Result<'gc, Vec<&'a Var<'a, 'gc>>> {
        self.asm.hold_while_used(CALLEE);
        let parameters: Vec<_> = lambda.required.iter().copied().chain(lambda.rest).collect();
        for _ in &parameters {
            self.asm.allocate();
        }
        self.loop_head(&parameters, None);
        self.body(lambda.body)?;
        self.asm.release(0);
        self.emit_general();
        self.asm.finish(self.cx, self.unit);
        Ok(self.variables.captured)
    }

    /// Starts a procedure or a loop, whose parameters are in the last registers.
    fn loop_head(&mut self, parameters: &[&'a Var<'a, 'gc>], head: Option<Label>) {
        let registers = self.asm.top() - parameters.len() as Reg..self.asm.top();
        registers.clone().for_each(|register| self.asm.hold_while_used(register));
        self.asm.site(registers.end, self.asm.address(), Resumption::default(), false);
        if let Some(head) = head {
            self.asm.place(head);
        }
        for (var, register) in parameters.iter().zip(registers) {
            self.settle(var, register);
        }
    }

    /// Makes `register`, which has the variable's first value, its home.
    fn settle(&mut self, var: &'a Var<'a, 'gc>, register: Reg) {
        if var.uses.is_boxed() {
            self.asm.read(register);
            self.asm.emit(Op::MakeBox { dst: register, src: register });
        }
        self.asm.hold_while_used(register);
        var.home.set(Home::Register { owner: self.unit, register });
    }

    /// Where the variable or its box is, unless that is among the captures.
    pub fn home(&self, var: &'a Var<'a, 'gc>) -> Option<Operand<'gc>> {
        match var.home.get() {
            Home::Constant(value) => Some(Operand::Constant(value)),
            Home::Register { owner, register } if owner == self.unit => {
                Some(Operand::Register(register))
            }
            _ if self.variables.own_var.is_some_and(|own| std::ptr::eq(own, var)) => {
                Some(Operand::Register(CALLEE))
            }
            _ => None,
        }
    }

    pub fn ready_local(&self, var: &'a Var<'a, 'gc>) -> Option<Operand<'gc>> {
        self.home(var).filter(|_| !var.uses.is_boxed())
    }

    fn capture(&mut self, var: &'a Var<'a, 'gc>) -> u32 {
        self.asm.read(CALLEE);
        let Variables { captured, capture_index, .. } = &mut self.variables;
        *capture_index.entry(var).or_insert_with(|| {
            captured.push(var);
            captured.len() as u32 - 1
        })
    }

    /// A register with the variable or its box in it, which is `spare` if it has to be fetched.
    fn fetch(&mut self, var: &'a Var<'a, 'gc>, spare: Reg) -> Reg {
        if let Some(home) = self.home(var) {
            return self.load(home);
        }
        let index = self.capture(var);
        self.asm.emit(match (index as usize).checked_sub(MAX_CAPTURES - 1) {
            None => Op::GetCapture { dst: spare, index },
            Some(index) => Op::GetFarCapture { dst: spare, index: index as u32 },
        });
        spare
    }

    pub fn read_local(&mut self, var: &'a Var<'a, 'gc>, span: Span<'gc>, dst: Reg) {
        let src = self.fetch(var, dst);
        if !var.uses.is_boxed() {
            return self.asm.copy(dst, src);
        }
        self.asm.emit(Op::GetBox { dst, src });
        if var.uses.early.get() {
            self.asm.locate(span);
            self.asm.emit(Op::CheckBound { src: dst });
            self.asm.data(var.name);
        }
    }

    pub fn scheme_write(
        &mut self,
        place: Place<'a, 'gc>,
        define: bool,
        value: Expr<'a, 'gc>,
        at: At<'a, 'gc>,
    ) -> Result<'gc, ()> {
        let src = match (place, value) {
            // With no variable in sight, all closures of the lambda are alike.
            (Place::Global(global), Node::Lambda(lambda))
                if define && self.unit.is_fragment && self.asm.top() == 2 =>
            {
                let variables = Variables { own_global: Some(global), ..Variables::default() };
                let (compiled, dst) = (self.lambda(lambda, variables)?, self.asm.allocate());
                self.make_closure(compiled, dst);
                dst
            }
            _ => self.evaluate(value)?,
        };
        match place {
            Place::Local(var) => self.set_box(var, src),
            _ => self.store(place, define, src, at)?,
        }
        Ok(())
    }

    fn set_box(&mut self, var: &'a Var<'a, 'gc>, src: Reg) {
        let spare = self.asm.allocate();
        let cell = self.fetch(var, spare);
        self.asm.emit(Op::SetBox { cell, src });
    }

    /// Binds a variable for the rest of the enclosing expression.
    pub fn bind(&mut self, var: &'a Var<'a, 'gc>, init: Expr<'a, 'gc>) -> Result<'gc, ()> {
        if let (Some(Operand::Constant(value)), false) = (self.ready(init), var.uses.is_boxed()) {
            var.home.set(Home::Constant(value));
            return Ok(());
        }
        let register = self.asm.allocate();
        self.expr(init, Dest::Register(register))?;
        self.settle(var, register);
        Ok(())
    }

    fn lambda(
        &mut self,
        lambda: &'a Lambda<'a, 'gc>,
        variables: Variables<'a, 'gc>,
    ) -> Result<'gc, Compiled<'a, 'gc>> {
        let mut unit = Unit::new(Language::Scheme, lambda.span);
        let names: Vec<Value> = lambda.required.iter().map(|var| var.name.into()).collect();
        unit.parameters =
            self.cx.list_onto(&names, lambda.rest.map_or(Value::NULL, |var| var.name.into()));
        unit.name.set(self.cx, lambda.name.map_or(Value::NULL, Value::from));
        unit.required = names.len() as u32;
        unit.has_rest = lambda.rest.is_some();
        let unit = self.cx.alloc(unit);
        let mut inner = Generator::new(self.cx, unit, self.depth);
        inner.variables = variables;
        Ok((unit, inner.scheme_procedure(lambda)?))
    }

    pub fn closure(&mut self, lambda: &'a Lambda<'a, 'gc>, dst: Reg) -> Result<'gc, ()> {
        let compiled = self.lambda(lambda, Variables::default())?;
        self.make_closure(compiled, dst);
        Ok(())
    }

    /// Gives the captures that have to be filled in later, each with its index.
    fn make_closure(
        &mut self,
        (unit, captured): Compiled<'a, 'gc>,
        dst: Reg,
    ) -> Vec<(u32, &'a Var<'a, 'gc>)> {
        let mut missing = Vec::new();
        if captured.is_empty() {
            self.asm.constant(dst, unit.closed(self.cx));
            return missing;
        }
        let sources = captured.into_iter().zip(0..).map(|(var, index)| match self.home(var) {
            Some(home) => Capture::Register(self.load(home)),
            None if matches!(var.home.get(), Home::Coming(owner) if owner == self.unit) => {
                missing.push((index, var));
                Capture::Later
            }
            None => Capture::Captured(self.capture(var)),
        });
        let sources = sources.collect();
        unit.captures.get_or_init(|| sources);
        let unit = self.asm.keep(unit);
        self.asm.emit(Op::MakeClosure { dst, unit });
        missing
    }

    pub fn letrec(
        &mut self,
        bindings: &'a [Binding<'a, 'gc>],
        body: Expr<'a, 'gc>,
        dest: Dest,
    ) -> Result<'gc, ()> {
        let as_loop = loop_shape(bindings, body).filter(|shape| shape.0.uses.is_loop.get());
        let bindings = &bindings[..bindings.len() - usize::from(as_loop.is_some())];
        for (var, _) in bindings.iter().filter(|binding| binding.0.uses.is_boxed()) {
            let register = self.load(Operand::Constant(Value::UNBOUND));
            self.settle(var, register);
        }
        let is_lambda = |binding: &Binding| matches!(binding.1, Node::Lambda(_));
        for run in bindings.chunk_by(|a, b| is_lambda(a) && is_lambda(b)) {
            self.procedures(run)?;
            for &(var, init) in run {
                if var.uses.is_boxed() {
                    let top = self.asm.top();
                    let src = self.evaluate(init)?;
                    self.set_box(var, src);
                    self.asm.release(top);
                } else if !is_lambda(&(var, init)) {
                    self.bind(var, init)?;
                }
            }
        }
        let Some((var, lambda, arguments)) = as_loop else { return self.expr(body, dest) };

        let (first_parameter, head) = (self.asm.top(), self.asm.label());
        for argument in arguments {
            self.temporary(argument)?;
        }
        self.asm.open_loop(first_parameter);
        var.home.set(Home::Loop { first_parameter, head });
        self.loop_head(lambda.required, Some(head));
        self.expr(lambda.body, dest)?;
        self.asm.close_loop();
        Ok(())
    }

    /// Makes those procedures of a run of bindings that need no box. They may capture each other.
    fn procedures(&mut self, run: &'a [Binding<'a, 'gc>]) -> Result<'gc, ()> {
        let procedures = || {
            run.iter().filter_map(|&(var, init)| match *init {
                Node::Lambda(lambda) if !var.uses.is_boxed() => Some((var, lambda)),
                _ => None,
            })
        };
        procedures().for_each(|(var, _)| var.home.set(Home::Coming(self.unit)));
        let mut missing = Vec::new();
        for (var, lambda) in procedures() {
            let compiled =
                self.lambda(lambda, Variables { own_var: Some(var), ..Variables::default() })?;
            if compiled.1.is_empty() {
                var.home.set(Home::Constant(compiled.0.closed(self.cx)));
                continue;
            }
            let closure = self.asm.allocate();
            missing.extend(
                self.make_closure(compiled, closure).into_iter().map(|capture| (closure, capture)),
            );
            self.settle(var, closure);
        }
        for (closure, (index, var)) in missing {
            let top = self.asm.top();
            let src = self.fetch(var, top);
            self.asm.read(closure);
            self.asm.emit(Op::SetCapture { closure, index, src });
            self.asm.release(top);
        }
        Ok(())
    }
}
