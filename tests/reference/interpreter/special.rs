//! The built-ins that take their operands unevaluated. A malformed use has no verdict.

use super::data::{Closure, Context, Fault, Result, TYPE, Value};
use super::eval::{Continuation, Guard, Machine, Step};

pub const SPECIAL_FORMS: [&str; 16] = [
    "quote",
    "nope",
    "block",
    "if",
    "cond",
    "while",
    "until",
    "and",
    "or",
    "define",
    "set!",
    "lambda",
    "macros",
    "syntax",
    "try",
    "macro-expand",
];

pub fn truth(value: Value) -> Result<bool> {
    if let Value::Bool(flag) = value { Ok(flag) } else { Err(TYPE) }
}

impl Machine {
    pub fn special(
        &mut self,
        name: &'static str,
        operands: Value,
        context: Context,
        k: Continuation,
    ) -> Result<Step> {
        let forms = self.store.items(operands)?;
        let rest = self.store.split(operands).map_or(Value::Null, |(_, rest)| rest);
        let done = |value| Ok(Step::Return(value, k));
        match (name, &forms[..]) {
            ("quote", &[datum]) => done(datum),
            ("nope", _) => done(Value::Null),
            ("block", _) => Ok(self.sequence(operands, context, k)),
            ("if", &[test, yes] | &[test, yes, _]) => {
                let no = forms.get(2).copied().unwrap_or(Value::Null);
                let choose = self.then(k, move |_, answer| {
                    Ok(Step::Eval(if truth(answer)? { yes } else { no }, context, k))
                });
                Ok(Step::Eval(test, context, choose))
            }
            ("cond", []) => done(Value::Null),
            ("cond", &[clause, ..]) if forms.iter().all(|&clause| self.has_body(clause)) => {
                let (test, body) = self.store.split(clause).ok_or(Fault::Unspecified)?;
                let choose = self.then(k, move |machine, answer| match truth(answer)? {
                    true => Ok(machine.sequence(body, context, k)),
                    false => machine.special(name, rest, context, k),
                });
                Ok(Step::Eval(test, context, choose))
            }
            ("while" | "until", &[test, _, ..]) => {
                let again =
                    self.then(k, move |machine, _| machine.special(name, operands, context, k));
                let choose = self.then(k, move |machine, answer| {
                    let goes_on = answer == Value::Bool(name == "while");
                    Ok(if goes_on {
                        machine.sequence(rest, context, again)
                    } else {
                        Step::Return(Value::Null, k)
                    })
                });
                Ok(Step::Eval(test, context, choose))
            }
            ("and" | "or", &[last]) => Ok(Step::Eval(last, context, k)),
            ("and" | "or", &[first, ..]) => {
                let choose = self.then(k, move |machine, answer| {
                    let decides = truth(answer)? == (name == "or");
                    if decides {
                        Ok(Step::Return(answer, k))
                    } else {
                        machine.special(name, rest, context, k)
                    }
                });
                Ok(Step::Eval(first, context, choose))
            }
            ("define" | "set!", &[target @ Value::Symbol(_), form]) => {
                let assign = self.then(k, move |machine, value| {
                    let (table, key) = machine.store.place(context, target, name == "define")?;
                    Ok(Step::Return(machine.store.put(table, key, value)?, k))
                });
                Ok(Step::Eval(form, context, assign))
            }
            ("lambda", _) => done(self.closure(true, false, operands, context)?),
            ("macros", _) => done(self.closure(false, true, operands, context)?),
            ("syntax", &[flags, ..]) => match self.store.items(flags).as_deref() {
                Ok(&[Value::Bool(arguments), Value::Bool(result)]) => {
                    done(self.closure(arguments, result, rest, context)?)
                }
                _ => Err(Fault::Unspecified),
            },
            ("macro-expand", &[call]) => {
                let copy = self.store.snapshot(call, 0)?;
                let (head, operands) = self.store.split(copy).ok_or(Fault::Unspecified)?;
                let expand = self.then(k, move |machine, head| machine.expand(head, operands, k));
                Ok(Step::Eval(head, context, expand))
            }
            ("try", _) => self.attempt(forms, context, k),
            _ => Err(Fault::Unspecified),
        }
    }

    /// Calls a macro as if it were a function.
    fn expand(&mut self, head: Value, operands: Value, k: Continuation) -> Result<Step> {
        let Value::Closure(index) = head else { return Err(Fault::Unspecified) };
        let closure = self.store.closures[index];
        if closure.evaluates_arguments || !closure.evaluates_result {
            return Err(Fault::Unspecified);
        }
        self.store.closures.push(Closure { evaluates_result: false, ..closure });
        let function = Value::Closure(self.store.closures.len() - 1);
        self.apply(function, &self.store.items(operands)?, closure.context, k)
    }

    /// Whether `form` is a list of two or more.
    fn has_body(&self, form: Value) -> bool {
        self.store.items(form).is_ok_and(|items| items.len() >= 2)
    }

    fn closure(
        &mut self,
        evaluates_arguments: bool,
        evaluates_result: bool,
        definition: Value,
        context: Context,
    ) -> Result {
        let (parameters, body) = self.store.split(definition).ok_or(Fault::Unspecified)?;
        let (mut names, mut rest) = (Vec::new(), parameters);
        while let Some((name, after)) = self.store.split(rest) {
            names.push(name);
            rest = after;
        }
        names.extend(Some(rest).filter(|rest| !matches!(rest, Value::Null | Value::Empty)));
        let is_plain = |(index, name): (usize, &Value)| match *name {
            Value::Symbol(text) => {
                !self.store.names[text].contains('.') && !names[..index].contains(name)
            }
            _ => false,
        };
        if !self.has_body(definition) || !names.iter().enumerate().all(is_plain) {
            return Err(Fault::Unspecified);
        }
        let closure = Closure { evaluates_arguments, evaluates_result, parameters, body, context };
        self.store.closures.push(closure);
        Ok(Value::Closure(self.store.closures.len() - 1))
    }

    /// `try`, as a `catch` within a `finally`.
    fn attempt(
        &mut self,
        mut forms: Vec<Value>,
        context: Context,
        outer: Continuation,
    ) -> Result<Step> {
        let mut k = outer;
        if let Some(body) = self.take_clause(&mut forms, "finally") {
            let after = k;
            k = self.then(after, move |machine, value| {
                let give = machine.then(after, move |_, _| Ok(Step::Return(value, after)));
                Ok(machine.sequence(body, context, give))
            });
            k.guard = Some(self.guards.len());
            self.guards.push(Guard { variable: None, body, context, after });
        }
        if let Some(clause) = self.take_clause(&mut forms, "catch") {
            let Some((variable @ Value::Symbol(_), body)) = self.store.split(clause) else {
                return Err(Fault::Unspecified);
            };
            let after = k;
            k = self.then(after, move |_, value| Ok(Step::Return(value, after)));
            k.guard = Some(self.guards.len());
            self.guards.push(Guard { variable: Some(variable), body, context, after });
        }
        if k == outer {
            return Err(Fault::Unspecified);
        }
        let body = self.store.list(&forms);
        Ok(self.sequence(body, context, k))
    }

    /// Removes the last form if `keyword` heads it, and gives the rest of that form.
    fn take_clause(&self, forms: &mut Vec<Value>, keyword: &str) -> Option<Value> {
        let (head, rest) = self.store.split(*forms.last()?)?;
        self.store.is_symbol(head, keyword).then(|| forms.pop()).map(|_| rest)
    }
}
