//! `if` and the forms derived from it. Chains are built from the back, without recursion.

use super::environment::Entry;
use super::expander::{Expanded, Expander, Form, Syntax};
use super::keywords::Keyword;
use crate::compile::ir::{Expr, Node, Place, Test, Var};
use crate::gc::{Result, Span, Value};

/// A clause of `case` with more data than this searches a list instead of testing each.
const MAX_COMPARISONS: usize = 8;

/// One test of a chain.
enum Link<'a, 'gc> {
    Branch {
        test: Expr<'a, 'gc>,
        then: Expr<'a, 'gc>,
    },
    /// `then` reads the value of the test from `var`.
    Keep {
        var: &'a Var<'a, 'gc>,
        test: Expr<'a, 'gc>,
        then: Expr<'a, 'gc>,
    },
}

impl<'a, 'gc> Expander<'a, 'gc> {
    pub fn branch(
        &self,
        test: Expr<'a, 'gc>,
        then: Expr<'a, 'gc>,
        otherwise: Expr<'a, 'gc>,
    ) -> Expr<'a, 'gc> {
        self.node(Node::If { test: Test::Truthy(test), then, otherwise })
    }

    fn chain(&self, links: Vec<Link<'a, 'gc>>, last: Expr<'a, 'gc>) -> Expr<'a, 'gc> {
        links.into_iter().rfold(last, |otherwise, link| match link {
            Link::Branch { test, then } => self.branch(test, then, otherwise),
            Link::Keep { var, test, then } => {
                let choice = self.branch(self.read(var, Span::default()), then, otherwise);
                self.bind(&[(var, test)], choice)
            }
        })
    }

    /// A link whose result is the value of its test.
    fn value_link(&self, test: Expr<'a, 'gc>, span: Span<'gc>) -> Link<'a, 'gc> {
        if let Node::Read(Place::Local(var), span) = *test {
            return Link::Branch { test, then: self.read(var, span) };
        }
        let var = self.temporary("value");
        Link::Keep { var, test, then: self.read(var, span) }
    }

    /// An expression of which only the truth matters, so that an `or` need not keep its values.
    pub fn test(&mut self, syntax: Syntax<'gc>) -> Expanded<'a, 'gc> {
        match syntax.value.as_pair().and_then(|pair| self.entry(pair.car())) {
            Some(Entry::Keyword(keyword @ (Keyword::And | Keyword::Or))) => {
                self.nested(syntax, |this| this.connective(this.form(keyword, syntax)?, true))
            }
            _ => self.expression(syntax),
        }
    }

    pub fn conditional(&mut self, form: Form<'a, 'gc>) -> Expanded<'a, 'gc> {
        let ([test, then] | [test, then, _]) = *form.operands else {
            return Err(form.needs("a test and one or two branches"));
        };
        let (test, then) = (self.test(test)?, self.expression(then)?);
        let otherwise = self.sequence(&form.operands[2..])?;
        Ok(self.branch(test, then, otherwise))
    }

    pub fn one_armed(&mut self, form: Form<'a, 'gc>) -> Expanded<'a, 'gc> {
        let [test, body @ ..] = form.operands else { return Err(form.needs("a test and a body")) };
        let (test, body) = (self.test(*test)?, self.block(form, body)?);
        Ok(match form.keyword {
            Keyword::When => self.branch(test, body, self.unspecified()),
            _ => self.branch(test, self.unspecified(), body),
        })
    }

    pub fn connective(&mut self, form: Form<'a, 'gc>, is_test: bool) -> Expanded<'a, 'gc> {
        let is_and = form.keyword == Keyword::And;
        let Some((&last, others)) = form.operands.split_last() else {
            return Ok(self.constant(Value::bool(is_and)));
        };
        let mut expand = |operand, is_test| match is_test {
            true => self.test(operand),
            false => self.expression(operand),
        };
        let others = others.iter().map(|&operand| expand(operand, is_test || is_and));
        let others = others.collect::<Result<Vec<_>>>()?.into_iter();
        let last = expand(last, is_test)?;
        if is_and {
            let fail = || self.constant(Value::FALSE);
            return Ok(others.rfold(last, |rest, test| self.branch(test, rest, fail())));
        }
        let link = |test| match is_test {
            true => Link::Branch { test, then: self.constant(Value::TRUE) },
            false => self.value_link(test, form.span()),
        };
        Ok(self.chain(others.map(link).collect(), last))
    }

    /// The test of the clause numbered `index`, unless that is `else`, and the rest of the clause.
    pub fn clause(
        &self,
        form: Form<'a, 'gc>,
        clauses: &[Syntax<'gc>],
        index: usize,
    ) -> Result<'gc, (Option<Syntax<'gc>>, &'a [Syntax<'gc>])> {
        let Some([test, rest @ ..]) = self.elements(clauses[index])? else {
            return Err(self.expected(form, clauses[index], "a clause in brackets"));
        };
        let is_else = self.is(test.value, Keyword::Else);
        if is_else && index + 1 < clauses.len() {
            return Err(form.error(clauses[index], "the `else` clause must be the last"));
        }
        Ok(((!is_else).then_some(*test), rest))
    }

    fn has_arrow(&self, consequent: &[Syntax<'gc>]) -> bool {
        consequent.first().is_some_and(|first| self.is(first.value, Keyword::Arrow))
    }

    /// What follows the test of a clause. `=>` passes on the value of `var`.
    fn consequent(
        &mut self,
        form: Form<'a, 'gc>,
        forms: &[Syntax<'gc>],
        var: &'a Var<'a, 'gc>,
    ) -> Expanded<'a, 'gc> {
        if !self.has_arrow(forms) {
            return self.block(form, forms);
        }
        let &[_, receiver] = forms else {
            return Err(form.error(forms[0], "`=>` must be followed by one procedure"));
        };
        let procedure = self.expression(receiver)?;
        Ok(self.call(procedure, &[self.read(var, receiver.span)], receiver.span))
    }

    pub fn cond(
        &mut self,
        form: Form<'a, 'gc>,
        clauses: &[Syntax<'gc>],
        mut otherwise: Expr<'a, 'gc>,
    ) -> Expanded<'a, 'gc> {
        let mut links = Vec::new();
        for index in 0..clauses.len() {
            match self.clause(form, clauses, index)? {
                (None, forms) => otherwise = self.block(form, forms)?,
                (Some(test), []) => {
                    let value = self.expression(test)?;
                    links.push(self.value_link(value, test.span));
                }
                (Some(test), forms) if self.has_arrow(forms) => {
                    let (var, test) = (self.temporary("value"), self.expression(test)?);
                    links.push(Link::Keep { var, test, then: self.consequent(form, forms, var)? });
                }
                (Some(test), forms) => links
                    .push(Link::Branch { test: self.test(test)?, then: self.block(form, forms)? }),
            }
        }
        Ok(self.chain(links, otherwise))
    }

    pub fn case(&mut self, form: Form<'a, 'gc>) -> Expanded<'a, 'gc> {
        let [key, clauses @ ..] = form.operands else {
            return Err(form.needs("a key and clauses"));
        };
        let (var, key) = (self.temporary("key"), self.expression(*key)?);
        let (mut links, mut otherwise) = (Vec::new(), self.unspecified());
        for index in 0..clauses.len() {
            let (data, forms) = self.clause(form, clauses, index)?;
            let test = data.map(|data| self.membership(form, var, data)).transpose()?;
            let then = self.consequent(form, forms, var)?;
            match test {
                Some(test) => links.push(Link::Branch { test, then }),
                None => otherwise = then,
            }
        }
        Ok(self.bind(&[(var, key)], self.chain(links, otherwise)))
    }

    fn membership(
        &self,
        form: Form<'a, 'gc>,
        key: &'a Var<'a, 'gc>,
        list: Syntax<'gc>,
    ) -> Expanded<'a, 'gc> {
        let data = self.list(form, list, "a list of data")?;
        let compare = |procedure, datum| {
            self.call_system(
                procedure,
                &[self.read(key, list.span), self.constant(datum)],
                list.span,
            )
        };
        if data.len() > MAX_COMPARISONS {
            return compare("memv", self.datum(list.value)?);
        }
        let mut any = None;
        for datum in data.iter().rev() {
            let datum = self.datum(datum.value)?;
            let is_unique = datum.as_symbol().is_some()
                || (datum.pointer().is_none() && datum.as_flonum().is_none());
            let test = compare(if is_unique { "eq?" } else { "eqv?" }, datum)?;
            any =
                Some(any.map_or(test, |rest| self.branch(test, self.constant(Value::TRUE), rest)));
        }
        Ok(any.unwrap_or_else(|| self.constant(Value::FALSE)))
    }
}
