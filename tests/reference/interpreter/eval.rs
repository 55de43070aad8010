//! The rules of evaluation, in continuation-passing style. A continuation is a Rust closure that
//! changes nothing of its own, so it can be resumed any number of times.

use std::rc::Rc;

use super::Behaviour;
use super::data::{Context, Fault, ROOT, Result, Store, TYPE, Value};
use super::generators::Generator;
use super::primitives::PRIMITIVES;
use super::special::SPECIAL_FORMS;

const MAX_STEPS: usize = 250_000;

#[derive(Clone, Copy, Default, PartialEq)]
pub struct Continuation {
    code: usize,
    /// The innermost clause of a `try` that is in force.
    pub guard: Option<usize>,
    /// The generator that it is part of. The guards outside that belong to whoever resumed it.
    pub generator: Option<usize>,
}

#[derive(Clone, Copy)]
pub struct Guard {
    /// The variable of a `catch`. A `finally` has none.
    pub variable: Option<Value>,
    pub body: Value,
    pub context: Context,
    /// Where the guarded code's value goes, which also says what guards lie further out.
    pub after: Continuation,
}

pub enum Step {
    Eval(Value, Context, Continuation),
    Return(Value, Continuation),
    Raise(Fault, Continuation),
    Stop { failed: bool },
}

type Code = Rc<dyn Fn(&mut Machine, Value) -> Result<Step>>;

#[derive(Default)]
pub struct Machine {
    pub store: Store,
    pub output: String,
    pub guards: Vec<Guard>,
    pub generators: Vec<Generator>,
    code: Vec<Code>,
}

impl Machine {
    pub fn run(source: &str) -> Option<Behaviour> {
        let mut machine = Machine::default();
        let mut step = machine.start(source)?;
        for _ in 0..MAX_STEPS {
            let (next, k) = match step {
                Step::Eval(form, context, k) => (machine.eval(form, context, k), k),
                Step::Return(value, k) => (machine.code[k.code].clone()(&mut machine, value), k),
                Step::Raise(Fault::Unspecified, _) => return None,
                Step::Raise(Fault::Tagged(tag), k) => {
                    (Err(Fault::Raised(machine.store.symbol(tag))), k)
                }
                Step::Raise(Fault::Raised(tag), k) => (machine.raise(tag, k), k),
                Step::Stop { failed } => return Some(Behaviour { output: machine.output, failed }),
            };
            step = next.unwrap_or_else(|fault| Step::Raise(fault, k));
        }
        None
    }

    fn start(&mut self, source: &str) -> Option<Step> {
        self.store.table(None);
        let primitives = PRIMITIVES.iter().map(|&(name, _)| (name, Value::Primitive(name)));
        for (name, value) in
            SPECIAL_FORMS.map(|name| (name, Value::Special(name))).into_iter().chain(primitives)
        {
            let name = self.store.symbol(name);
            self.store.tables[ROOT].entries.push((name, value));
        }
        let module = self.store.table(Some(ROOT));
        let end = self.then(Continuation::default(), |_, _| Ok(Step::Stop { failed: false }));
        let program = self.store.read_all(source)?;
        Some(self.sequence(program, module, end))
    }

    /// A continuation that runs `code`, under the same guards as `k`.
    pub fn then(
        &mut self,
        k: Continuation,
        code: impl Fn(&mut Machine, Value) -> Result<Step> + 'static,
    ) -> Continuation {
        self.code.push(Rc::new(code));
        Continuation { code: self.code.len() - 1, ..k }
    }

    fn eval(&mut self, form: Value, context: Context, k: Continuation) -> Result<Step> {
        let Some((head, operands)) = self.store.split(form) else {
            let is_name = matches!(form, Value::Symbol(_));
            return Ok(Step::Return(
                if is_name { self.store.look_up(context, form)? } else { form },
                k,
            ));
        };
        self.store.items(operands).map_err(|_| Fault::Unspecified)?;
        let call =
            self.then(k, move |machine, procedure| machine.call(procedure, operands, context, k));
        Ok(Step::Eval(head, context, call))
    }

    fn call(
        &mut self,
        procedure: Value,
        operands: Value,
        context: Context,
        k: Continuation,
    ) -> Result<Step> {
        match procedure {
            Value::Special(name) => self.special(name, operands, context, k),
            Value::Closure(index) if !self.store.closures[index].evaluates_arguments => {
                let forms = self.store.items(operands)?.into_iter();
                let copies: Result<Vec<_>> =
                    forms.map(|form| self.store.snapshot(form, 0)).collect();
                self.apply(procedure, &copies?, context, k)
            }
            _ if procedure.is_procedure() => {
                self.evaluate_operands(procedure, Vec::new(), operands, context, k)
            }
            _ => Err(TYPE),
        }
    }

    fn evaluate_operands(
        &mut self,
        procedure: Value,
        done: Vec<Value>,
        operands: Value,
        context: Context,
        k: Continuation,
    ) -> Result<Step> {
        let Some((operand, rest)) = self.store.split(operands) else {
            return self.apply(procedure, &done, context, k);
        };
        let next = self.then(k, move |machine, value| {
            machine.evaluate_operands(procedure, [&done[..], &[value]].concat(), rest, context, k)
        });
        Ok(Step::Eval(operand, context, next))
    }

    /// Calls `procedure` from `caller` with these very arguments.
    pub fn apply(
        &mut self,
        procedure: Value,
        arguments: &[Value],
        caller: Context,
        k: Continuation,
    ) -> Result<Step> {
        let closure = match procedure {
            Value::Closure(index) => self.store.closures[index],
            Value::Primitive(name) => return self.primitive(name, arguments, caller, k),
            Value::Next(generator) => return self.resume(generator, k),
            Value::Yield(generator) => return self.suspend(generator, arguments, k),
            Value::Continuation(target) if k.generator.or(target.generator).is_some() => {
                return Err(Fault::Unspecified);
            }
            Value::Continuation(target) => {
                return Ok(self.jump(arguments.first().copied().unwrap_or(Value::Null), k, target));
            }
            Value::Special(name) => {
                let form = self.store.list(&[&[procedure], arguments].concat());
                let form = self.store.snapshot(form, 0)?;
                return self.special(name, self.store.split(form).ok_or(TYPE)?.1, caller, k);
            }
            _ => return Err(TYPE),
        };

        let context = self.store.table(Some(closure.context));
        let (mut parameters, mut arguments) = (closure.parameters, arguments.iter().copied());
        while let Some((name, rest)) = self.store.split(parameters) {
            self.store.put(context, name, arguments.next().unwrap_or(Value::Null))?;
            parameters = rest;
        }
        if let Value::Symbol(_) = parameters {
            let rest = self.store.list(&arguments.collect::<Vec<_>>());
            self.store.put(context, parameters, rest)?;
        }

        let mut after = k;
        if closure.evaluates_result {
            after = self.then(k, move |machine, form| {
                Ok(Step::Eval(machine.store.snapshot(form, 0)?, caller, k))
            });
        }
        Ok(self.sequence(closure.body, context, after))
    }

    pub fn sequence(&mut self, body: Value, context: Context, k: Continuation) -> Step {
        match self.store.split(body) {
            None => Step::Return(Value::Null, k),
            Some((form, rest)) if self.store.split(rest).is_none() => Step::Eval(form, context, k),
            Some((form, rest)) => {
                let next = self.then(k, move |machine, _| Ok(machine.sequence(rest, context, k)));
                Step::Eval(form, context, next)
            }
        }
    }

    /// Leaves the innermost guard, for its handler or through its cleanup.
    fn raise(&mut self, tag: Value, k: Continuation) -> Result<Step> {
        let Some(index) = k.guard else {
            let Some(generator) = k.generator else { return Ok(Step::Stop { failed: true }) };
            return Ok(Step::Raise(
                Fault::Raised(tag),
                self.leave(generator, Generator::Finished)?,
            ));
        };
        let Guard { variable, body, context, after } = self.guards[index];
        let Some(variable) = variable else {
            let go_on = self.then(after, move |_, _| Err(Fault::Raised(tag)));
            return Ok(self.sequence(body, context, go_on));
        };
        let (error, key) = (self.store.table(None), self.store.symbol("tag"));
        self.store.put(error, key, tag)?;
        let context = self.store.table(Some(context));
        self.store.put(context, variable, Value::Table(error))?;
        Ok(self.sequence(body, context, after))
    }

    /// Goes to `target`, through the cleanup of each guard that is left on the way.
    fn jump(&mut self, value: Value, from: Continuation, target: Continuation) -> Step {
        let mut kept = std::iter::successors(target.guard, |&index| self.guards[index].after.guard);
        let Some(left) = from.guard.filter(|&index| !kept.any(|other| other == index)) else {
            return Step::Return(value, target);
        };
        let Guard { variable, body, context, after } = self.guards[left];
        let go_on = self.then(after, move |machine, _| Ok(machine.jump(value, after, target)));
        self.sequence(if variable.is_none() { body } else { Value::Null }, context, go_on)
    }
}
