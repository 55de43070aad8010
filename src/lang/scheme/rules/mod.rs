//! `syntax-rules`. Patterns and templates are checked and compiled when the macro is defined.
//!
//! Their nodes sit in flat vectors and refer to each other by index, so that tracing or dropping a
//! deep one does not recurse. A pattern variable under *n* ellipses is bound to a list *n* deep.

mod pattern;
mod template;

use gc_arena::Collect;

use self::pattern::Pattern;
pub use self::pattern::ProperLists;
use self::template::Template;
use super::expander::{Expander, Form, Syntax};
use super::identifier::{Identifier, Scope, as_vector};
use super::keywords::Keyword;
use crate::gc::{Ref, Result, Symbol, Value, kind};

#[derive(Collect)]
#[collect(no_drop)]
pub struct Macro<'gc> {
    name: Symbol<'gc>,
    /// Where it was defined.
    scope: Scope<'gc>,
    rules: Vec<Rule<'gc>>,
}
kind!(Macro<'gc>, "a macro", |this| {
    this.rules.iter().map(|rule| rule.pattern.bytes() + rule.template.bytes()).sum()
});

#[derive(Collect)]
#[collect(no_drop)]
struct Rule<'gc> {
    /// The pattern as it was written, less the keyword.
    written: Value<'gc>,
    pattern: Pattern<'gc>,
    template: Template<'gc>,
}

/// What one `syntax-rules` form says about the identifiers in its rules.
struct Vocabulary<'a, 'gc> {
    form: Form<'a, 'gc>,
    ellipsis: Option<Value<'gc>>,
    literals: Vec<Identifier<'gc>>,
}

impl<'a, 'gc> Vocabulary<'a, 'gc> {
    fn is_literal(&self, value: Value<'gc>) -> bool {
        self.literals.iter().any(|literal| literal.value == value)
    }

    fn is_ellipsis(&self, expander: &Expander<'a, 'gc>, value: Value<'gc>) -> bool {
        let is_default = || expander.is(value, Keyword::Ellipsis);
        self.ellipsis.map_or_else(is_default, |own| own == value) && !self.is_literal(value)
    }
}

/// The elements of a vector as a list, since patterns and templates treat the two alike.
fn vector_as_list<'gc>(cx: crate::gc::Ctx<'gc>, value: Value<'gc>) -> Option<Value<'gc>> {
    Some(as_vector(value)?.values().rfold(Value::NULL, |rest, item| cx.cons(item, rest)))
}

impl<'gc> Macro<'gc> {
    pub fn compile<'a>(
        expander: &mut Expander<'a, 'gc>,
        name: Symbol<'gc>,
        form: Form<'a, 'gc>,
        scope: Scope<'gc>,
    ) -> Result<'gc, Ref<'gc, Self>> {
        let ellipsis = form.operands.first().and_then(|first| Identifier::of(first.value));
        let [literals, specs @ ..] = &form.operands[ellipsis.iter().len()..] else {
            return Err(form.needs("a list of literals, and rules"));
        };
        let literals = expander.list(form, *literals, "a list of literals")?.iter();
        let literals = literals.map(|&it| expander.identifier(form, it)).collect::<Result<_>>()?;
        let vocabulary = Vocabulary { form, ellipsis: ellipsis.map(|it| it.value), literals };

        let mut rules = Vec::new();
        for &spec in specs {
            let Some(&[pattern, template]) = expander.elements(spec)? else {
                return Err(expander.expected(form, spec, "a rule of a pattern and a template"));
            };
            let Some(written) = pattern.value.as_pair().map(|pair| pair.cdr()) else {
                return Err(expander.expected(form, pattern, "a pattern in brackets"));
            };
            let operands = Syntax { value: written, ..pattern };
            let (pattern, variables) = Pattern::compile(expander, &vocabulary, operands)?;
            let template = Template::compile(expander, &vocabulary, &variables, template)?;
            rules.push(Rule { written, pattern, template });
        }
        Ok(expander.cx.alloc(Macro { name, scope, rules }))
    }

    pub fn expand(&self, expander: &mut Expander<'_, 'gc>, usage: Syntax<'gc>) -> Result<'gc> {
        let operands = usage.value.as_pair().map_or(Value::NULL, |pair| pair.cdr());
        let located =
            |error: crate::gc::Error<'gc>| error.at(usage.span).within(self.name.name().to_owned());
        let mut slots = Vec::new();
        for rule in &self.rules {
            slots.resize(rule.template.slots(), Value::NULL);
            if rule.pattern.matches(expander, self.scope, operands, &mut slots).map_err(located)? {
                return rule.template.fill(expander.cx, self.scope, &mut slots).map_err(located);
            }
        }
        let error = located(usage.error(format!("no rule matches {}", expander.show(usage.value))));
        let shape =
            |rule: &Rule<'gc>| expander.show(expander.cx.cons(self.name.into(), rule.written));
        let shapes: Vec<_> = self.rules.iter().take(8).map(shape).collect();
        Err(if shapes.is_empty() {
            error
        } else {
            error.hint(format!("usage: {}", shapes.join(" or ")))
        })
    }
}
