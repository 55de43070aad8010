//! Works out a macro's expansion while its call is compiled, where no program could tell.
//!
//! This is constant folding carried a long way: a bounded evaluation of the macro's source that
//! knows only operations without effects, and gives up at anything else. Success is the proof that
//! the macro depends on nothing but its operands, and on the globals and quoted lists that it read,
//! which are then watched. The call's forms are opened into lists only as far as the macro looks,
//! so they keep their places and nested macros cost linear time.

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::assumptions::Assumptions;
use super::lower::split_path;
use super::procedures::{body_of, parameters};
use super::snapshot::{Provenance, as_form, dotted_form, snapshot};
use super::special::Special;
use crate::compile::cxr_path;
use crate::gc::{
    Body, Builtin, Ctx, Error, Halt, Language, List, Pair, Ref, Result, Span, Str, Symbol, Tag,
    Traits, Value,
};
use crate::runtime::{AnyTable, Flags, Form, Namespace, Unit, descend};

const STEPS: usize = 50_000;
const BYTES: usize = 1 << 20;

pub struct Expansion<'gc> {
    pub code: Value<'gc>,
    /// The names that were looked up at top level on the way.
    pub globals: Vec<Symbol<'gc>>,
}

/// The expansion of the call `form` of the macro `callee`, if that can be known now.
pub fn expand<'gc>(
    cx: Ctx<'gc>,
    callee: Value<'gc>,
    form: Form<'gc>,
    assumptions: &mut Assumptions<'gc>,
) -> Result<'gc, Option<Expansion<'gc>>> {
    let (frames, lambdas, given, opened, spans, globals) = Default::default();
    let fresh = FxHashSet::with_capacity_and_hasher(28, Default::default());
    let mut folder = Folder {
        cx,
        assumptions,
        steps: 0,
        most_bytes: cx.bytes() + BYTES,
        frames,
        lambdas,
        fresh,
        given,
        opened,
        spans,
        globals,
    };
    let operands = folder.items(form).split_off(1);
    let result = require(form.tail.is_null()).and_then(|()| folder.enter(callee, &operands));
    match result.and_then(|result| snapshot(cx, result, form.span, &mut folder)) {
        Err(error) if error.as_halt().is_some_and(|halt| halt != Halt::Memory) => Err(error),
        code => Ok(code.ok().map(|code| Expansion { code, globals: folder.globals })),
    }
}

/// Any error means the same: the macro has to be run.
fn give_up<'gc>() -> Error<'gc> {
    Error::new(Tag::Syntax, "")
}

fn require<'gc>(condition: bool) -> Result<'gc, ()> {
    if condition { Ok(()) } else { Err(give_up()) }
}

#[derive(Clone, Copy)]
enum Context<'gc> {
    Module(Ref<'gc, Namespace<'gc>>),
    Frame(usize),
}

struct Frame<'gc> {
    variables: Vec<(Symbol<'gc>, Value<'gc>)>,
    parent: Context<'gc>,
}

struct Folder<'f, 'gc> {
    cx: Ctx<'gc>,
    assumptions: &'f mut Assumptions<'gc>,
    steps: usize,
    /// The size of the heap at which to give up.
    most_bytes: usize,
    frames: Vec<Frame<'gc>>,
    /// The procedures that the macro has made. Placeholders stand for them.
    lambdas: Vec<(Form<'gc>, Context<'gc>)>,
    /// The pairs and strings that a real run would have made anew.
    fresh: FxHashSet<Value<'gc>>,
    /// The forms that the macro has been handed so far.
    given: FxHashSet<Form<'gc>>,
    opened: FxHashMap<Form<'gc>, Value<'gc>>,
    spans: FxHashMap<Value<'gc>, Span<'gc>>,
    globals: Vec<Symbol<'gc>>,
}

impl<'gc> Provenance<'gc> for Folder<'_, 'gc> {
    fn list_span(&self, first: Value<'gc>) -> Span<'gc> {
        self.spans.get(&first).copied().unwrap_or_default()
    }

    fn element_span(&mut self, pair: Pair<'gc>) -> Span<'gc> {
        self.read(pair);
        Span::default()
    }

    fn admit(&mut self, value: Value<'gc>, is_quoted: bool) -> Result<'gc> {
        self.step()?;
        let form = as_form(value);
        let is_new_data = (is_quoted || !value.is_pair()) && self.fresh.contains(&value)
            || is_quoted && form.is_some();
        require(!is_new_data && value.as_placeholder().is_none())?;
        Ok(form.and_then(|form| self.opened.get(&form).copied()).unwrap_or(value))
    }
}

impl<'gc> Folder<'_, 'gc> {
    fn step(&mut self) -> Result<'gc, ()> {
        self.steps += 1;
        self.cx.work(1)?;
        require(self.steps < STEPS && self.cx.bytes() < self.most_bytes)
    }

    fn read(&mut self, pair: Pair<'gc>) -> Pair<'gc> {
        if !self.fresh.contains(&pair.value()) {
            self.assumptions.template_pairs.push(pair.value());
        }
        pair
    }

    fn list(&mut self, items: &[Value<'gc>], tail: Value<'gc>) -> Value<'gc> {
        items.iter().rev().fold(tail, |rest, &item| {
            let pair = self.cx.cons(item, rest);
            self.fresh.insert(pair);
            pair
        })
    }

    /// A form that occurs twice stands for two separate lists, so the second time it is a copy.
    fn items(&mut self, form: Form<'gc>) -> Vec<Value<'gc>> {
        let distinct = |item| match as_form(item) {
            Some(inner) if !self.given.insert(inner) => {
                let items: Vec<_> = inner.values().collect();
                dotted_form(self.cx, &items, inner.tail, inner.span, inner.ranges.clone()).into()
            }
            _ => item,
        };
        form.values().map(distinct).collect()
    }

    /// A form as the list that the macro would have been given. Other values are as they are.
    fn open(&mut self, value: Value<'gc>) -> Value<'gc> {
        let Some(form) = as_form(value) else { return value };
        self.opened.get(&form).copied().unwrap_or_else(|| {
            let items = self.items(form);
            let list = self.list(&items, form.tail);
            self.opened.insert(form, list);
            self.spans.insert(list, form.span);
            list
        })
    }

    /// Notes the spine of a list as read, and gives its pairs.
    fn spine(&mut self, list: Value<'gc>) -> Result<'gc, Vec<Pair<'gc>>> {
        let pairs = std::iter::successors(list.as_pair(), |pair| pair.cdr().as_pair());
        pairs.map(|pair| self.step().map(|()| self.read(pair))).collect()
    }

    /// Makes all of `value` fit for a built-in to look at.
    fn reveal(&mut self, value: Value<'gc>) -> Result<'gc> {
        let value = self.open(value);
        require(value.as_placeholder().is_none() && AnyTable::of(value).is_none())?;
        for pair in self.spine(value)? {
            let item = descend(0, || self.reveal(pair.car()))?;
            pair.set_car(self.cx, item);
            require(pair.cdr().is_pair() || self.reveal(pair.cdr())? == pair.cdr())?;
        }
        Ok(value)
    }

    fn variable(
        &mut self,
        mut context: Context<'gc>,
        name: Symbol<'gc>,
    ) -> std::result::Result<&mut Value<'gc>, Ref<'gc, Namespace<'gc>>> {
        loop {
            let index = match context {
                Context::Module(namespace) => return Err(namespace),
                Context::Frame(index) => index,
            };
            if let Some(position) =
                self.frames[index].variables.iter().rposition(|variable| variable.0 == name)
            {
                return Ok(&mut self.frames[index].variables[position].1);
            }
            context = self.frames[index].parent;
        }
    }

    fn plain_name(&self, code: Value<'gc>) -> Result<'gc, Symbol<'gc>> {
        code.as_symbol().filter(|&name| split_path(self.cx, name).is_none()).ok_or_else(give_up)
    }

    fn evaluate(&mut self, code: Value<'gc>, context: Context<'gc>) -> Result<'gc> {
        self.step()?;
        if let Some(form) = as_form(code) {
            return descend(0, || self.form(form, context));
        }
        if code.as_symbol().is_none() {
            return require(!code.is_pair()).map(|()| code);
        }
        let name = self.plain_name(code)?;
        match self.variable(context, name) {
            Ok(value) => Ok(*value),
            Err(namespace) => {
                self.globals.push(name);
                self.assumptions.constant(self.cx, namespace, name, |_| true).ok_or_else(give_up)
            }
        }
    }

    fn sequence(&mut self, form: Form<'gc>, first: usize, context: Context<'gc>) -> Result<'gc> {
        form.values().skip(first).try_fold(Value::NULL, |_, code| self.evaluate(code, context))
    }

    fn test(&mut self, code: Value<'gc>, context: Context<'gc>) -> Result<'gc, bool> {
        self.evaluate(code, context)?.as_bool().ok_or_else(give_up)
    }

    fn form(&mut self, form: Form<'gc>, context: Context<'gc>) -> Result<'gc> {
        require(form.tail.is_null())?;
        let callee = self.evaluate(form.items()[0].get(), context)?;
        let operands: SmallVec<[_; 8]> = form.values().skip(1).collect();
        let Some(special) = Special::of(callee) else {
            let arguments: Result<SmallVec<[_; 8]>> =
                operands.iter().map(|&code| self.evaluate(code, context)).collect();
            return self.call(callee, &arguments?);
        };
        match (special, &*operands) {
            (Special::Quote, &[datum, ..]) => require(as_form(datum).is_none()).map(|()| datum),
            (Special::Nope, _) => Ok(Value::NULL),
            (Special::Block, _) => self.sequence(form, 1, context),
            (Special::If, &[test, then, ref otherwise @ ..]) => {
                let chosen = if self.test(test, context)? {
                    then
                } else {
                    otherwise.first().copied().unwrap_or_default()
                };
                self.evaluate(chosen, context)
            }
            (Special::Cond, clauses) => {
                for &clause in clauses {
                    let clause = as_form(clause)
                        .filter(|clause| clause.tail.is_null())
                        .ok_or_else(give_up)?;
                    if self.test(clause.items()[0].get(), context)? {
                        return self.sequence(clause, 1, context);
                    }
                }
                Ok(Value::NULL)
            }
            (Special::While | Special::Until, &[test, ..]) => {
                while self.evaluate(test, context)? == Value::bool(special == Special::While) {
                    self.sequence(form, 2, context)?;
                }
                Ok(Value::NULL)
            }
            (Special::And | Special::Or, &[ref tests @ .., last]) => {
                for &test in tests {
                    if self.test(test, context)? == (special == Special::Or) {
                        return Ok(Value::bool(special == Special::Or));
                    }
                }
                self.evaluate(last, context)
            }
            (Special::Define | Special::Set, &[name, value, ..]) => {
                let (name, value) = (self.plain_name(name)?, self.evaluate(value, context)?);
                match (special, context) {
                    (Special::Define, Context::Frame(index)) => {
                        // A real `define` would name an anonymous procedure.
                        require(value.as_closure().is_none_or(|closure| closure.name().is_some()))?;
                        self.frames[index].variables.retain(|variable| variable.0 != name);
                        self.frames[index].variables.push((name, value));
                    }
                    _ => *self.variable(context, name).map_err(|_| give_up())? = value,
                }
                Ok(value)
            }
            (Special::Lambda, [_, ..]) => {
                parameters(operands[0]).map_err(|_| give_up())?;
                self.lambdas.push((form, context));
                Ok(Value::placeholder(self.lambdas.len() - 1))
            }
            _ => Err(give_up()),
        }
    }

    /// Runs the body of a procedure, whatever its flags.
    fn enter(&mut self, callee: Value<'gc>, arguments: &[Value<'gc>]) -> Result<'gc> {
        let ((form, first), parent) = match (callee.as_placeholder(), callee.as_closure()) {
            (Some(index), _) => ((self.lambdas[index].0, 2), self.lambdas[index].1),
            (_, Some(closure)) => {
                match (body_of(&Unit::of(closure)), closure.context().and_then(AnyTable::of)) {
                    (Some(body), Some(AnyTable::Namespace(namespace))) => {
                        (body, Context::Module(namespace))
                    }
                    _ => return Err(give_up()),
                }
            }
            _ => return Err(give_up()),
        };
        let (names, has_rest) = parameters(form.items()[first - 1].get()).map_err(|_| give_up())?;
        let mut variables: Vec<_> = names
            .into_iter()
            .zip(arguments.iter().copied().chain(std::iter::repeat(Value::NULL)))
            .collect();
        if has_rest {
            let last = variables.len() - 1;
            variables[last].1 = self.list(arguments.get(last..).unwrap_or_default(), Value::NULL);
        }
        self.frames.push(Frame { variables, parent });
        self.sequence(form, first, Context::Frame(self.frames.len() - 1))
    }

    fn call(&mut self, callee: Value<'gc>, arguments: &[Value<'gc>]) -> Result<'gc> {
        self.step()?;
        if let Some(builtin) = callee.as_builtin() {
            require(builtin.language == Language::Bombardo)?;
            return descend(0, || self.builtin(builtin, arguments));
        }
        require(
            callee.as_closure().is_none_or(|closure| Unit::of(closure).flags == Flags::LAMBDA),
        )?;
        self.enter(callee, arguments)
    }

    fn elements(&mut self, list: Value<'gc>) -> Result<'gc, Vec<Value<'gc>>> {
        let list = self.open(list);
        self.spine(list)?;
        List(list).to_vec(self.cx)
    }

    fn builtin(&mut self, builtin: &'static Builtin, arguments: &[Value<'gc>]) -> Result<'gc> {
        let is_callable = |value: Value| value.is_procedure() || value.as_placeholder().is_some();
        match (builtin.name(), arguments) {
            ("list", [_, ..]) => Ok(self.list(arguments, Value::NULL)),
            ("cons", &[first, rest]) => {
                let rest = self.open(rest);
                Ok(self.list(&[first], rest))
            }
            (name @ ("set-car!" | "set-cdr!"), &[pair, value]) => {
                let pair = self
                    .open(pair)
                    .as_pair()
                    .filter(|pair| self.fresh.contains(&pair.value()))
                    .ok_or_else(give_up)?;
                if name == "set-car!" {
                    pair.set_car(self.cx, value)
                } else {
                    pair.set_cdr(self.cx, self.open(value))
                }
                Ok(value)
            }
            ("apply", &[callee, list]) => {
                self.elements(list).and_then(|arguments| self.call(callee, &arguments))
            }
            ("fold", &[list, first, callee]) if is_callable(callee) => {
                self.traverse(list, first, |this, so_far, item| this.call(callee, &[so_far, item]))
            }
            (name @ ("each" | "map" | "filter"), &[list, callee]) if is_callable(callee) => {
                let mut results = Vec::new();
                self.traverse(list, Value::NULL, |this, _, item| {
                    let result = this.call(callee, &[item])?;
                    match name {
                        "map" => results.push(result),
                        "filter" if result.as_bool().ok_or_else(give_up)? => results.push(item),
                        _ => {}
                    }
                    Ok(Value::NULL)
                })?;
                Ok(self.list(&results, Value::NULL))
            }
            (name, &[mut value]) if let Some(mut path) = cxr_path(name) => {
                while path > 1 {
                    let pair = self.open(value).as_pair().ok_or_else(give_up)?;
                    value =
                        if path & 1 == 1 { self.read(pair).car() } else { self.read(pair).cdr() };
                    path >>= 1;
                }
                Ok(value)
            }
            _ => self.native(builtin, arguments),
        }
    }

    /// Folds over a list, which the steps must leave alone.
    fn traverse(
        &mut self,
        list: Value<'gc>,
        first: Value<'gc>,
        mut step: impl FnMut(&mut Self, Value<'gc>, Value<'gc>) -> Result<'gc>,
    ) -> Result<'gc> {
        let items = self.elements(list)?;
        let result = items.iter().try_fold(first, |so_far, &item| step(self, so_far, item))?;
        require(self.elements(list)? == items).map(|()| result)
    }

    /// Calls the built-in itself, once it can see as much of its arguments as it looks at.
    fn native(&mut self, builtin: &'static Builtin, arguments: &[Value<'gc>]) -> Result<'gc> {
        let (Body::Plain(function), name) = (builtin.body, builtin.name()) else {
            return Err(give_up());
        };
        let mut arguments: Vec<_> = arguments.iter().map(|&argument| self.open(argument)).collect();
        require(arguments.iter().all(|argument| argument.as_placeholder().is_none()))?;
        let lists = arguments.iter().filter(|argument| argument.is_pair()).count();
        for argument in &mut arguments {
            match name {
                "null?" | "pair?" | "symbol?" | "string?" | "bool?" | "number?" | "proc?"
                | "same?" => {}
                "eq?" | "neq?" if lists < 2 => {}
                "append" | "reverse" | "length" | "last" | "get" | "list?" | "empty?" => {
                    _ = self.spine(*argument)?
                }
                _ if name == "contains?" || builtin.traits.has_any(Traits::PURE) => {
                    *argument = self.reveal(*argument)?
                }
                _ => return Err(give_up()),
            }
        }
        require(!arguments.is_empty() || matches!(name, "list" | "append"))?;
        let result = function(self.cx, &arguments)?;
        if matches!(name, "append" | "reverse") {
            self.fresh.extend(
                std::iter::successors(result.as_pair(), |pair| pair.cdr().as_pair())
                    .map(Value::from),
            );
        } else if result.is::<Str>() && name != "get" {
            self.fresh.insert(result);
        }
        Ok(result)
    }
}
