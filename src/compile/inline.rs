//! Calls that become instructions, and the general code that replaces those instructions in Scheme
//! if the program redefines the procedure.

use smallvec::SmallVec;

use super::assembler::Label;
use super::call::{general_call, registers};
use super::expression::{Dest, Generator, Operand};
use super::ir::{At, Expr, Node, Test};
use super::primitive::{Arithmetic, Predicate, Prim, number_of};
use crate::gc::{Language, Ref, Result, Span, Value};
use crate::runtime::{CALLEE, FIRST_ARGUMENT, Global, Op, Patch, Reg, Resumption};

/// A callee that is known to be `value`, for as long as `global` holds that, or else for ever.
#[derive(Clone, Copy)]
pub struct Guard<'gc> {
    pub value: Value<'gc>,
    pub global: Option<Ref<'gc, Global<'gc>>>,
}

#[derive(Clone, Copy)]
pub struct Inline<'gc> {
    pub prim: Prim,
    callee: Guard<'gc>,
}

#[derive(Clone, Copy)]
pub enum Outcome {
    Value(Dest),
    Branch { when: bool, label: Label },
}

/// What some inlined instructions do, as real calls: the first of `operands`, and any second of
/// the first's result.
pub struct General<'gc> {
    callees: SmallVec<[Guard<'gc>; 2]>,
    operands: Operands<'gc>,
    span: Span<'gc>,
    address: u32,
    base: Reg,
    outcome: Outcome,
    resume: Label,
}

type Operands<'gc> = SmallVec<[Operand<'gc>; 3]>;

/// A register and a constant, and whether they came the other way round.
fn with_constant<'gc>(a: Operand<'gc>, b: Operand<'gc>) -> Option<(Reg, Value<'gc>, bool)> {
    match (a, b) {
        (Operand::Register(a), Operand::Constant(b)) => Some((a, b, false)),
        (Operand::Constant(a), Operand::Register(b)) => Some((b, a, true)),
        _ => None,
    }
}

impl<'a, 'gc> Generator<'a, 'gc> {
    pub fn recognise(&self, callee: Expr<'a, 'gc>, argc: usize) -> Option<Inline<'gc>> {
        let callee = self.known(callee)?;
        if callee.value.as_builtin().is_some_and(|builtin| builtin.language != self.unit.language) {
            return None;
        }
        let prim = Prim::of(callee.value, argc)?;
        let is_record = callee.value.as_builtin().is_none();
        (self.is_scheme() || !is_record).then_some(Inline { prim, callee })
    }

    /// Whether `expr` is a call that is sure to give a boolean.
    pub fn gives_boolean(&self, expr: Expr<'a, 'gc>) -> bool {
        matches!(self.prim_of(expr), Some(Prim::Predicate(_)))
    }

    pub fn may_give_procedure(&self, expr: Expr<'a, 'gc>) -> bool {
        match *expr {
            Node::Const(value) => value.as_closure().is_some(),
            _ => !matches!(
                self.prim_of(expr),
                Some(
                    Prim::Arithmetic(_)
                        | Prim::Predicate(_)
                        | Prim::Sqrt
                        | Prim::Cons
                        | Prim::List
                        | Prim::StringRef
                )
            ),
        }
    }

    fn prim_of(&self, expr: Expr<'a, 'gc>) -> Option<Prim> {
        let Node::Call { callee, arguments, .. } = *expr else { return None };
        self.recognise(callee, arguments.len()).map(|inline| inline.prim)
    }

    fn operands(&mut self, arguments: &'a [Expr<'a, 'gc>]) -> Result<'gc, Operands<'gc>> {
        let waiting = self.waiting.len();
        for (i, argument) in arguments.iter().enumerate() {
            let operand = self.operand(argument, &arguments[i + 1..])?;
            self.waiting.push((operand, None));
        }
        Ok(self.waiting.drain(waiting..).map(|entry| entry.0).collect())
    }

    fn by(&self, inline: Inline<'gc>) -> u8 {
        inline.callee.value.as_builtin().map_or(0, |builtin| number_of(self.cx, builtin))
    }

    pub fn inline(
        &mut self,
        inline: Inline<'gc>,
        arguments: &'a [Expr<'a, 'gc>],
        at: At<'a, 'gc>,
        dest: Dest,
    ) -> Result<'gc, ()> {
        let temporaries = self.asm.top();
        let operands = match inline.prim {
            Prim::List | Prim::MakeRecord => {
                registers(self.arguments(arguments)?, arguments.len()).into()
            }
            _ => self.operands(arguments)?,
        };
        self.asm.locate(at.span);
        let general = self.guard(&[inline.callee], &operands, at);
        match inline.prim {
            Prim::Predicate(predicate) => {
                let (failed, end) = (self.asm.label(), self.asm.label());
                self.jump_if(inline, predicate, &operands, false, failed);
                self.deliver(Operand::Constant(Value::TRUE), dest);
                if let Dest::Register(_) = dest {
                    self.asm.jump(end);
                }
                self.asm.place(failed);
                self.deliver(Operand::Constant(Value::FALSE), dest);
                self.asm.place(end);
            }
            Prim::SetCar | Prim::SetCdr | Prim::VectorSet | Prim::SetRecord(_) => {
                let result = self.mutate(inline, &operands, at);
                self.deliver(result, dest);
            }
            prim => {
                let dst = self.register_for(dest);
                match prim {
                    Prim::Arithmetic(arithmetic) => {
                        self.arithmetic(arithmetic, self.by(inline), &operands, temporaries, dst)
                    }
                    _ => self.produce(inline, &operands, dst),
                }
                self.deliver(Operand::Register(dst), dest);
            }
        }
        self.end_guard(general, Outcome::Value(dest));
        Ok(())
    }

    fn produce(&mut self, inline: Inline<'gc>, operands: &[Operand<'gc>], dst: Reg) {
        let by = self.by(inline);
        let loaded: SmallVec<[Reg; 3]> =
            operands.iter().map(|&operand| self.load(operand)).collect();
        let src = loaded.first().copied().unwrap_or(dst);
        self.asm.emit(match inline.prim {
            Prim::Sqrt => Op::Sqrt { by, dst, src },
            Prim::Cons => Op::Cons { dst, car: src, cdr: loaded[1] },
            Prim::List => Op::List { dst, first: src, count: loaded.len() as u32 },
            Prim::Cxr(0b11) => Op::Car { by, dst, src },
            Prim::Cxr(0b10) => Op::Cdr { by, dst, src },
            Prim::Cxr(path) => Op::Cxr { by, path, dst, src },
            Prim::VectorRef => Op::VectorRef { by, dst, vector: src, index: loaded[1] },
            Prim::VectorLength => Op::VectorLength { by, dst, src },
            Prim::StringRef => Op::StringRef { by, dst, string: src, index: loaded[1] },
            Prim::MakeRecord => Op::MakeRecord { dst, first: src },
            Prim::GetRecord(field) => Op::GetRecord { dst, src, field },
            _ => unreachable!("the others are emitted elsewhere"),
        });
        if let Prim::MakeRecord | Prim::GetRecord(_) = inline.prim {
            self.asm.data(inline.callee.value);
        }
    }

    /// Folds the operands from the left. Nothing else reads the registers from `temporaries` on.
    fn arithmetic(
        &mut self,
        arithmetic: Arithmetic,
        by: u8,
        operands: &[Operand<'gc>],
        temporaries: Reg,
        result: Reg,
    ) {
        let partial = if operands.len() > 2 { self.asm.allocate() } else { result };
        let (top, mut a) = (self.asm.top(), operands[0]);
        for (i, &b) in operands.iter().enumerate().skip(1) {
            let dst = if i + 1 == operands.len() { result } else { partial };
            let with_constant = with_constant(a, b).and_then(|(register, constant, flipped)| {
                let op = arithmetic.on_constant(by, dst, register, constant, flipped)?;
                Some((op, [self.asm.read(register); 2]))
            });
            let (op, sources) = with_constant.unwrap_or_else(|| {
                let (a, b) = (self.load(a), self.load(b));
                (arithmetic.on_registers(by, dst, a, b), [a, b])
            });
            self.asm.emit_fed(op, sources, temporaries);
            self.asm.release(top);
            a = Operand::Register(dst);
        }
    }

    fn mutate(
        &mut self,
        inline: Inline<'gc>,
        operands: &[Operand<'gc>],
        at: At<'a, 'gc>,
    ) -> Operand<'gc> {
        let by = self.by(inline);
        let loaded: SmallVec<[Reg; 3]> =
            operands.iter().map(|&operand| self.load(operand)).collect();
        let (object, src) = (loaded[0], loaded[loaded.len() - 1]);
        self.asm.emit(match inline.prim {
            Prim::SetCar => Op::SetCar { by, pair: object, src },
            Prim::SetCdr => Op::SetCdr { by, pair: object, src },
            Prim::SetRecord(field) => Op::SetRecord { record: object, src, field },
            _ => Op::VectorSet { by, vector: object, index: loaded[1], src },
        });
        if inline.prim.has_site() {
            self.site(self.asm.top(), at, false);
        } else if let Prim::SetRecord(_) = inline.prim {
            self.asm.data(inline.callee.value);
        }
        if self.is_scheme() {
            Operand::Constant(Value::UNSPECIFIED)
        } else {
            Operand::Register(src)
        }
    }

    /// Emits a call that is a test as a jump, if it is that kind of call.
    pub fn branch_on_call(
        &mut self,
        callee: Expr<'a, 'gc>,
        arguments: &'a [Expr<'a, 'gc>],
        at: At<'a, 'gc>,
        when: bool,
        label: Label,
    ) -> Result<'gc, bool> {
        let Some(outer @ Inline { prim: Prim::Predicate(mut predicate), .. }) =
            self.recognise(callee, arguments.len())
        else {
            return Ok(false);
        };
        let (mut callees, mut inline, mut arguments, mut at) =
            (vec![outer.callee], outer, arguments, at);
        if predicate == Predicate::Not {
            if let Some(who) =
                outer.callee.value.as_builtin().filter(|_| outer.callee.global.is_none())
            {
                let test = match who.language {
                    Language::Scheme => Test::Truthy(arguments[0]),
                    Language::Bombardo => Test::Boolean { value: arguments[0], who, span: at.span },
                };
                return self.branch(test, !when, label).map(|()| true);
            }
            if let Node::Call { callee, arguments: inner_arguments, at: inner_at } = *arguments[0]
                && let Some(inner @ Inline { prim: Prim::Predicate(tested), .. }) =
                    self.recognise(callee, inner_arguments.len())
            {
                callees.insert(0, inner.callee);
                (inline, predicate, arguments, at) = (inner, tested, inner_arguments, inner_at);
            }
        }
        let operands = self.operands(arguments)?;
        self.asm.locate(at.span);
        let general = self.guard(&callees, &operands, at);
        self.jump_if(inline, predicate, &operands, when != (callees.len() == 2), label);
        self.end_guard(general, Outcome::Branch { when, label });
        Ok(true)
    }

    fn jump_if(
        &mut self,
        inline: Inline<'gc>,
        predicate: Predicate,
        operands: &[Operand<'gc>],
        when: bool,
        label: Label,
    ) {
        let (by, to) = (self.by(inline), self.asm.target(label));
        if let [first, second] = *operands {
            return self.jump_if_related(predicate, by, [first, second], when, label);
        }
        let src = self.load(operands[0]);
        let op = match predicate {
            Predicate::Null => return self.jump_if_word(src, Value::NULL, when, label),
            Predicate::Not if self.is_scheme() => {
                return self.jump_if_word(src, Value::FALSE, when, label);
            }
            Predicate::Not => Op::JumpIfBool { when: !when, src, to },
            Predicate::Pair => Op::JumpIfPair { by, when, src, to },
            Predicate::Empty => Op::JumpIfEmpty { by, when, src, to },
            Predicate::Symbol => Op::JumpIfSymbol { when, src, to },
            Predicate::Zero => Op::JumpIfZero { by, when, src, to },
            Predicate::Even => Op::JumpIfEven { by, when, src, to },
            Predicate::Odd => Op::JumpIfOdd { by, when, src, to },
            _ => Op::JumpIfRecord { when, src, to },
        };
        self.asm.emit(op);
        if let Predicate::Not | Predicate::Record = predicate {
            self.asm.data(inline.callee.value);
        }
    }

    fn jump_if_related(
        &mut self,
        predicate: Predicate,
        by: u8,
        [a, b]: [Operand<'gc>; 2],
        when: bool,
        label: Label,
    ) {
        let to = self.asm.target(label);
        if let Predicate::Compare(comparison) = predicate
            && let Some((a, b, flipped)) = with_constant(a, b)
            && let Some(b) = b.as_fixnum().and(i32::try_from(b.bits() as i64).ok())
        {
            self.asm.read(a);
            return self.asm.emit(comparison.on_integer(by, when, a, b, flipped, to));
        }
        if let (other, Operand::Constant(value)) | (Operand::Constant(value), other) = (a, b) {
            let is_unique = value.as_symbol().is_some()
                || value.as_bool().is_some()
                || value.is_null()
                || self.is_scheme() && value.as_char().is_some();
            if predicate == Predicate::Same || predicate == Predicate::Equal && is_unique {
                let src = self.load(other);
                self.asm.emit(Op::JumpIfConst { when, src, to });
                return self.asm.data(value);
            }
        }
        let (a, b) = (self.load(a), self.load(b));
        self.asm.emit(match predicate {
            Predicate::Compare(comparison) => comparison.on_registers(by, when, a, b, to),
            Predicate::Same => Op::JumpIfSame { when, a, b, to },
            Predicate::SameChar => Op::JumpIfSameChar { by, when, a, b, to },
            _ => Op::JumpIfEqual { by, when, a, b, to },
        });
    }

    /// Starts instructions that stand for calls, whose operands are ready. [`Self::end_guard`] ends them.
    pub fn guard(
        &mut self,
        callees: &[Guard<'gc>],
        operands: &[Operand<'gc>],
        at: At<'a, 'gc>,
    ) -> Option<usize> {
        callees.iter().find_map(|callee| callee.global)?;
        self.asm.promise_site();
        self.general.push(General {
            callees: callees.into(),
            operands: operands.into(),
            span: at.span,
            address: self.asm.entry_point(),
            base: self.asm.top(),
            outcome: Outcome::Value(Dest::Discard),
            resume: self.asm.label(),
        });
        Some(self.general.len() - 1)
    }

    pub fn end_guard(&mut self, guard: Option<usize>, outcome: Outcome) {
        if let Some(index) = guard {
            self.general[index].outcome = outcome;
            self.asm.place(self.general[index].resume);
        }
    }

    /// Emits the general code of every guard, after the procedure's own.
    pub fn emit_general(&mut self) {
        for General { callees, mut operands, span, address, base, outcome, resume } in
            std::mem::take(&mut self.general)
        {
            let general = self.asm.entry_point();
            self.asm.locate(span);
            for (i, callee) in callees.iter().enumerate() {
                let is_tail =
                    i + 1 == callees.len() && matches!(outcome, Outcome::Value(Dest::Return));
                self.asm.reserve(base + FIRST_ARGUMENT + operands.len() as Reg);
                for (dst, &operand) in (base + FIRST_ARGUMENT..).zip(&operands) {
                    self.deliver(operand, Dest::Register(dst));
                }
                if let Some(global) = callee.global {
                    self.asm.patches.push(Patch {
                        global,
                        expected: callee.value,
                        address,
                        general,
                    });
                    let global = self.asm.keep(global);
                    self.asm.emit(Op::GetGlobal { dst: base + CALLEE, global });
                } else {
                    self.asm.constant(base + CALLEE, callee.value);
                }
                let dest = if is_tail { Dest::Return } else { Dest::Discard };
                self.asm.emit(general_call(base, operands.len(), dest));
                self.asm.site(base, address, Resumption::default(), is_tail);
                operands = SmallVec::from_slice(&[Operand::Register(base)]);
            }
            let rejoin =
                |this: &mut Self, label| this.asm.emit(Op::Rejoin { to: this.asm.target(label) });
            match outcome {
                Outcome::Value(Dest::Return) => continue,
                Outcome::Value(dest) => self.deliver(Operand::Register(base), dest),
                Outcome::Branch { when, label } => {
                    let stay = self.asm.label();
                    self.jump_if_word(base, Value::FALSE, when, stay);
                    rejoin(self, label);
                    self.asm.place(stay);
                }
            }
            rejoin(self, resume);
        }
    }
}
