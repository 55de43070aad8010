//! `lambda`, and the forms that wrap code in procedures for the system to call.

use super::expander::{Expanded, Expander, Form, Syntax};
use super::keywords::Keyword;
use super::scopes::Meaning;
use super::system;
use crate::compile::ir::{Expr, Lambda, Node, Var};
use crate::gc::{Result, Symbol, Value};

/// A list of parameters.
#[derive(Clone, Copy)]
pub struct Formals<'a, 'gc> {
    pub required: &'a [Syntax<'gc>],
    pub rest: Option<Syntax<'gc>>,
}

impl<'gc> Formals<'_, 'gc> {
    pub fn names(self) -> impl Iterator<Item = Syntax<'gc>> {
        self.required.iter().copied().chain(self.rest)
    }
}

impl<'a, 'gc> Expander<'a, 'gc> {
    pub fn formals(&self, list: Syntax<'gc>) -> Result<'gc, Formals<'a, 'gc>> {
        let (required, tail) = self.split(list)?;
        Ok(Formals { required, rest: Some(tail).filter(|tail| !tail.value.ends_list()) })
    }

    /// Binds `name` to a new variable in the innermost scope, which must not have it yet.
    pub fn variable(
        &mut self,
        form: Form<'a, 'gc>,
        name: Syntax<'gc>,
    ) -> Result<'gc, &'a Var<'a, 'gc>> {
        let identifier = self.identifier(form, name)?;
        if self.scopes.innermost(identifier).is_some() {
            return Err(form.error(name, format!("`{}` is bound twice", identifier.name.name())));
        }
        let var = Var::new(self.bump, identifier.name);
        self.scopes.bind(identifier, Meaning::Local(var));
        Ok(var)
    }

    pub fn variables(
        &mut self,
        form: Form<'a, 'gc>,
        names: impl IntoIterator<Item = Syntax<'gc>>,
    ) -> Result<'gc, Vec<&'a Var<'a, 'gc>>> {
        names.into_iter().map(|name| self.variable(form, name)).collect()
    }

    pub fn lambda(
        &mut self,
        form: Form<'a, 'gc>,
        parameters: Syntax<'gc>,
        body: &[Syntax<'gc>],
    ) -> Expanded<'a, 'gc> {
        let formals = self.formals(parameters)?;
        self.lambda_of(form, formals, body)
    }

    pub fn lambda_of(
        &mut self,
        form: Form<'a, 'gc>,
        formals: Formals<'a, 'gc>,
        body: &[Syntax<'gc>],
    ) -> Expanded<'a, 'gc> {
        let outer = self.scopes.enter();
        let required = self.variables(form, formals.required.iter().copied())?;
        let required = self.bump.alloc_slice_copy(&required);
        let rest = formals.rest.map(|name| self.variable(form, name)).transpose()?;
        let body = self.body(form, body)?;
        self.scopes.return_to(outer);
        let lambda = Lambda { name: None, required, rest, body, span: form.span() };
        Ok(self.node(Node::Lambda(self.bump.alloc(lambda))))
    }

    /// Gives `name` to the procedure that `value` makes, if it is a `lambda` or a `case-lambda`.
    pub fn named(&self, name: Symbol<'gc>, value: Expr<'a, 'gc>) -> Expr<'a, 'gc> {
        match *value {
            Node::Lambda(lambda) if lambda.name.is_none() => {
                self.node(Node::Lambda(self.bump.alloc(Lambda { name: Some(name), ..*lambda })))
            }
            Node::Call { callee: callee @ &Node::Const(maker), arguments, at }
                if Some(maker) == system::value(self.cx, "%case-lambda") =>
            {
                let clauses: Vec<_> = arguments.iter().map(|it| self.named(name, it)).collect();
                self.call(callee, &clauses, at.span)
            }
            _ => value,
        }
    }

    pub fn case_lambda(&mut self, form: Form<'a, 'gc>) -> Expanded<'a, 'gc> {
        let mut clauses = Vec::new();
        for &clause in form.operands {
            let Some([parameters, body @ ..]) = self.elements(clause)? else {
                return Err(self.expected(form, clause, "a clause of parameters and a body"));
            };
            clauses.push(self.lambda(Form { whole: clause, ..form }, *parameters, body)?);
        }
        self.call_system("%case-lambda", &clauses, form.span())
    }

    pub fn promise(&mut self, form: Form<'a, 'gc>) -> Expanded<'a, 'gc> {
        let (first, delayed) = match (form.keyword, form.operands) {
            (Keyword::ConsStream, &[first, rest]) => (Some(self.expression(first)?), rest),
            (Keyword::ConsStream, _) => return Err(form.needs("a first element and the rest")),
            (_, &[delayed]) => (None, delayed),
            _ => return Err(form.needs("one expression")),
        };
        let delayed = self.expression(delayed)?;
        let maker = if form.keyword == Keyword::DelayForce { "%delay-force" } else { "%delay" };
        let thunk = self.procedure(&[], delayed, form.span());
        let promise = self.call_system(maker, &[thunk], form.span())?;
        first.map_or(Ok(promise), |first| self.call_system("cons", &[first, promise], form.span()))
    }

    pub fn parameterize(&mut self, form: Form<'a, 'gc>) -> Expanded<'a, 'gc> {
        let (pairs, body) = self.binding_pairs(form, form.operands)?;
        let (parameters, values): (Vec<_>, Vec<_>) = pairs.into_iter().unzip();
        let (parameters, values) = (self.expressions(&parameters)?, self.expressions(&values)?);
        let body = self.body(form, body)?;
        let arguments = [
            self.call_system("list", &parameters, form.span())?,
            self.call_system("list", &values, form.span())?,
            self.procedure(&[], body, form.span()),
        ];
        self.call_system("%parameterize", &arguments, form.span())
    }

    pub fn guard(&mut self, form: Form<'a, 'gc>) -> Expanded<'a, 'gc> {
        let [head, body @ ..] = form.operands else { return Err(form.needs("clauses and a body")) };
        let Some([name, clauses @ ..]) = self.elements(*head)? else {
            return Err(self.expected(form, *head, "a list of a name and clauses"));
        };
        let span = form.span();
        let outer = self.scopes.enter();
        let (raised, decline) = (self.variable(form, *name)?, self.temporary("decline"));
        let last_test = clauses.last().and_then(|last| last.value.as_pair()).map(|it| it.car());
        let takes_all = last_test.is_some_and(|it| it == Value::TRUE || self.is(it, Keyword::Else));
        let choice = self.cond(form, clauses, self.call(self.read(decline, span), &[], span))?;
        self.scopes.return_to(outer);

        let body = self.body(form, body)?;
        let arguments =
            [self.procedure(&[], body, span), self.procedure(&[raised, decline], choice, span)];
        self.call_system(if takes_all { "%guard-all" } else { "%guard" }, &arguments, span)
    }
}
