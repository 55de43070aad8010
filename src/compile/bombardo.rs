//! Bombardo's contexts, places and loops, and the record at each site of what is left to do.

use smallvec::SmallVec;

use super::expression::{Dest, Generator, Operand};
use super::ir::{
    self, At, Expr, Level, LocalScope, Member, Node, Place, Surroundings, Test, Traversal,
};
use crate::gc::{Ref, Result, Span, Symbol, Value};
use crate::runtime::{CALLEE, Code, FIRST_ARGUMENT, Op, Pending, Reg, Resumption, Storage};

impl Member<'_, '_> {
    /// Its register, unless its context is on the heap.
    fn register(&self) -> Option<Reg> {
        (!self.scope.on_heap.get()).then(|| self.scope.register.get() + self.slot.get())
    }
}

impl<'a, 'gc> Generator<'a, 'gc> {
    pub fn bombardo_procedure(
        mut self,
        body: Expr<'a, 'gc>,
        entry: At<'a, 'gc>,
    ) -> Result<'gc, Ref<'gc, Code<'gc>>> {
        self.asm.hold(CALLEE);
        for _ in 0..self.unit.required + u32::from(self.unit.has_rest) {
            let parameter = self.asm.allocate();
            self.asm.hold(parameter);
        }
        match *body {
            Node::Enter { scope, body } if !self.unit.is_fragment => {
                // Only a tail call of the procedure itself waits at its entry.
                self.can_loop &= !scope.on_heap.get();
                scope.register.set(FIRST_ARGUMENT);
                self.site(self.asm.top(), entry, false);
                self.enter_from(scope, FIRST_ARGUMENT);
                self.expr(body, Dest::Return)?;
            }
            _ => {
                self.site(self.asm.top(), entry, false);
                self.body(body)?;
            }
        }
        Ok(self.asm.finish(self.cx, self.unit))
    }

    /// Emits a site, with what a Bombardo frame would need to go on from there in other code.
    pub fn site(&mut self, base: Reg, at: At<'a, 'gc>, is_tail: bool) {
        let resumption = match self.is_scheme() {
            true => Resumption::default(),
            false => Resumption {
                pending: self.record_pending(at.pending),
                waiting: self.record_waiting(),
                has_locals: at.pending.and_then(|it| it.scope).is_some_and(|it| !it.on_heap.get()),
            },
        };
        self.asm.site(base, self.asm.address(), resumption, is_tail);
    }

    fn record_pending(&mut self, innermost: Option<&'a ir::Pending<'a, 'gc>>) -> Option<u32> {
        let chain = std::iter::successors(innermost, |pending| pending.outer);
        let unrecorded: SmallVec<[_; 8]> =
            chain.take_while(|pending| pending.recorded.get().is_none()).collect();
        for pending in unrecorded.into_iter().rev() {
            let level = match pending.level {
                Level::Form { kind, form, index, head } => {
                    Pending::Form { kind, form, index, head }
                }

                Level::Local(local) => {
                    let storage =
                        if local.on_heap.get() { Storage::Heap } else { Storage::Registers };
                    Pending::Scope { scope: local.scope, storage: storage(local.register.get()) }
                }
            };
            pending.recorded.set(Some(self.asm.pending.len() as u32));
            self.asm.pending.push((level, pending.outer.and_then(|outer| outer.recorded.get())));
        }
        innermost?.recorded.get()
    }

    fn record_waiting(&mut self) -> Option<u32> {
        let recorded = self.waiting.iter().rposition(|entry| entry.1.is_some());
        let mut top = recorded.and_then(|index| self.waiting[index].1);
        for (operand, index) in &mut self.waiting[recorded.map_or(0, |index| index + 1)..] {
            self.asm.waiting.push((*operand, top));
            top = Some(self.asm.waiting.len() as u32 - 1);
            *index = top;
        }
        top
    }

    /// The register of the nearest context on the heap. The closure's stands for its context.
    pub fn context(&self, mut surroundings: Surroundings<'a, 'gc>) -> Reg {
        loop {
            match surroundings {
                Surroundings::Closure => return CALLEE,
                Surroundings::Local(scope) if scope.on_heap.get() => return scope.register.get(),
                Surroundings::Local(scope) => surroundings = scope.outer,
            }
        }
    }

    pub fn enter(&mut self, scope: &'a LocalScope<'a, 'gc>) {
        self.enter_from(scope, self.asm.top());
    }

    /// Makes a context whose parameters, if any, are in the registers from `first` on.
    fn enter_from(&mut self, scope: &'a LocalScope<'a, 'gc>, first: Reg) {
        scope.register.set(first);
        if scope.on_heap.get() {
            self.asm.release(first);
            let (dst, parent) = (self.asm.allocate(), self.context(scope.outer));
            self.asm.emit(Op::MakeContext { dst, parent, given: scope.parameters as u32 });
            self.asm.data(scope.scope);
            return self.asm.hold(dst);
        }
        for member in &scope.members.borrow()[scope.parameters..] {
            let register = self.asm.allocate();
            if member.starts_unbound.get() {
                self.asm.constant(register, Value::UNBOUND);
                self.asm.hold(register);
            }
        }
    }

    pub fn while_loop(
        &mut self,
        test: Expr<'a, 'gc>,
        wanted: bool,
        body: Expr<'a, 'gc>,
        turn: At<'a, 'gc>,
    ) -> Result<'gc, ()> {
        let has_mirrors = self.open_mirrors([test, body])?;
        let (start, check) = (self.asm.label(), self.asm.label());
        self.asm.jump(check);
        self.asm.locate(turn.span);
        self.site(self.asm.top(), turn, false);
        self.asm.place(start);
        self.expr(body, Dest::Discard)?;
        self.asm.place(check);
        if self.surely_boolean(test, 8) {
            self.branch(Test::Truthy(test), wanted, start)?;
            self.asm.fuse_count();
        } else {
            let src = self.evaluate(test)?;
            self.jump_if_word(src, Value::bool(wanted), true, start);
        }
        if has_mirrors {
            self.close_mirrors();
        }
        Ok(())
    }

    pub fn traverse(&mut self, traversal: &Traversal<'a, 'gc>, dest: Dest) -> Result<'gc, ()> {
        let &Traversal { list, initial, start, scope, body, turn } = traversal;
        let rest = self.temporary(list)?;
        self.waiting.push((Operand::Register(rest), None));
        let total = self.temporary(initial.unwrap_or(&Node::Const(Value::NULL)))?;
        self.waiting.push((Operand::Register(total), None));

        // The check's site is the loop's too.
        let base = self.asm.top();
        self.asm.reserve(base + FIRST_ARGUMENT + 1);
        self.asm.locate(turn.span);
        self.asm.copy(base + FIRST_ARGUMENT, rest);
        self.asm.emit(Op::CallBuiltin { argc: 1, base, builtin: start });
        self.site(base, turn, false);
        self.waiting.pop();

        let (next, end) = (self.asm.label(), self.asm.label());
        let parameters: Vec<_> = (0..scope.parameters).map(|_| self.asm.allocate()).collect();
        self.asm.place(next);
        self.asm.emit(Op::Next { dst: self.asm.top() - 1, rest, to: self.asm.target(end) });
        self.asm.data(start.value());
        if initial.is_some() {
            self.asm.copy(base, total);
        }
        parameters.into_iter().for_each(|parameter| self.asm.hold(parameter));
        self.enter_from(scope, base);
        self.expr(body, if initial.is_some() { Dest::Register(total) } else { Dest::Discard })?;
        self.asm.release(base);
        self.waiting.pop();
        self.asm.jump_back(next);
        self.asm.place(end);
        self.deliver(Operand::Register(total), dest);
        Ok(())
    }

    fn surely_boolean(&self, expr: Expr<'a, 'gc>, depth: u32) -> bool {
        match *expr {
            Node::Const(value) => value.as_bool().is_some(),
            Node::If { then, otherwise, .. } => {
                depth > 0
                    && self.surely_boolean(then, depth - 1)
                    && self.surely_boolean(otherwise, depth - 1)
            }
            _ => self.gives_boolean(expr),
        }
    }

    pub fn ready_place(&self, place: Place<'a, 'gc>) -> Option<Operand<'gc>> {
        if let Some(register) = self.mirror_of(place) {
            return Some(Operand::Register(register));
        }
        match place {
            Place::Member { member, fallback: None, .. } => {
                member.register().map(Operand::Register)
            }
            Place::Parameter(index) => Some(Operand::Register(FIRST_ARGUMENT + index)),
            Place::Assumed(value) => Some(Operand::Constant(value)),
            _ => None,
        }
    }

    pub fn read(
        &mut self,
        mut place: Place<'a, 'gc>,
        span: Span<'gc>,
        dst: Reg,
    ) -> Result<'gc, ()> {
        let end = self.asm.label();
        while let Place::Member { member, fallback: Some(&fallback), .. } = place
            && let Some(src) = member.register()
        {
            let undefined = self.asm.label();
            self.jump_if_word(src, Value::UNBOUND, true, undefined);
            self.asm.copy(dst, src);
            self.asm.jump(end);
            self.asm.place(undefined);
            place = fallback;
        }
        self.asm.locate(span);
        match (place, self.ready_place(place)) {
            (_, Some(operand)) => self.deliver(operand, Dest::Register(dst)),
            (Place::Local(var), _) => self.read_local(var, span, dst),
            (Place::Global(global), _) => {
                let global = self.asm.keep(global);
                self.asm.emit(Op::GetGlobal { dst, global });
            }
            (Place::Member { member, .. }, _) => {
                let (from, slot) = (member.scope.register.get(), member.slot.get());
                self.asm.emit(Op::GetSlot { hops: 0, dst, from, slot });
            }
            (Place::Slot { hops, slot }, _) => {
                self.asm.emit(Op::GetSlot { hops, dst, from: CALLEE, slot })
            }
            (Place::Named { context, name }, _) => {
                self.asm.emit(Op::GetNamed { dst, context: self.context(context) });
                self.asm.data(name);
            }
            (Place::Field { table, keys: [steps @ .., key] }, _) => {
                let table = self.follow(table, steps, span)?;
                self.asm.emit(Op::GetField { dst, table, hint: 0 });
                self.asm.data(*key);
            }
            _ => unreachable!("a path has a key, and other places are ready"),
        }
        self.asm.place(end);
        Ok(())
    }

    /// A register with the table that `keys` lead to.
    fn follow(
        &mut self,
        table: Expr<'a, 'gc>,
        keys: &[Symbol<'gc>],
        span: Span<'gc>,
    ) -> Result<'gc, Reg> {
        let mut table = self.evaluate(table)?;
        self.asm.locate(span);
        if !keys.is_empty() {
            let dst = self.asm.allocate();
            for &key in keys {
                self.asm.emit(Op::GetField { dst, table, hint: 0 });
                self.asm.data(key);
                table = dst;
            }
        }
        Ok(table)
    }

    pub fn write(
        &mut self,
        place: Place<'a, 'gc>,
        define: bool,
        value: Expr<'a, 'gc>,
        at: At<'a, 'gc>,
        dest: Dest,
    ) -> Result<'gc, ()> {
        let src = match self.ready_place(place) {
            Some(Operand::Register(register)) => {
                self.expr(value, Dest::Register(register))?;
                self.asm.hold(register);
                if self.mirror_of(place).is_some() {
                    self.store(place, define, register, at)?;
                }
                register
            }
            _ => {
                let src = self.evaluate(value)?;
                self.store(place, define, src, at)?;
                src
            }
        };
        self.deliver(Operand::Register(src), dest);
        Ok(())
    }

    pub fn store(
        &mut self,
        mut place: Place<'a, 'gc>,
        define: bool,
        src: Reg,
        at: At<'a, 'gc>,
    ) -> Result<'gc, ()> {
        let end = self.asm.label();
        while let Place::Member { member, fallback, .. } = place
            && let Some(register) = member.register()
        {
            let Some(&fallback) = fallback else {
                self.asm.copy(register, src);
                self.asm.place(end);
                return Ok(());
            };
            let undefined = self.asm.label();
            self.jump_if_word(register, Value::UNBOUND, true, undefined);
            self.asm.copy(register, src);
            self.asm.jump(end);
            self.asm.place(undefined);
            place = fallback;
        }
        self.asm.locate(at.span);
        let slot_op = |in_turn, hops, from, slot| match define {
            true => Op::DefineSlot { in_turn, hops, src, from, slot },
            false => Op::SetSlot { hops, src, from, slot },
        };
        match place {
            Place::Global(global) => {
                let global = self.asm.keep(global);
                self.asm.emit(Op::SetGlobal { define, src, global });
            }
            Place::Member { member, in_turn, .. } => {
                self.asm.emit(slot_op(in_turn, 0, member.scope.register.get(), member.slot.get()));
            }
            Place::Slot { hops, slot } => self.asm.emit(slot_op(false, hops, CALLEE, slot)),
            Place::Named { context, name } => {
                self.asm.emit(Op::SetNamed { define, src, context: self.context(context) });
                self.asm.data(name);
            }
            Place::Field { table, keys } if define && keys.len() > 1 => {
                let table = self.follow(table, &[], at.span)?;
                let keys: Vec<Value> = keys.iter().map(|&key| key.into()).collect();
                self.asm.emit(Op::DefinePath { src, table });
                self.asm.data(self.cx.list(&keys));
            }
            Place::Field { table, keys: [steps @ .., key] } => {
                let table = self.follow(table, steps, at.span)?;
                self.asm.emit(Op::SetField { define, src, table, hint: 0 });
                self.asm.data(*key);
            }
            _ => unreachable!("the front ends write to no other place"),
        }
        self.site(self.asm.top(), at, false);
        self.asm.place(end);
        Ok(())
    }
}
