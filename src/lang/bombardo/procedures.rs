//! The forms that make procedures or contexts, and compiling a unit when it is first called.

use bumpalo::Bump;
use rustc_hash::FxHashSet;

use super::lower::{Lowering, malformed, split_path};
use super::resolve::Findings;
use super::snapshot::{as_form, item_span, make_form, to_data};
use super::special::Special;
use crate::builtins::bombardo::{attempt, finish_each, finish_fold, start_each, start_fold};
use crate::compile::bombardo_unit;
use crate::compile::ir::{At, Expr, Level, Node, Place, Traversal};
use crate::gc::{Ctx, Language, Ref, Result, Span, Symbol, Value};
use crate::runtime::{Compile, Flags, Form, PendingKind, Unit};

/// How deep in the body of a `try` a `define` is looked for. One that is missed is only slower.
const TRY_DEFINITION_DEPTH: usize = 6;

/// A unit that evaluates `code` in whichever context of `outer` its closure is given.
pub fn fragment<'gc>(code: Value<'gc>, outer: Value<'gc>, span: Span<'gc>) -> Unit<'gc> {
    let mut unit = Unit::new(Language::Bombardo, span);
    (unit.is_fragment, unit.compile, unit.source, unit.outer) =
        (true, Some(compile as Compile), code, outer);
    unit
}

/// The unit of a form whose body starts at `first`, or else the parameter that is no name.
pub fn procedure_unit<'gc>(
    cx: Ctx<'gc>,
    form: Form<'gc>,
    first: usize,
    flags: Flags,
    outer: Value<'gc>,
) -> Result<'gc, std::result::Result<Unit<'gc>, Value<'gc>>> {
    let list = form.items()[first - 1].get();
    let (names, has_rest) = match parameters(list) {
        Ok(parameters) => parameters,
        Err(wrong) => return Ok(Err(wrong)),
    };
    let mut unit = fragment(cx.cons(form.into(), Value::index(first)), outer, form.span);
    (unit.is_fragment, unit.flags, unit.parameters) = (false, flags, to_data(cx, list)?);
    (unit.required, unit.has_rest) = (names.len() as u32 - u32::from(has_rest), has_rest);
    Ok(Ok(unit))
}

/// The `lambda` form of a unit that is no fragment, and the index at which its body starts.
pub fn body_of<'gc>(unit: &Unit<'gc>) -> Option<(Form<'gc>, usize)> {
    let source = unit
        .source
        .as_pair()
        .filter(|_| !unit.is_fragment && unit.language == Language::Bombardo)?;
    as_form(source.car()).zip(source.cdr().as_index())
}

/// The names of a parameter list as a program wrote it, and whether the last takes the rest.
pub fn parameters(list: Value<'_>) -> std::result::Result<(Vec<Symbol<'_>>, bool), Value<'_>> {
    let form = as_form(list);
    let rest = Some(form.map_or(list, |form| form.tail)).filter(|rest| !rest.ends_list());
    let names = form
        .iter()
        .flat_map(|form| form.values())
        .chain(rest)
        .map(|name| name.as_symbol().ok_or(name));
    Ok((names.collect::<std::result::Result<_, _>>()?, rest.is_some()))
}

fn compile<'gc>(cx: Ctx<'gc>, unit: Ref<'gc, Unit<'gc>>) -> Result<'gc, ()> {
    unit.compilations.update(|count| count.saturating_add(1));
    let mut findings = Findings::default();
    loop {
        let bump = Bump::with_capacity(2048);
        let mut lowering = Lowering::new(cx, &bump, unit, findings);
        let (body, entry) = match body_of(&unit) {
            Some((form, first)) => lowering.body(form, first)?,
            None => (lowering.lower(unit.source, unit.span)?, At::default()),
        };
        findings = lowering.names.findings;
        if std::mem::take(&mut findings.must_repeat) {
            continue;
        }
        if let Node::Enter { scope, .. } = body {
            unit.scope.set(cx, Some(scope.scope));
        }
        findings.assumptions.watch(cx, bombardo_unit(cx, body, entry, unit)?);
        return Ok(());
    }
}

impl<'a, 'gc> Lowering<'a, 'gc> {
    /// The items of `form` from `first` on, in a new context of the parameters just before them.
    /// Also gives what is left to do at their start.
    fn body(&mut self, form: Form<'gc>, first: usize) -> Result<'gc, (Expr<'a, 'gc>, At<'a, 'gc>)> {
        let (mut names, _) = parameters(form.items()[first - 1].get()).unwrap_or_default();
        // Of two parameters with one name, the later counts.
        let mut seen = FxHashSet::default();
        let has_several = names.len() > 1;
        let numbered = names.iter_mut().enumerate().rev();
        for (index, name) in numbered.filter(|(_, name)| has_several && !seen.insert(**name)) {
            *name = self.cx.symbol(&format!("{} {index}", name.name()));
        }
        let scope = self.names.open(form, &names);
        let lowered = self.under(Level::Local(scope), |this| {
            let (index, head) = (first as u32 - 1, Special::Block.value());
            let entry = At {
                span: form.span,
                pending: this.level(Level::Form { kind: PendingKind::Drop, form, index, head }),
            };
            this.sequence(form, first).map(|body| (this.node(Node::Enter { scope, body }), entry))
        });
        self.names.close();
        lowered
    }

    /// `((lambda [] …))`, which needs no procedure.
    pub fn immediate_call(&mut self, call: Form<'gc>) -> Result<'gc, Option<Expr<'a, 'gc>>> {
        let ([head], true) = (call.items(), call.tail.is_null()) else { return Ok(None) };
        let Some(form) = as_form(head.get()).filter(|form| form.tail.is_null()) else {
            return Ok(None);
        };
        let [maker, parameters, ..] = form.items() else { return Ok(None) };
        if !parameters.get().ends_list() || self.meaning(maker.get()) != Some(Special::Lambda) {
            return Ok(None);
        }
        Ok(Some(self.body(form, 2)?.0))
    }

    /// A call of `each` or `fold`, whose `operands` have been lowered but for the last. If that is
    /// a `lambda`, gives a loop, which needs no procedure.
    pub fn traversal(
        &mut self,
        call: Form<'gc>,
        operands: &[Expr<'a, 'gc>],
    ) -> Result<'gc, Option<Expr<'a, 'gc>>> {
        let index = operands.len() + 1;
        let Some(form) = as_form(call.items()[index].get()).filter(|form| form.tail.is_null())
        else {
            return Ok(None);
        };
        let [maker, list, ..] = form.items() else { return Ok(None) };
        let fits =
            matches!(parameters(list.get()), Ok((names, false)) if names.len() == operands.len());
        if !fits || self.meaning(maker.get()) != Some(Special::Lambda) {
            return Ok(None);
        }
        let initial = operands.get(1).copied();
        let (start, finish) = if initial.is_some() {
            (&start_fold, &finish_fold)
        } else {
            (&start_each, &finish_each)
        };
        let level =
            |kind| Level::Form { kind, form: call, index: index as u32, head: finish.value() };
        let turn = At { span: call.span, pending: self.level(level(PendingKind::Turn)) };
        let (entered, _) = self.under(level(PendingKind::Element), |this| {
            this.perhaps(true, |this| this.body(form, 2))
        })?;
        let Node::Enter { scope, body } = *entered else { unreachable!("a body has a context") };
        let traversal = Traversal { list: operands[0], initial, start, scope, body, turn };
        Ok(Some(self.node(Node::Traverse(self.bump.alloc(traversal)))))
    }

    /// The special form that a head is sure to be.
    fn meaning(&mut self, head: Value<'gc>) -> Option<Special> {
        let Some(name) = head.as_symbol().filter(|&name| split_path(self.cx, name).is_none())
        else {
            return Special::of(head);
        };
        let Place::Assumed(value) = self.names.read(name) else { return None };
        Special::of(value)
    }

    pub fn procedure(&mut self, special: Special, form: Form<'gc>) -> Result<'gc, Expr<'a, 'gc>> {
        let (flags, first) = match special {
            Special::Lambda => (Flags::LAMBDA, 2),
            Special::Macros => (Flags::MACRO, 2),
            _ => {
                let given = form.items()[1].get();
                let flags: Vec<_> = as_form(given)
                    .iter()
                    .flat_map(|flags| flags.values())
                    .map(Value::as_bool)
                    .collect();
                let [Some(evaluates_arguments), Some(evaluates_result)] = *flags else {
                    return self.fail(
                        malformed(special, "a list of two booleans", given),
                        item_span(form, 1),
                    );
                };
                (Flags { evaluates_arguments, evaluates_result }, 3)
            }
        };
        match procedure_unit(self.cx, form, first, flags, self.names.scope())? {
            Ok(unit) => Ok(self.closure(unit)),
            Err(wrong) => self.fail(
                malformed(special, "a name for a parameter", wrong),
                item_span(form, first - 1),
            ),
        }
    }

    fn closure(&mut self, mut unit: Unit<'gc>) -> Expr<'a, 'gc> {
        unit.local_macros = self.names.local_macros;
        self.names.expose();
        self.node(Node::Procedure { unit: self.cx.alloc(unit), context: self.names.surroundings() })
    }

    /// `try`, as a call with a procedure for each of its parts.
    pub fn attempt(&mut self, form: Form<'gc>) -> Result<'gc, Expr<'a, 'gc>> {
        let mut body: Vec<_> = form.values().skip(1).collect();
        let mut take_clause = |keyword: &str| {
            let is_named = |clause: &Form| {
                clause.items()[0].get().as_symbol().is_some_and(|name| name.name() == keyword)
            };
            as_form(*body.last()?).filter(is_named).inspect(|_| _ = body.pop())
        };
        let (cleanup, handler) = (take_clause("finally"), take_clause("catch"));
        let cleanup = cleanup.or_else(|| take_clause("finally"));

        let body = self.thunk(body, form.span);
        let handler =
            match handler.map(|clause| (clause, clause.values().nth(1).unwrap_or_default())) {
                None => self.null(),
                Some((clause, name)) if name.as_symbol().is_none() => {
                    return self
                        .fail(malformed(Special::Try, "a name after `catch`", name), clause.span);
                }
                Some((clause, name)) => {
                    let start =
                        [Special::Lambda.value(), make_form(self.cx, &[name], clause.span).into()];
                    let items: Vec<_> = start.into_iter().chain(clause.values().skip(2)).collect();
                    self.procedure(Special::Lambda, make_form(self.cx, &items, clause.span))?
                }
            };
        let cleanup = match cleanup {
            Some(clause) => self.thunk(clause.values().skip(1).collect(), clause.span),
            None => self.null(),
        };
        let (callee, arguments) =
            (self.node(Node::Const(attempt.value())), self.bump.alloc([body, handler, cleanup]));
        Ok(self.node(Node::Call { callee, arguments, at: self.at(form.span) }))
    }

    /// A procedure that evaluates the forms in the present context.
    fn thunk(&mut self, mut forms: Vec<Value<'gc>>, span: Span<'gc>) -> Expr<'a, 'gc> {
        forms.insert(0, Special::Block.value());
        let block = make_form(self.cx, &forms, span);
        self.perhaps(true, |this| this.reserve_definitions(block, TRY_DEFINITION_DEPTH));
        self.closure(fragment(block.into(), self.names.scope(), span))
    }

    /// Gives slots to the names that `form` looks as if it defines.
    fn reserve_definitions(&mut self, form: Form<'gc>, depth: usize) {
        let mut items = form.values();
        match (
            items.next().and_then(Value::as_symbol).map(Symbol::name),
            items.next().and_then(Value::as_symbol),
        ) {
            (Some("lambda" | "macros" | "macro" | "syntax" | "catch"), _) => return,
            (Some("define"), Some(name)) if split_path(self.cx, name).is_none() => {
                _ = self.names.define(name)
            }
            _ => {}
        }
        for inner in form.values().filter_map(as_form).filter(|_| depth > 0) {
            self.reserve_definitions(inner, depth - 1);
        }
    }
}
