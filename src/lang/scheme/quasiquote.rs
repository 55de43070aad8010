//! `quasiquote`. The parts of a template that hold nothing to evaluate stay constants.

use super::expander::{Expanded, Expander, Form, Syntax};
use super::identifier::as_vector;
use super::keywords::Keyword;
use crate::compile::ir::Expr;
use crate::gc::{Result, Span, Value};

/// A run of constant elements at least this long is copied from a list, not passed one by one.
const LONG_RUN: usize = 16;

/// A part of a template.
#[derive(Clone, Copy)]
enum Part<'a, 'gc> {
    Literal(Value<'gc>),
    Computed(Expr<'a, 'gc>),
    Spliced(Expr<'a, 'gc>),
}

impl Part<'_, '_> {
    fn is_literal(&self) -> bool {
        matches!(self, Part::Literal(_))
    }
}

impl<'a, 'gc> Expander<'a, 'gc> {
    pub fn quasiquote(&mut self, form: Form<'a, 'gc>) -> Expanded<'a, 'gc> {
        let &[template] = form.operands else { return Err(form.needs("one template")) };
        let part = self.single(template, 0)?;
        self.part_value(part)
    }

    fn part_value(&self, part: Part<'a, 'gc>) -> Expanded<'a, 'gc> {
        match part {
            Part::Literal(value) => Ok(self.constant(self.datum(value)?)),
            Part::Computed(value) | Part::Spliced(value) => Ok(value),
        }
    }

    /// Which of the three keywords `form` is a use of, if any.
    fn quotation(&self, form: Value<'gc>) -> Option<Keyword> {
        let pair = form.as_pair()?;
        pair.cdr().as_pair().filter(|rest| rest.cdr().ends_list())?;
        let keywords = [Keyword::Unquote, Keyword::UnquoteSplicing, Keyword::Quasiquote];
        keywords.into_iter().find(|&keyword| self.is(pair.car(), keyword))
    }

    /// A template that is not an element, and so cannot be spliced.
    fn single(&mut self, template: Syntax<'gc>, level: usize) -> Result<'gc, Part<'a, 'gc>> {
        match self.template(template, level)? {
            Part::Spliced(_) => {
                Err(template.error("`,@` can only be an element of a list or a vector"))
            }
            part => Ok(part),
        }
    }

    /// `level` counts the `quasiquote`s between `template` and the outermost.
    fn template(&mut self, template: Syntax<'gc>, level: usize) -> Result<'gc, Part<'a, 'gc>> {
        if template.value.is_pair() {
            return self.nested(template, |this| this.list_template(template, level));
        }
        let Some(vector) = as_vector(template.value) else {
            return Ok(Part::Literal(template.value));
        };
        let items: Vec<_> = vector.values().map(|item| self.within(template, item)).collect();
        let parts = self.nested(template, |this| this.templates(&items, level))?;
        if parts.iter().all(Part::is_literal) {
            return Ok(Part::Literal(template.value));
        }
        let list = self.assemble(&parts, Part::Literal(Value::NULL), template.span)?;
        self.call_system("list->vector", &[list], template.span).map(Part::Computed)
    }

    fn templates(
        &mut self,
        items: &[Syntax<'gc>],
        level: usize,
    ) -> Result<'gc, Vec<Part<'a, 'gc>>> {
        items.iter().map(|&item| self.template(item, level)).collect()
    }

    fn list_template(&mut self, list: Syntax<'gc>, level: usize) -> Result<'gc, Part<'a, 'gc>> {
        let (mut items, mut tail) = self.split(list)?;
        let level = match (self.quotation(list.value), level) {
            (Some(Keyword::Unquote), 0) => return self.expression(items[1]).map(Part::Computed),
            (Some(Keyword::UnquoteSplicing), 0) => {
                return self.expression(items[1]).map(Part::Spliced);
            }
            (Some(Keyword::Quasiquote), _) => level + 1,
            (Some(_), _) => level - 1,
            (None, _) => level,
        };
        // `(a . ,b)` reads as `(a unquote b)`.
        if let [before @ .., keyword, operand] = items
            && !before.is_empty()
        {
            let ending = self.cx.list_onto(&[keyword.value, operand.value], tail.value);
            if self.quotation(ending).is_some() {
                (items, tail) = (before, Syntax { value: ending, span: operand.span });
            }
        }
        let (parts, tail) = (self.templates(items, level)?, self.single(tail, level)?);
        if tail.is_literal() && parts.iter().all(Part::is_literal) {
            return Ok(Part::Literal(list.value));
        }
        self.assemble(&parts, tail, list.span).map(Part::Computed)
    }

    fn assemble(
        &self,
        parts: &[Part<'a, 'gc>],
        tail: Part<'a, 'gc>,
        span: Span<'gc>,
    ) -> Expanded<'a, 'gc> {
        let ends_properly = matches!(tail, Part::Literal(value) if value.ends_list());
        let is_spliced = |part: &Part| matches!(part, Part::Spliced(_));
        if parts.len() <= 2 && !parts.iter().any(is_spliced) {
            let cons =
                |rest, &part| self.call_system("cons", &[self.part_value(part)?, rest], span);
            return parts.iter().try_rfold(self.part_value(tail)?, cons);
        }

        // The arguments of `append`, and the elements that are waiting to become one.
        let (mut lists, mut elements) = (Vec::new(), Vec::new());
        let flush = |lists: &mut Vec<_>, elements: &mut Vec<_>| -> Result<'gc, ()> {
            if !elements.is_empty() {
                lists.push(self.call_system("list", &std::mem::take(elements), span)?);
            }
            Ok(())
        };
        for run in parts.chunk_by(|a, b| a.is_literal() && b.is_literal()) {
            if run.len() >= LONG_RUN {
                let prepend = |rest, part: &Part<'a, 'gc>| match *part {
                    Part::Literal(value) => self.cx.cons(value, rest),
                    _ => rest,
                };
                flush(&mut lists, &mut elements)?;
                lists.push(self.part_value(Part::Literal(run.iter().rfold(Value::NULL, prepend)))?);
            } else if let [Part::Spliced(list)] = *run {
                flush(&mut lists, &mut elements)?;
                lists.push(list);
            } else {
                for &part in run {
                    elements.push(self.part_value(part)?);
                }
            }
        }
        flush(&mut lists, &mut elements)?;
        if !ends_properly {
            lists.push(self.part_value(tail)?);
        }
        match lists[..] {
            [only] => Ok(only),
            _ => self.call_system("append", &lists, span),
        }
    }
}
