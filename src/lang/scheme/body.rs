//! Bodies and top-level forms: the places where definitions may stand.
//!
//! A body takes two passes. The first expands macro uses just far enough to find the definitions,
//! and binds their names; the second expands the rest, when every name is known.

use super::definitions::Target;
use super::environment::Entry;
use super::expander::{Expanded, Expander, Form, Syntax};
use super::identifier::{Alias, Identifier, Scope, replace_atoms};
use super::keywords::Keyword;
use super::rules::Macro;
use super::scopes::Meaning;
use crate::compile::ir::{Binding, Expr, Node, Place, Var};
use crate::gc::{Ref, Result, Value};
use crate::runtime::Global;

/// A form of a body after the first pass.
#[derive(Clone, Copy)]
pub struct Item<'a, 'gc> {
    pub syntax: Syntax<'gc>,
    /// Set if it is a definition.
    definition: Option<Form<'a, 'gc>>,
}

/// The bindings that a body's definitions make, and what it evaluates after them.
pub type Contents<'a, 'gc> = (Vec<Binding<'a, 'gc>>, Vec<Expr<'a, 'gc>>);

impl<'a, 'gc> Expander<'a, 'gc> {
    pub fn body(&mut self, form: Form<'a, 'gc>, forms: &[Syntax<'gc>]) -> Expanded<'a, 'gc> {
        if forms.is_empty() {
            return Err(form.error(form.whole, "the body is empty"));
        }
        let (bindings, steps) = self.contents(forms)?;
        Ok(self.bind_recursively(&bindings, self.seq(&steps)))
    }

    /// The forms of a clause, a `when` or a `begin` inside an expression. There may be none, and
    /// definitions may come before the last.
    pub fn block(&mut self, form: Form<'a, 'gc>, forms: &[Syntax<'gc>]) -> Expanded<'a, 'gc> {
        if forms.len() < 2 { self.sequence(forms) } else { self.body(form, forms) }
    }

    pub fn contents(&mut self, forms: &[Syntax<'gc>]) -> Result<'gc, Contents<'a, 'gc>> {
        let outer = self.scopes.enter();
        let mut items = Vec::new();
        self.scan(forms, &mut items)?;

        let (mut bindings, mut steps) = (Vec::new(), Vec::new());
        let mut initialized = rustc_hash::FxHashSet::default();
        for item in &items {
            let Some(form) = item.definition else {
                steps.push(self.expression(item.syntax)?);
                continue;
            };
            for (target, mut value) in self.nested(item.syntax, |this| this.definition(form))? {
                let var = match target {
                    Target::Temporary(var) => var,
                    Target::Name(name) => self.local(form, name)?,
                };
                if !initialized.insert(std::ptr::from_ref(var)) {
                    steps.push(self.write(Place::Local(var), false, value, form.span()));
                    continue;
                }
                // Making a procedure has no effect, so the expressions before it can wait.
                if !matches!(value, Node::Lambda(_)) {
                    steps.push(value);
                    value = self.seq(&steps);
                    steps.clear();
                }
                bindings.push((var, value));
            }
        }
        if items.last().is_some_and(|last| last.definition.is_some()) && !steps.is_empty() {
            steps.push(self.unspecified());
        }
        self.scopes.return_to(outer);
        Ok((bindings, steps))
    }

    fn local(&self, form: Form<'a, 'gc>, name: Identifier<'gc>) -> Result<'gc, &'a Var<'a, 'gc>> {
        let Some(Meaning::Local(var)) = self.scopes.innermost(name) else {
            let message =
                format!("`{}` is defined both as a variable and as a macro", name.name.name());
            return Err(form.error(form.whole, message));
        };
        Ok(var)
    }

    /// The first pass. At top level it serves the expansion of a macro, whose definitions may refer
    /// to each other by aliases.
    pub fn scan(
        &mut self,
        forms: &[Syntax<'gc>],
        items: &mut Vec<Item<'a, 'gc>>,
    ) -> Result<'gc, ()> {
        let is_top_level = self.scopes.current().level == 0;
        for mut syntax in forms.iter().copied() {
            let Some(form) = self.classify(&mut syntax)? else {
                items.push(Item { syntax, definition: None });
                continue;
            };
            let inner = match form.keyword {
                Keyword::Begin | Keyword::CondExpand => Some(self.spliced(form)?),
                Keyword::Include | Keyword::IncludeCi if !is_top_level => Some(self.spliced(form)?),
                Keyword::LetSyntax | Keyword::LetrecSyntax => self.spliced_let_syntax(form)?,
                _ => None,
            };
            if let Some(inner) = inner {
                self.nested(syntax, |this| this.scan(inner, items))?;
                continue;
            }
            let definition = form.keyword.defines_variables().then_some(form);
            if definition.is_some() {
                self.defined_names(form)?.into_iter().for_each(|name| self.declare(name));
            } else if form.keyword == Keyword::DefineSyntax {
                self.define_syntax(form)?;
                if !is_top_level {
                    continue;
                }
            }
            items.push(Item { syntax, definition });
        }
        Ok(())
    }

    fn declare(&mut self, name: Identifier<'gc>) {
        if self.scopes.current().level == 0 {
            self.global(name);
        } else if !matches!(self.scopes.innermost(name), Some(Meaning::Local(_))) {
            self.scopes.bind(name, Meaning::Local(Var::new(self.bump, name.name)));
        }
    }

    /// The variable that a top-level definition of `name` stores into. That of an alias is the
    /// alias's own, and out of the program's reach.
    fn global(&self, name: Identifier<'gc>) -> Ref<'gc, Global<'gc>> {
        let Some(alias) = name.value.downcast::<Alias>() else {
            return self.scopes.current().environment.declare(self.cx, name.name);
        };
        alias.definition.get().and_then(Value::downcast).unwrap_or_else(|| {
            let global = Global::new(self.cx, name.name, Value::UNBOUND);
            alias.definition.set(self.cx, Some(global.into()));
            global
        })
    }

    pub fn top_level_definition(&mut self, form: Form<'a, 'gc>) -> Expanded<'a, 'gc> {
        self.defined_names(form)?.into_iter().for_each(|name| self.declare(name));
        let (mut temporaries, mut steps) = (Vec::new(), Vec::new());
        for (target, value) in self.definition(form)? {
            match target {
                Target::Temporary(var) => temporaries.push((var, value)),
                Target::Name(name) => steps.push(self.write(
                    Place::Global(self.global(name)),
                    true,
                    value,
                    form.span(),
                )),
            }
        }
        Ok(self.bind(&temporaries, self.seq(&steps)))
    }

    /// The forms that a `begin`, a `cond-expand` or an `include` stands for.
    pub fn spliced(&mut self, form: Form<'a, 'gc>) -> Result<'gc, &'a [Syntax<'gc>]> {
        match form.keyword {
            Keyword::CondExpand => self.cond_expand(form),
            Keyword::Include | Keyword::IncludeCi => self.include(form),
            _ => Ok(form.operands),
        }
    }

    pub fn define_syntax(&mut self, form: Form<'a, 'gc>) -> Result<'gc, ()> {
        let &[name, spec] = form.operands else { return Err(form.needs("a name and its rules")) };
        let (name, scope) = (self.identifier(form, name)?, self.scopes.current());
        let entry = self.transformer(form, name, spec, scope)?;
        match name.value.downcast::<Alias>() {
            _ if scope.level > 0 => self.scopes.bind(name, Meaning::Entry(entry)),
            Some(alias) => alias.definition.set(self.cx, Some(entry.pack())),
            None => scope.environment.bind(self.cx, name.name, entry),
        }
        Ok(())
    }

    /// What `spec` makes `name` mean: a new macro whose templates belong to `scope`, or the same as
    /// another keyword.
    fn transformer(
        &mut self,
        form: Form<'a, 'gc>,
        name: Identifier<'gc>,
        mut spec: Syntax<'gc>,
        scope: Scope<'gc>,
    ) -> Result<'gc, Entry<'gc>> {
        match (self.classify(&mut spec)?, self.entry(spec.value)) {
            (Some(rules), _) if rules.keyword == Keyword::SyntaxRules => {
                Ok(Entry::Macro(Macro::compile(self, name.name, rules, scope)?))
            }
            (_, Some(entry @ (Entry::Keyword(_) | Entry::Macro(_)))) => Ok(entry),
            _ => Err(self.expected(form, spec, "`syntax-rules`")),
        }
    }

    pub fn let_syntax(&mut self, form: Form<'a, 'gc>) -> Expanded<'a, 'gc> {
        let (pairs, body) = self.binding_pairs(form, form.operands)?;
        let outer = self.scopes.enter();
        let scope = if form.keyword == Keyword::LetSyntax { outer } else { self.scopes.current() };
        let mut macros = Vec::new();
        for (name, spec) in pairs {
            let name = self.identifier(form, name)?;
            macros.push((name, self.transformer(form, name, spec, scope)?));
        }
        macros.into_iter().for_each(|(name, entry)| self.scopes.bind(name, Meaning::Entry(entry)));
        let body = self.body(form, body)?;
        self.scopes.return_to(outer);
        Ok(body)
    }

    /// A `let-syntax` that ends in a definition is no expression. Its forms join those around it,
    /// with its keywords renamed so that nothing else sees them.
    fn spliced_let_syntax(
        &mut self,
        form: Form<'a, 'gc>,
    ) -> Result<'gc, Option<&'a [Syntax<'gc>]>> {
        let (pairs, body) = self.binding_pairs(form, form.operands)?;
        let last = body.last().and_then(|last| self.entry(last.value.as_pair()?.car()));
        let defines =
            |keyword: Keyword| keyword.defines_variables() || keyword == Keyword::DefineSyntax;
        if !matches!(last, Some(Entry::Keyword(keyword)) if defines(keyword)) {
            return Ok(None);
        }
        let (cx, define_syntax) = (self.cx, self.spell(Keyword::DefineSyntax));
        let mut aliases = rustc_hash::FxHashMap::default();
        for &(name, _) in &pairs {
            let alias = self.identifier(form, name)?.renamed(cx, self.scopes.current());
            aliases.insert(name.value, alias.value());
        }
        let rename = |form| replace_atoms(cx, form, |it| aliases.get(&it).copied().unwrap_or(it));
        let mut forms = Vec::new();
        for (name, spec) in pairs {
            let rules =
                if form.keyword == Keyword::LetSyntax { spec.value } else { rename(spec.value)? };
            forms.push(Syntax {
                value: cx.list(&[define_syntax, aliases[&name.value], rules]),
                ..spec
            });
        }
        for &form in body {
            forms.push(Syntax { value: rename(form.value)?, ..form });
        }
        Ok(Some(self.bump.alloc_slice_copy(&forms)))
    }
}
