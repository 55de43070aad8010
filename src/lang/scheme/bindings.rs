//! The `let` family and `do`.

use super::expander::{Expanded, Expander, Form, Syntax};
use super::identifier::name_of;
use super::keywords::Keyword;
use super::procedures::Formals;
use crate::compile::ir::{Binding, Expr, Node, Place, Var};
use crate::gc::{Result, Span, Value};

/// What is bound, and the form that gives its value.
pub type BindingPair<'gc> = (Syntax<'gc>, Syntax<'gc>);

/// The binding of a temporary to all the values of an expression, and how to read each of them.
type Received<'a, 'gc> = (Binding<'a, 'gc>, Vec<Expr<'a, 'gc>>);

impl<'a, 'gc> Expander<'a, 'gc> {
    /// Takes `operands` apart into a list of bindings and a body.
    pub fn binding_pairs(
        &self,
        form: Form<'a, 'gc>,
        operands: &'a [Syntax<'gc>],
    ) -> Result<'gc, (Vec<BindingPair<'gc>>, &'a [Syntax<'gc>])> {
        let [list, body @ ..] = operands else { return Err(form.needs("bindings and a body")) };
        let pair = |&binding: &Syntax<'gc>| match self.elements(binding)? {
            Some(&[target, value]) => Ok((target, value)),
            Some(_) => Err(self.expected(form, binding, "a binding of two parts")),
            None => Err(self.expected(form, binding, "a binding in brackets of its own")),
        };
        let pairs = self.list(form, *list, "a list of bindings")?.iter().map(pair);
        Ok((pairs.collect::<Result<_>>()?, body))
    }

    pub fn initializer(&mut self, (name, value): BindingPair<'gc>) -> Expanded<'a, 'gc> {
        let value = self.expression(value)?;
        Ok(name_of(name.value).map_or(value, |name| self.named(name, value)))
    }

    fn initializers(&mut self, pairs: &[BindingPair<'gc>]) -> Result<'gc, Vec<Expr<'a, 'gc>>> {
        pairs.iter().map(|&pair| self.initializer(pair)).collect()
    }

    pub fn plain_let(&mut self, form: Form<'a, 'gc>) -> Expanded<'a, 'gc> {
        let label = form.operands.first().filter(|first| name_of(first.value).is_some());
        let (pairs, body) = self.binding_pairs(form, &form.operands[label.iter().len()..])?;
        let values = self.initializers(&pairs)?;
        let outer = self.scopes.enter();
        let label = label.map(|&label| self.variable(form, label)).transpose()?;
        self.scopes.enter();
        let vars = self.variables(form, pairs.iter().map(|pair| pair.0))?;
        let body = self.body(form, body)?;
        self.scopes.return_to(outer);
        Ok(match label {
            Some(label) => self.looping(label, &vars, &values, body, form.span()),
            None => self.bind(&vars.into_iter().zip(values).collect::<Vec<_>>(), body),
        })
    }

    /// The shape that the compiler turns into a loop.
    fn looping(
        &self,
        label: &'a Var<'a, 'gc>,
        vars: &[&'a Var<'a, 'gc>],
        starts: &[Expr<'a, 'gc>],
        body: Expr<'a, 'gc>,
        span: Span<'gc>,
    ) -> Expr<'a, 'gc> {
        let procedure = self.named(label.name, self.procedure(vars, body, span));
        self.bind_recursively(
            &[(label, procedure)],
            self.call(self.read(label, span), starts, span),
        )
    }

    pub fn sequential_let(&mut self, form: Form<'a, 'gc>) -> Expanded<'a, 'gc> {
        let (pairs, body) = self.binding_pairs(form, form.operands)?;
        let outer = self.scopes.current();
        let mut bindings = Vec::new();
        for pair in pairs {
            let value = self.initializer(pair)?;
            self.scopes.enter();
            bindings.push((self.variable(form, pair.0)?, value));
        }
        let body = self.body(form, body)?;
        self.scopes.return_to(outer);
        Ok(self.bind(&bindings, body))
    }

    pub fn letrec(&mut self, form: Form<'a, 'gc>) -> Expanded<'a, 'gc> {
        let (pairs, body) = self.binding_pairs(form, form.operands)?;
        let outer = self.scopes.enter();
        let vars = self.variables(form, pairs.iter().map(|pair| pair.0))?;
        let values = self.initializers(&pairs)?;
        let body = self.body(form, body)?;
        self.scopes.return_to(outer);

        // `letrec` assigns its variables after the last initialiser returns, which shows if one
        // returns twice. They are initialised in turn too, since programs take it for `letrec*`.
        let (mut bindings, mut steps, span) = (Vec::new(), Vec::new(), form.span());
        for (var, value) in vars.into_iter().zip(values) {
            let returns_once = matches!(value, Node::Lambda(_) | Node::Const(_) | Node::Read(..));
            if returns_once || form.keyword == Keyword::LetrecStar {
                bindings.push((var, value));
            } else {
                let result = Var::new(self.bump, var.name);
                bindings.extend([(result, value), (var, self.read(result, span))]);
                steps.push(self.write(Place::Local(var), false, self.read(result, span), span));
            }
        }
        steps.push(body);
        Ok(self.bind_recursively(&bindings, self.seq(&steps)))
    }

    /// Evaluates `producer`, and checks that its values fit `formals`. Several values travel as one
    /// object, so this needs no procedure to receive them.
    pub fn receive(
        &mut self,
        formals: Formals<'a, 'gc>,
        producer: Syntax<'gc>,
    ) -> Result<'gc, Received<'a, 'gc>> {
        let (all, span, count) = (self.temporary("all"), producer.span, formals.required.len());
        let index = |this: &Self, index| this.constant(Value::index(index));
        let has_rest = self.constant(Value::bool(formals.rest.is_some()));
        let arguments = [self.expression(producer)?, index(self, count), has_rest];
        let checked = self.call_system("%check-values", &arguments, span)?;
        let part = |i| {
            let selector = if i < count { "%value" } else { "%values-from" };
            self.call_system(selector, &[self.read(all, span), index(self, i)], span)
        };
        Ok(((all, checked), (0..formals.names().count()).map(part).collect::<Result<_>>()?))
    }

    pub fn let_values(&mut self, form: Form<'a, 'gc>) -> Expanded<'a, 'gc> {
        let (pairs, body) = self.binding_pairs(form, form.operands)?;
        let outer = self.scopes.current();
        let together = if form.keyword == Keyword::LetValues { pairs.len().max(1) } else { 1 };
        let mut bindings = Vec::new();
        for group in pairs.chunks(together) {
            let (mut names, mut values) = (Vec::new(), Vec::new());
            for &(targets, producer) in group {
                let formals = self.formals(targets)?;
                let (all, parts) = self.receive(formals, producer)?;
                bindings.push(all);
                names.extend(formals.names());
                values.extend(parts);
            }
            self.scopes.enter();
            bindings.extend(self.variables(form, names)?.into_iter().zip(values));
        }
        let body = self.body(form, body)?;
        self.scopes.return_to(outer);
        Ok(self.bind(&bindings, body))
    }

    pub fn do_loop(&mut self, form: Form<'a, 'gc>) -> Expanded<'a, 'gc> {
        let [specs, exit, commands @ ..] = form.operands else {
            return Err(form.needs("variables and an exit clause"));
        };
        let (mut pairs, mut steps) = (Vec::new(), Vec::new());
        for &spec in self.list(form, *specs, "a list of variables")? {
            let Some(&([name @ step, start] | [name, start, step])) = self.elements(spec)? else {
                return Err(self.expected(form, spec, "a list of a name, a start and a step"));
            };
            pairs.push((name, start));
            steps.push(step);
        }
        let Some([test, results @ ..]) = self.elements(*exit)? else {
            return Err(self.expected(form, *exit, "a list of a test and results"));
        };

        let (label, span) = (self.temporary("do"), form.span());
        let starts = self.initializers(&pairs)?;
        let outer = self.scopes.enter();
        let vars = self.variables(form, pairs.iter().map(|pair| pair.0))?;
        let steps = self.expressions(&steps)?;
        let (test, result) = (self.test(*test)?, self.block(form, results)?);
        let turn = [self.block(form, commands)?, self.call(self.read(label, span), &steps, span)];
        self.scopes.return_to(outer);
        let turn = self.seq(&turn[usize::from(commands.is_empty())..]);
        Ok(self.looping(label, &vars, &starts, self.branch(test, result, turn), span))
    }
}
