//! Emits the code of an expression, given where its value is to go.

use super::assembler::{Assembler, Label};
use super::inline::General;
use super::ir::{Expr, Node, Place, Test};
use super::scheme::Variables;
use crate::gc::{Ctx, Language, Ref, Result, Value};
use crate::runtime::{Op, Reg, Unit, Waiting, descend};

#[derive(Clone, Copy, PartialEq)]
pub enum Dest {
    /// The register is written last of all, so it may be one that the expression reads.
    Register(Reg),
    Return,
    Discard,
}

/// A value that is ready for an instruction.
pub type Operand<'gc> = Waiting<'gc>;

/// The state of compiling one procedure.
pub struct Generator<'a, 'gc> {
    pub cx: Ctx<'gc>,
    pub unit: Ref<'gc, Unit<'gc>>,
    pub asm: Assembler<'gc>,
    pub depth: usize,
    /// The operands of the enclosing calls, each with its index in the code's table once recorded.
    pub waiting: Vec<(Operand<'gc>, Option<u32>)>,
    pub general: Vec<General<'gc>>,
    pub variables: Variables<'a, 'gc>,
    /// Whether a tail call of the procedure itself can reuse the registers of its parameters.
    pub can_loop: bool,
    /// Which of the assembler's mirrors belong to the loop that is being compiled.
    pub open_mirrors: std::ops::Range<usize>,
}

/// Whether `expr` is small and all of it passes `test`. Giving up keeps compilation linear.
pub fn is_small_and<'a, 'gc>(expr: Expr<'a, 'gc>, test: &impl Fn(Expr<'a, 'gc>) -> bool) -> bool {
    fn visit<'a, 'gc>(
        expr: Expr<'a, 'gc>,
        test: &impl Fn(Expr<'a, 'gc>) -> bool,
        budget: &mut u32,
    ) -> bool {
        *budget = budget.saturating_sub(1);
        *budget > 0
            && test(expr)
            && match *expr {
                Node::Const(_) => true,
                Node::Read(Place::Field { table, .. }, _) => visit(table, test, budget),
                Node::Read(Place::Member { fallback, .. }, _) => fallback.is_none(),
                Node::Read(..) => true,
                Node::Call { callee, arguments, .. } | Node::Apply { callee, arguments, .. } => {
                    std::iter::once(&callee).chain(arguments).all(|part| visit(part, test, budget))
                }
                _ => false,
            }
    }
    visit(expr, test, &mut 32)
}

impl<'a, 'gc> Generator<'a, 'gc> {
    pub fn new(cx: Ctx<'gc>, unit: Ref<'gc, Unit<'gc>>, depth: usize) -> Self {
        Generator {
            cx,
            unit,
            asm: Assembler::new(),
            depth,
            waiting: Vec::new(),
            general: Vec::new(),
            variables: Variables::default(),
            can_loop: !unit.has_rest,
            open_mirrors: 0..0,
        }
    }

    pub fn is_scheme(&self) -> bool {
        self.unit.language == Language::Scheme
    }

    /// Runs one level of the recursion, and frees the registers that it takes.
    fn nested(&mut self, emit: impl FnOnce(&mut Self) -> Result<'gc, ()>) -> Result<'gc, ()> {
        let top = self.asm.top();
        self.depth += 1;
        self.cx.work(4)?;
        // One level of source can lower to several of the IR.
        descend(self.depth / 8, || emit(self))?;
        self.depth -= 1;
        self.asm.release(top);
        Ok(())
    }

    pub fn expr(&mut self, expr: Expr<'a, 'gc>, dest: Dest) -> Result<'gc, ()> {
        match self.ready(expr) {
            Some(operand) => self.deliver(operand, dest),
            None => self.nested(|this| this.compute(expr, dest))?,
        }
        Ok(())
    }

    /// Evaluates the whole of the unit, and returns the value.
    pub fn body(&mut self, body: Expr<'a, 'gc>) -> Result<'gc, ()> {
        if !self.unit.is_top_level || matches!(body, Node::Write { .. }) {
            return self.expr(body, Dest::Return);
        }
        let result = self.operand(body, &[])?;
        self.deliver(result, Dest::Return);
        Ok(())
    }

    fn compute(&mut self, expr: Expr<'a, 'gc>, dest: Dest) -> Result<'gc, ()> {
        match *expr {
            Node::Const(value) => self.deliver(Operand::Constant(value), dest),
            Node::Read(place, span) => {
                let dst = self.register_for(dest);
                self.read(place, span, dst)?;
                self.deliver(Operand::Register(dst), dest);
            }
            Node::Write { place, define, value, at } if self.is_scheme() => {
                self.scheme_write(place, define, value, at)?;
                self.deliver(Operand::Constant(Value::UNSPECIFIED), dest);
            }
            Node::Write { place, define, value, at } => {
                self.write(place, define, value, at, dest)?
            }
            Node::If { test, then, otherwise } => self.conditional(test, then, otherwise, dest)?,
            Node::Seq(exprs) => {
                for (i, expr) in exprs.iter().enumerate() {
                    self.expr(expr, if i + 1 == exprs.len() { dest } else { Dest::Discard })?;
                }
            }
            Node::Call { callee, arguments, at } => self.call(callee, arguments, at, dest)?,
            Node::Let { bindings, body } => {
                bindings.iter().try_for_each(|&(var, init)| self.bind(var, init))?;
                self.expr(body, dest)?;
            }
            Node::Letrec { bindings, body } => self.letrec(bindings, body, dest)?,
            Node::Lambda(lambda) => {
                let dst = self.register_for(dest);
                self.closure(lambda, dst)?;
                self.deliver(Operand::Register(dst), dest);
            }
            Node::While { test, wanted, body, turn } => {
                self.while_loop(test, wanted, body, turn)?;
                self.deliver(Operand::Constant(Value::NULL), dest);
            }
            Node::Traverse(traversal) => self.traverse(traversal, dest)?,
            Node::Apply { callee, arguments, form, at } => {
                self.apply(callee, arguments, form, at, dest)?
            }
            Node::Enter { scope, body } => {
                self.enter(scope);
                self.expr(body, dest)?;
            }
            Node::Procedure { unit, context } => {
                let dst = self.register_for(dest);
                self.asm.emit(Op::MakeProcedure { dst, context: self.context(context) });
                self.asm.data(unit);
                self.deliver(Operand::Register(dst), dest);
            }
            Node::Christen { value, name } => {
                let src = self.register_for(dest);
                self.expr(value, Dest::Register(src))?;
                if self.may_give_procedure(value) {
                    let name = self.asm.keep(name);
                    self.asm.emit(Op::Christen { src, name });
                }
                self.deliver(Operand::Register(src), dest);
            }
            Node::Fail(condition, span) => {
                self.asm.locate(span);
                let condition = self.asm.keep(condition);
                self.asm.emit(Op::Fail { condition });
            }
        }
        Ok(())
    }

    /// The value of `expr`, if it takes no instruction to get.
    pub fn ready(&self, expr: Expr<'a, 'gc>) -> Option<Operand<'gc>> {
        match *expr {
            Node::Const(value) => Some(Operand::Constant(value)),
            Node::Read(Place::Local(var), _) => self.ready_local(var),
            Node::Read(place, _) => self.ready_place(place),
            _ => None,
        }
    }

    pub fn register_for(&mut self, dest: Dest) -> Reg {
        match dest {
            Dest::Register(register) => register,
            Dest::Return | Dest::Discard => self.asm.allocate(),
        }
    }

    pub fn deliver(&mut self, operand: Operand<'gc>, dest: Dest) {
        match (dest, operand) {
            (Dest::Discard, _) => {}
            (Dest::Register(dst), Operand::Register(src)) => self.asm.copy(dst, src),
            (Dest::Register(dst), Operand::Constant(value)) => self.asm.constant(dst, value),
            (Dest::Return, Operand::Register(src)) => {
                self.asm.read(src);
                self.asm.emit(Op::Return { src });
            }
            (Dest::Return, Operand::Constant(value)) => {
                let value = self.asm.keep(value);
                self.asm.emit(Op::ReturnConst { value });
            }
        }
    }

    /// Evaluates `expr` into a new register.
    pub fn temporary(&mut self, expr: Expr<'a, 'gc>) -> Result<'gc, Reg> {
        let register = self.asm.allocate();
        self.expr(expr, Dest::Register(register))?;
        self.asm.hold(register);
        Ok(register)
    }

    /// Evaluates `expr`, leaving a variable where it is unless one of the `later` may change it.
    pub fn operand(
        &mut self,
        expr: Expr<'a, 'gc>,
        later: &[Expr<'a, 'gc>],
    ) -> Result<'gc, Operand<'gc>> {
        let is_mutable = match expr {
            Node::Read(Place::Member { member, .. }, _) => member.reassigned.get(),
            other => matches!(other, Node::Read(Place::Global(_), _)),
        };
        let changes = is_mutable
            && !(later.len() < 8 && later.iter().all(|expr| is_small_and(expr, &|_| true)));
        match self.ready(expr) {
            Some(operand) if !changes => Ok(operand),
            _ => self.temporary(expr).map(Operand::Register),
        }
    }

    /// A register with the operand in it, for the next instruction to read.
    pub fn load(&mut self, operand: Operand<'gc>) -> Reg {
        match operand {
            Operand::Register(register) => self.asm.read(register),
            Operand::Constant(value) => {
                let register = self.asm.allocate();
                self.asm.constant(register, value);
                register
            }
        }
    }

    pub fn evaluate(&mut self, expr: Expr<'a, 'gc>) -> Result<'gc, Reg> {
        let operand = self.operand(expr, &[])?;
        Ok(self.load(operand))
    }

    fn conditional(
        &mut self,
        test: Test<'a, 'gc>,
        then: Expr<'a, 'gc>,
        otherwise: Expr<'a, 'gc>,
        dest: Dest,
    ) -> Result<'gc, ()> {
        let (failed, end) = (self.asm.label(), self.asm.label());
        self.branch(test, false, failed)?;
        self.expr(then, dest)?;
        let nothing_else = dest == Dest::Discard && self.ready(otherwise).is_some();
        if dest != Dest::Return && !nothing_else {
            self.asm.jump(end);
        }
        self.asm.place(failed);
        self.expr(otherwise, dest)?;
        self.asm.place(end);
        Ok(())
    }

    /// Jumps to `label` if the test gives `when`.
    pub fn branch(&mut self, test: Test<'a, 'gc>, when: bool, label: Label) -> Result<'gc, ()> {
        self.nested(|this| this.branch_here(test, when, label))
    }

    fn branch_here(&mut self, test: Test<'a, 'gc>, when: bool, label: Label) -> Result<'gc, ()> {
        let (Test::Truthy(expr) | Test::Boolean { value: expr, .. }) = test;
        if let Some(outcome) = outcome(test) {
            if outcome == when {
                self.asm.jump(label);
            }
            return Ok(());
        }
        match *expr {
            Node::If { test: inner, then, otherwise } => {
                return self.branch_on_either(
                    inner,
                    Some(test.of(then)),
                    test.of(otherwise),
                    when,
                    label,
                );
            }
            // This is what `or` lowers to, and only the truth of its temporary matters here.
            Node::Let {
                bindings: &[(var, init)],
                body: &Node::If { test: Test::Truthy(first), then, otherwise },
            } if var.uses.reads.get() == 2
                && !var.uses.is_boxed()
                && var.is_read_by(first)
                && var.is_read_by(then) =>
            {
                return self.branch_on_either(
                    Test::Truthy(init),
                    None,
                    Test::Truthy(otherwise),
                    when,
                    label,
                );
            }
            Node::Call { callee, arguments, at }
                if self.branch_on_call(callee, arguments, at, when, label)? =>
            {
                return Ok(());
            }
            _ => {}
        }
        let src = self.evaluate(expr)?;
        match test {
            Test::Truthy(_) => self.jump_if_word(src, Value::FALSE, !when, label),
            Test::Boolean { who, span, .. } => {
                self.asm.locate(span);
                self.asm.emit(Op::JumpIfBool { when, src, to: self.asm.target(label) });
                self.asm.data(who.value());
            }
        }
        Ok(())
    }

    /// Tests `then` if `choice` passes, and else `otherwise`. No `then` stands for success.
    fn branch_on_either(
        &mut self,
        choice: Test<'a, 'gc>,
        then: Option<Test<'a, 'gc>>,
        otherwise: Test<'a, 'gc>,
        when: bool,
        label: Label,
    ) -> Result<'gc, ()> {
        let end = self.asm.label();
        let exit = |outcome| if outcome == when { label } else { end };
        match (then.filter(|&then| outcome(then).is_none()), outcome(otherwise)) {
            (None, _) => {
                self.branch(choice, true, exit(then.and_then(outcome).unwrap_or(true)))?;
                self.branch(otherwise, when, label)?;
            }
            (Some(then), Some(outcome)) => {
                self.branch(choice, false, exit(outcome))?;
                self.branch(then, when, label)?;
            }
            (Some(then), None) => {
                let second = self.asm.label();
                self.branch(choice, false, second)?;
                self.branch(then, when, label)?;
                self.asm.jump(end);
                self.asm.place(second);
                self.branch(otherwise, when, label)?;
            }
        }
        self.asm.place(end);
        Ok(())
    }

    /// `word` is an immediate whose bits fit the instruction.
    pub fn jump_if_word(&mut self, src: Reg, word: Value<'gc>, when: bool, label: Label) {
        let (word, to) = (word.bits() as i32, self.asm.target(label));
        self.asm.emit(Op::JumpIfWord { when, src, word, to });
    }
}

impl<'a, 'gc> Test<'a, 'gc> {
    /// The same kind of test of another expression.
    fn of(self, value: Expr<'a, 'gc>) -> Self {
        match self {
            Test::Truthy(_) => Test::Truthy(value),
            Test::Boolean { who, span, .. } => Test::Boolean { value, who, span },
        }
    }
}

/// What the test gives, if that is known already.
fn outcome(test: Test) -> Option<bool> {
    match test {
        Test::Truthy(&Node::Const(value)) => Some(value != Value::FALSE),
        Test::Boolean { value: &Node::Const(value), .. } => value.as_bool(),
        _ => None,
    }
}
