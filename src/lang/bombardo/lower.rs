//! From forms to the IR: names, calls, and the special forms that steer control.

use std::cell::Cell;

use bumpalo::Bump;
use rustc_hash::FxHashSet;
use smallvec::SmallVec;

use super::fold::Expansion;
use super::procedures::body_of;
use super::resolve::{Findings, Resolver};
use super::snapshot::{as_form, item_span, quoted, snapshot};
use super::special::Special;
use super::{fold, needs_caller};
use crate::builtins::bombardo::{each, fold, list_of, table_set, table_set_one};
use crate::compile::ir::{At, Expr, Level, Node, Pending, Place, Test};
use crate::gc::{Builtin, Ctx, Error, Language, Ref, Result, Span, Symbol, Tag, Traits, Value};
use crate::runtime::{Flags, Form, PendingKind, Unit, descend, reserve_for_pass};

/// How deep, and how often in one unit, the macro calls that macros make are expanded ahead of time.
/// The rest wait until they are reached, since they may go on for ever.
const MADE_CALL_DEPTH: usize = 32;
const MADE_CALLS: usize = 4096;
/// How much code may come of expansions that other macros have repeated.
const REPEATED_ITEMS: usize = 100_000;
/// A unit that keeps being retired stops expanding macros ahead of time.
const PATIENCE: u32 = 32;

pub struct Lowering<'a, 'gc> {
    pub cx: Ctx<'gc>,
    pub bump: &'a Bump,
    unit: Ref<'gc, Unit<'gc>>,
    pub names: Resolver<'a, 'gc>,
    pub pending: Option<&'a Pending<'a, 'gc>>,
    depth: usize,
    expanded: FxHashSet<Form<'gc>>,
    made_calls: usize,
    made_depth: usize,
    /// How many expansions are being lowered, and how many of those have been lowered before.
    expansion_depth: usize,
    repeat_depth: usize,
    repeated_items: usize,
}

/// The first name of a path such as `a.b.c`, and its keys.
pub fn split_path<'gc>(cx: Ctx<'gc>, name: Symbol<'gc>) -> Option<(Symbol<'gc>, Vec<Symbol<'gc>>)> {
    let (first, keys) = name.has_dot.then(|| name.name().split_once('.'))??;
    let is_path = name.name().split('.').all(|part| !part.is_empty());
    is_path.then(|| (cx.symbol(first), keys.split('.').map(|key| cx.symbol(key)).collect()))
}

pub fn malformed<'gc>(special: Special, expected: &'static str, given: Value<'gc>) -> Error<'gc> {
    let builtin = special.builtin();
    let error = Error::expected(expected, given).tagged(Tag::Syntax).within(builtin.name());
    error.hint(format!("usage: {}", builtin.usage(builtin.name())))
}

fn dotted<'gc>() -> Error<'gc> {
    Error::new(Tag::Syntax, "a call cannot end in a dot and a tail")
}

impl<'a, 'gc> Lowering<'a, 'gc> {
    pub fn new(
        cx: Ctx<'gc>,
        bump: &'a Bump,
        unit: Ref<'gc, Unit<'gc>>,
        findings: Findings<'gc>,
    ) -> Self {
        let names = Resolver::new(cx, bump, unit, findings);
        let expanded = FxHashSet::default();
        Lowering {
            cx,
            bump,
            unit,
            names,
            pending: None,
            depth: 0,
            expanded,
            made_calls: 0,
            made_depth: 0,
            expansion_depth: 0,
            repeat_depth: 0,
            repeated_items: 0,
        }
    }

    pub fn node(&self, node: Node<'a, 'gc>) -> Expr<'a, 'gc> {
        self.bump.alloc(node)
    }

    pub fn null(&self) -> Expr<'a, 'gc> {
        self.node(Node::Const(Value::NULL))
    }

    pub fn at(&self, span: Span<'gc>) -> At<'a, 'gc> {
        At { span, pending: self.pending }
    }

    pub fn level(&self, level: Level<'a, 'gc>) -> Option<&'a Pending<'a, 'gc>> {
        let scope = match level {
            Level::Local(scope) => Some(scope),
            Level::Form { .. } => self.pending.and_then(|outer| outer.scope),
        };
        Some(self.bump.alloc(Pending {
            level,
            outer: self.pending,
            scope,
            recorded: Cell::new(None),
        }))
    }

    /// Code that raises `error` if it is reached.
    pub fn fail(&self, mut error: Error<'gc>, span: Span<'gc>) -> Result<'gc, Expr<'a, 'gc>> {
        error.0.value = error.0.value.map(|value| quoted(self.cx, value)).transpose()?;
        let condition = self.cx.alloc(error.at(span).into_condition(self.cx, Language::Bombardo));
        Ok(self.node(Node::Fail(condition, span)))
    }

    pub fn lower(&mut self, code: Value<'gc>, span: Span<'gc>) -> Result<'gc, Expr<'a, 'gc>> {
        if let Some(form) = as_form(code) {
            self.cx.work(8)?;
            reserve_for_pass(self.cx, self.depth, self.bump.allocated_bytes())?;
            self.repeated_items += if self.repeat_depth > 0 { form.items().len() } else { 0 };
            self.depth += 1;
            let expr =
                descend(self.depth / 4, || self.form(form)).map_err(|error| error.at(form.span))?;
            self.depth -= 1;
            return Ok(expr);
        }
        if code.is_pair() {
            // What was taken for the operand of `quote` is code after all.
            return self.lower(snapshot(self.cx, code, span, &mut None)?, span);
        }
        let node = match (code.as_symbol(), code.as_placeholder()) {
            (Some(name), _) => match self.place(name, span, Resolver::read) {
                Place::Assumed(value) => Node::Const(value),
                place => Node::Read(place, span),
            },
            (_, Some(index)) => Node::Read(Place::Parameter(index as u32), span),
            _ => Node::Const(code),
        };
        Ok(self.node(node))
    }

    /// The place that a path names, or else what `variable` makes of a plain name.
    fn place(
        &mut self,
        name: Symbol<'gc>,
        span: Span<'gc>,
        variable: fn(&mut Resolver<'a, 'gc>, Symbol<'gc>) -> Place<'a, 'gc>,
    ) -> Place<'a, 'gc> {
        let Some((first, keys)) = split_path(self.cx, name) else {
            return variable(&mut self.names, name);
        };
        let table = Node::Read(self.names.read(first), span);
        Place::Field { table: self.node(table), keys: self.bump.alloc_slice_copy(&keys) }
    }

    /// Lowers an item whose value is that of the whole form.
    fn last_item(&mut self, form: Form<'gc>, index: usize) -> Result<'gc, Expr<'a, 'gc>> {
        match form.items().get(index) {
            Some(item) => self.lower(item.get(), item_span(form, index)),
            None => Ok(self.null()),
        }
    }

    /// Lowers an item after which the form goes on.
    fn item(
        &mut self,
        form: Form<'gc>,
        index: usize,
        kind: PendingKind,
        head: Value<'gc>,
    ) -> Result<'gc, Expr<'a, 'gc>> {
        self.under(Level::Form { kind, form, index: index as u32, head }, |this| {
            this.last_item(form, index)
        })
    }

    pub fn under<T>(&mut self, level: Level<'a, 'gc>, lower: impl FnOnce(&mut Self) -> T) -> T {
        let outer = self.pending;
        self.pending = self.level(level);
        let lowered = lower(self);
        self.pending = outer;
        lowered
    }

    /// Lowers a part that may not run.
    pub fn perhaps<T>(&mut self, is_loop: bool, lower: impl FnOnce(&mut Self) -> T) -> T {
        let branch = self.names.branch(is_loop);
        let lowered = lower(self);
        self.names.rejoin(branch);
        lowered
    }

    fn items(
        &mut self,
        form: Form<'gc>,
        indices: std::ops::Range<usize>,
        kind: PendingKind,
        head: Value<'gc>,
    ) -> Result<'gc, SmallVec<[Expr<'a, 'gc>; 4]>> {
        indices.map(|index| self.item(form, index, kind, head)).collect()
    }

    /// The items from `first` on, as in `block`.
    pub fn sequence(&mut self, form: Form<'gc>, first: usize) -> Result<'gc, Expr<'a, 'gc>> {
        let last = (form.items().len() - 1).max(first);
        let mut exprs = self.items(form, first..last, PendingKind::Drop, Special::Block.value())?;
        exprs.push(self.last_item(form, last)?);
        Ok(if let [only] = *exprs {
            only
        } else {
            self.node(Node::Seq(self.bump.alloc_slice_copy(&exprs)))
        })
    }

    fn form(&mut self, form: Form<'gc>) -> Result<'gc, Expr<'a, 'gc>> {
        if let Some(inlined) = self.immediate_call(form)? {
            return Ok(inlined);
        }
        let callee = self.item(form, 0, PendingKind::Operand, Value::UNBOUND)?;
        let at = self.at(form.span);
        let head = match *callee {
            Node::Const(head) if head.is_procedure() => head,
            _ => {
                if let Some(local) = self.names.local_macro(form.items()[0].get(), callee)
                    && let Some(expansion) = self.expansion(local, form, true)?
                {
                    return Ok(expansion);
                }
                let arguments = self.perhaps(false, |this| this.arguments(form, Value::UNBOUND))?;
                return Ok(self.node(Node::Apply { callee, arguments, form, at }));
            }
        };
        if let Some(special) = Special::of(head) {
            return self.special(special, form);
        }
        let flags = head.as_closure().map(|closure| Unit::of(closure).flags);
        if flags == Some(Flags::MACRO)
            && let Some(expansion) = self.expansion(head, form, false)?
        {
            return Ok(expansion);
        }
        let is_syntax =
            head.as_builtin().is_some_and(|builtin| builtin.traits.has_any(Traits::SYNTAX));
        let evaluates = !is_syntax && flags.is_none_or(|flags| flags.evaluates_arguments);
        let last = form.items().len() - 1;
        let is_traversal = [(each.value(), 2), (fold.value(), 3)].contains(&(head, last));
        let arguments = if is_traversal && form.tail.is_null() {
            let mut operands = self.items(form, 1..last, PendingKind::Operand, head)?;
            if let Some(inlined) = self.traversal(form, &operands)? {
                return Ok(inlined);
            }
            operands.push(self.item(form, last, PendingKind::Operand, head)?);
            self.bump.alloc_slice_copy(&operands)
        } else if evaluates {
            self.arguments(form, head)?
        } else {
            &[]
        };
        if head == table_set.value()
            && let &[table, &Node::Call { callee: &Node::Const(maker), arguments: entry, .. }] =
                arguments
            && let (true, &[key, value]) = (maker == list_of.value(), entry)
        {
            let callee = self.node(Node::Const(table_set_one.value()));
            let arguments = self.bump.alloc([table, key, value]);
            return Ok(self.node(Node::Call { callee, arguments, at }));
        }
        let known = arguments.iter().filter_map(|argument| {
            if let Node::Const(value) = argument { Some(*value) } else { None }
        });
        if needs_caller(head, &known.collect::<SmallVec<[_; 4]>>()) {
            self.names.expose();
        }
        Ok(self.node(match evaluates {
            true => Node::Call { callee, arguments, at },
            false => Node::Apply { callee, arguments, form, at },
        }))
    }

    fn arguments(&mut self, form: Form<'gc>, head: Value<'gc>) -> Result<'gc, &'a [Expr<'a, 'gc>]> {
        let mut arguments = self.items(form, 1..form.items().len(), PendingKind::Operand, head)?;
        if !form.tail.is_null() {
            arguments.push(self.fail(dotted(), form.span)?);
        }
        Ok(self.bump.alloc_slice_copy(&arguments))
    }

    /// The code of a macro's expansion, if running the macro could only ever give that.
    fn expansion(
        &mut self,
        callee: Value<'gc>,
        form: Form<'gc>,
        is_local: bool,
    ) -> Result<'gc, Option<Expr<'a, 'gc>>> {
        let (is_made, is_repeat) = (form.ranges.is_empty(), !self.expanded.insert(form));
        self.made_calls += usize::from(is_made);
        if self.repeated_items > REPEATED_ITEMS
            || self.made_calls > MADE_CALLS
            || self.made_depth > MADE_CALL_DEPTH
            || self.unit.compilations.get() > PATIENCE
        {
            return Ok(None);
        }
        // Each pass makes a local macro anew, but must meet the same forms as the pass before it.
        let text = callee.as_closure().and_then(|closure| body_of(&Unit::of(closure)));
        let expander = text.filter(|_| is_local).map_or(callee, |text| text.0.into());
        let Findings { expansions, assumptions, .. } = &mut self.names.findings;
        let found = match expansions.remove(&(form, expander)) {
            Some(found) => found,
            None => fold::expand(self.cx, callee, form, assumptions)?,
        };
        // A local macro was run as if it had been made at top level.
        let expansion = found.as_ref().and_then(|Expansion { code, globals }| {
            (!is_local || globals.iter().all(|&name| self.names.is_global(name))).then_some(*code)
        });
        self.names.findings.expansions.insert((form, expander), found);
        let depths = (self.expansion_depth, self.made_depth, self.repeat_depth);
        self.expansion_depth += 1;
        self.made_depth += usize::from(is_made);
        self.repeat_depth += usize::from(is_repeat);
        let lowered = expansion.map(|expansion| self.lower(expansion, form.span)).transpose();
        (self.expansion_depth, self.made_depth, self.repeat_depth) = depths;
        lowered
    }

    fn special(&mut self, special: Special, form: Form<'gc>) -> Result<'gc, Expr<'a, 'gc>> {
        let (builtin, operands) = (special.builtin(), form.items().len() - 1);
        if operands < Builtin::arity(builtin.params, Language::Bombardo).0 {
            return self.fail(builtin.arity_error(operands).within(builtin.name()), form.span);
        }
        if !form.tail.is_null() && special != Special::Nope {
            return self.fail(dotted().within(builtin.name()), form.span);
        }
        match special {
            // An alias of `quote` got a list from a macro, which would have made it anew each time.
            Special::Quote
                if self.expansion_depth > 0 && as_form(form.items()[1].get()).is_some() =>
            {
                self.names.expose();
                let callee = self.node(Node::Const(special.value()));
                Ok(self.node(Node::Apply { callee, arguments: &[], form, at: self.at(form.span) }))
            }
            Special::Quote => Ok(self.node(Node::Const(quoted(self.cx, form.items()[1].get())?))),
            Special::Nope => Ok(self.null()),
            Special::Block => self.sequence(form, 1),
            Special::If => {
                let value = self.item(form, 1, PendingKind::Keep, special.value())?;
                let test = Test::Boolean { value, who: builtin, span: item_span(form, 1) };
                let then = self.perhaps(false, |this| this.last_item(form, 2))?;
                let otherwise = self.perhaps(false, |this| this.last_item(form, 3))?;
                Ok(self.node(Node::If { test, then, otherwise }))
            }
            Special::Cond => self.perhaps(false, |this| this.cond(form)),
            Special::While | Special::Until => {
                self.perhaps(true, |this| this.repeat(special, form))
            }
            Special::And | Special::Or => self.perhaps(false, |this| this.logic(special, form)),
            Special::Define | Special::Set => self.assignment(special, form),
            Special::Lambda | Special::Macros | Special::Syntax => self.procedure(special, form),
            Special::Try => self.attempt(form),
        }
    }

    fn cond(&mut self, form: Form<'gc>) -> Result<'gc, Expr<'a, 'gc>> {
        let (mut clauses, mut otherwise) = (Vec::new(), self.null());
        for (clause, index) in form.values().zip(0..).skip(1) {
            let Some(clause) = as_form(clause).filter(|clause| clause.tail.is_null()) else {
                let error = malformed(Special::Cond, "a clause of a test and forms", clause);
                otherwise = self.fail(error, item_span(form, index))?;
                break;
            };
            let level = Level::Form {
                kind: PendingKind::Clause,
                form,
                index: index as u32,
                head: Special::Cond.value(),
            };
            let value = self.under(level, |this| this.last_item(clause, 0))?;
            let test =
                Test::Boolean { value, who: Special::Cond.builtin(), span: item_span(clause, 0) };
            clauses.push((test, self.perhaps(false, |this| this.sequence(clause, 1))?));
        }
        Ok(clauses.into_iter().rev().fold(otherwise, |otherwise, (test, then)| {
            self.node(Node::If { test, then, otherwise })
        }))
    }

    fn repeat(&mut self, special: Special, form: Form<'gc>) -> Result<'gc, Expr<'a, 'gc>> {
        let head = special.value();
        let test = self.item(form, 1, PendingKind::LoopTest, head)?;
        let level = Level::Form { kind: PendingKind::LoopBody, form, index: 1, head };
        let turn = At { span: form.span, pending: self.level(level) };
        let body = self.items(form, 2..form.items().len(), PendingKind::LoopBody, head)?;
        let body = if body.is_empty() {
            self.null()
        } else {
            self.node(Node::Seq(self.bump.alloc_slice_copy(&body)))
        };
        Ok(self.node(Node::While { test, wanted: special == Special::While, body, turn }))
    }

    fn logic(&mut self, special: Special, form: Form<'gc>) -> Result<'gc, Expr<'a, 'gc>> {
        let (is_or, last) = (special == Special::Or, form.items().len() - 1);
        if last == 0 {
            return Ok(self.node(Node::Const(Value::bool(!is_or))));
        }
        let tests = self.items(form, 1..last, PendingKind::Drop, special.value())?;
        let (decided, last) =
            (self.node(Node::Const(Value::bool(is_or))), self.last_item(form, last)?);
        Ok(tests.iter().enumerate().rev().fold(last, |rest, (i, &value)| {
            let test =
                Test::Boolean { value, who: special.builtin(), span: item_span(form, i + 1) };
            let (then, otherwise) = if is_or { (decided, rest) } else { (rest, decided) };
            self.node(Node::If { test, then, otherwise })
        }))
    }

    fn assignment(&mut self, special: Special, form: Form<'gc>) -> Result<'gc, Expr<'a, 'gc>> {
        let (target, span, define) =
            (form.items()[1].get(), item_span(form, 1), special == Special::Define);
        let Some(name) = target.as_symbol() else {
            let error = malformed(special, "a name", target);
            let hint = "a procedure is defined as (define Name (lambda [parameters…] body…))";
            return self.fail(
                if define && as_form(target).is_some() { error.hint(hint) } else { error },
                span,
            );
        };
        let mut value = self.item(form, 2, PendingKind::Keep, special.value())?;
        let made = match *value {
            Node::Procedure { unit, .. } => Some(unit),
            _ => None,
        };
        match made {
            _ if !define => {}
            Some(unit) => unit.name.set(self.cx, name.into()),
            None => value = self.node(Node::Christen { value, name }),
        }
        let place =
            self.place(name, span, if define { Resolver::define } else { Resolver::assigned });
        if let (Some(unit), Place::Member { .. }, true) = (made, place, define) {
            self.names.note_procedure(unit);
        }
        Ok(self.node(Node::Write { place, define, value, at: self.at(form.span) }))
    }
}
