//! From forms to the IR: the expander's state, and the primitive expressions.
//!
//! Derived forms are lowered straight to the IR and call the system's procedures as constants, so no
//! binding of a program's can change what they mean. An expander serves one top-level form and is
//! dropped after an error, so error paths do not close the scopes that they opened.

use bumpalo::Bump;
use bumpalo::collections::Vec as BumpVec;

use super::environment::{Entry, Environment};
use super::identifier::{self, Identifier};
use super::keywords::Keyword;
use super::rules::ProperLists;
use super::scopes::{Meaning, Scopes};
use super::system;
use crate::compile::ir::{Binding, Expr, Lambda, Node, Place, Var};
use crate::gc::{Ctx, Error, List, Ref, Result, Source, Span, Tag, Value};
use crate::runtime::{Positions, descend, reserve_for_pass, unbound};

/// How many times in a row a macro may expand into another use of a macro.
const MAX_EXPANSIONS: usize = 1_000_000;

/// A form and its place. One that a macro made has the place of the macro's use.
#[derive(Clone, Copy)]
pub struct Syntax<'gc> {
    pub value: Value<'gc>,
    pub span: Span<'gc>,
}

impl<'gc> Syntax<'gc> {
    pub fn error(self, message: impl Into<String>) -> Error<'gc> {
        Error::new(Tag::Syntax, message.into()).at(self.span)
    }
}

/// A use of a keyword.
#[derive(Clone, Copy)]
pub struct Form<'a, 'gc> {
    pub keyword: Keyword,
    pub whole: Syntax<'gc>,
    pub operands: &'a [Syntax<'gc>],
}

impl<'gc> Form<'_, 'gc> {
    pub fn span(self) -> Span<'gc> {
        self.whole.span
    }

    /// An error in `part` of this form.
    pub fn error(self, part: Syntax<'gc>, message: impl Into<String>) -> Error<'gc> {
        let usage = format!("usage: {}", self.keyword.usage());
        part.error(message).within(self.keyword.name()).hint(usage)
    }

    /// The error for a form whose operands are not `wanted`.
    pub fn needs(self, wanted: &str) -> Error<'gc> {
        let count = self.operands.len();
        let plural = if count == 1 { "" } else { "s" };
        self.error(self.whole, format!("expected {wanted}, but got {count} operand{plural}"))
    }
}

pub type Expanded<'a, 'gc> = Result<'gc, Expr<'a, 'gc>>;

pub struct Expander<'a, 'gc> {
    pub cx: Ctx<'gc>,
    pub bump: &'a Bump,
    pub scopes: Scopes<'a, 'gc>,
    positions: Option<&'a Positions<'gc>>,
    /// Those of included files.
    pub more_positions: Positions<'gc>,
    /// The included files, each with the number of `include`s that led to it.
    pub included: Vec<(Ref<'gc, Source>, usize)>,
    /// Until it is set, no form holds an alias, and quoted data need not be searched for one.
    pub has_aliases: bool,
    pub proper_lists: ProperLists<'gc>,
    depth: usize,
}

impl<'a, 'gc> Expander<'a, 'gc> {
    pub fn new(
        cx: Ctx<'gc>,
        bump: &'a Bump,
        environment: Ref<'gc, Environment<'gc>>,
        positions: Option<&'a Positions<'gc>>,
    ) -> Self {
        Expander {
            cx,
            bump,
            scopes: Scopes::new(cx, environment),
            positions,
            more_positions: Positions::default(),
            included: Vec::new(),
            has_aliases: false,
            proper_lists: ProperLists::default(),
            depth: 0,
        }
    }

    /// Runs one level of recursion over `form`, within the limits on depth, memory and time.
    pub fn nested<T>(
        &mut self,
        form: Syntax<'gc>,
        pass: impl FnOnce(&mut Self) -> Result<'gc, T>,
    ) -> Result<'gc, T> {
        self.cx.work(8)?;
        reserve_for_pass(self.cx, self.depth, self.bump.allocated_bytes())?;
        self.depth += 1;
        let result = descend(self.depth, || pass(self));
        self.depth -= 1;
        result.map_err(|error| error.at(form.span))
    }

    /// `value`, which is part of `outer`.
    pub fn within(&self, outer: Syntax<'gc>, value: Value<'gc>) -> Syntax<'gc> {
        Syntax { value, span: self.position(|positions| positions.list(value)).or(outer.span) }
    }

    fn position(&self, find: impl Fn(&Positions<'gc>) -> Span<'gc>) -> Span<'gc> {
        self.positions.map(&find).unwrap_or_default().or(find(&self.more_positions))
    }

    /// The elements of a list that may be dotted, and its tail.
    pub fn split(&self, list: Syntax<'gc>) -> Result<'gc, (&'a [Syntax<'gc>], Syntax<'gc>)> {
        let mut pairs = List(list.value).items(self.cx);
        let mut items = BumpVec::new_in(self.bump);
        let in_code = |error: Error<'gc>| match error.as_halt() {
            Some(_) => error,
            None => list.error("the code contains itself"),
        };
        while let Some(pair) = pairs.next_pair().map_err(in_code)? {
            let span = self.position(|positions| positions.element(pair));
            items.push(match span.source {
                Some(_) => Syntax { value: pair.car(), span },
                None => self.within(list, pair.car()),
            });
        }
        Ok((items.into_bump_slice(), Syntax { value: pairs.rest(), span: list.span }))
    }

    /// The elements of `list`, if it is a proper list.
    pub fn elements(&self, list: Syntax<'gc>) -> Result<'gc, Option<&'a [Syntax<'gc>]>> {
        let (items, tail) = self.split(list)?;
        Ok(tail.value.ends_list().then_some(items))
    }

    /// The elements of a `part` of `form` that has to be a list, which `noun` describes.
    pub fn list(
        &self,
        form: Form<'a, 'gc>,
        part: Syntax<'gc>,
        noun: &str,
    ) -> Result<'gc, &'a [Syntax<'gc>]> {
        self.elements(part)?.ok_or_else(|| self.expected(form, part, noun))
    }

    pub fn identifier(
        &self,
        form: Form<'a, 'gc>,
        part: Syntax<'gc>,
    ) -> Result<'gc, Identifier<'gc>> {
        Identifier::of(part.value).ok_or_else(|| self.expected(form, part, "a name"))
    }

    pub fn expected(&self, form: Form<'a, 'gc>, part: Syntax<'gc>, noun: &str) -> Error<'gc> {
        form.error(part, format!("expected {noun}, but got {}", self.show(part.value)))
    }

    /// A form as a message quotes it.
    pub fn show(&self, form: Value<'gc>) -> String {
        let datum = self.datum(form).unwrap_or(form);
        crate::printer::brief(self.cx, datum, crate::gc::Language::Scheme, 60)
    }

    /// A form as the data that `quote` gives.
    pub fn datum(&self, form: Value<'gc>) -> Result<'gc> {
        if self.has_aliases { identifier::strip(self.cx, form) } else { Ok(form) }
    }

    pub fn entry(&self, form: Value<'gc>) -> Option<Entry<'gc>> {
        match self.scopes.resolve(Identifier::of(form)?) {
            Meaning::Entry(entry) => Some(entry),
            Meaning::Local(_) => None,
        }
    }

    /// Whether `form` is an auxiliary keyword such as `else`, which need not have been imported.
    pub fn is(&self, form: Value<'gc>, keyword: Keyword) -> bool {
        match self.entry(form) {
            Some(Entry::Keyword(found)) => found == keyword,
            Some(Entry::Variable(global)) => {
                // The REPL keeps its last result in `_`.
                let is_free = global.bound_value().is_none() || keyword == Keyword::Underscore;
                is_free && global.name.name() == keyword.name()
            }
            _ => false,
        }
    }

    /// An identifier that means `keyword` in any scope.
    pub fn spell(&mut self, keyword: Keyword) -> Value<'gc> {
        let name = self.cx.symbol(keyword.name());
        let alias = Identifier { value: name.into(), name }.renamed(self.cx, self.scopes.current());
        alias.definition.set(self.cx, Some(Entry::Keyword(keyword).pack()));
        self.has_aliases = true;
        alias.into()
    }

    /// Expands `syntax` until it is no use of a macro, and takes it apart if it is one of a keyword.
    pub fn classify(&mut self, syntax: &mut Syntax<'gc>) -> Result<'gc, Option<Form<'a, 'gc>>> {
        let original = *syntax;
        for _ in 0..MAX_EXPANSIONS {
            match syntax.value.as_pair().and_then(|pair| self.entry(pair.car())) {
                Some(Entry::Macro(transformer)) => {
                    self.has_aliases = true;
                    let expansion = transformer.expand(self, *syntax)?;
                    *syntax = self.within(*syntax, expansion);
                }
                Some(Entry::Keyword(keyword)) => return self.form(keyword, *syntax).map(Some),
                _ => return Ok(None),
            }
        }
        Err(original
            .error(format!("the macro is still expanding after {MAX_EXPANSIONS} steps"))
            .hint("a recursive macro needs a rule that does not use the macro again"))
    }

    pub fn form(&self, keyword: Keyword, whole: Syntax<'gc>) -> Result<'gc, Form<'a, 'gc>> {
        let (items, tail) = self.split(whole)?;
        let form = Form { keyword, whole, operands: items.get(1..).unwrap_or_default() };
        if tail.value.ends_list() { Ok(form) } else { Err(form.error(whole, "the form has a dot")) }
    }

    pub fn expression(&mut self, mut syntax: Syntax<'gc>) -> Expanded<'a, 'gc> {
        if !syntax.value.is_pair() {
            return self.atom(syntax);
        }
        self.nested(syntax, |this| match this.classify(&mut syntax)? {
            Some(form) => this.special(form),
            None if syntax.value.is_pair() => this.application(syntax),
            None => this.atom(syntax),
        })
    }

    pub fn expressions(&mut self, forms: &[Syntax<'gc>]) -> Result<'gc, Vec<Expr<'a, 'gc>>> {
        forms.iter().map(|&form| self.expression(form)).collect()
    }

    pub fn sequence(&mut self, forms: &[Syntax<'gc>]) -> Expanded<'a, 'gc> {
        let steps = self.expressions(forms)?;
        Ok(self.seq(&steps))
    }

    fn atom(&mut self, atom: Syntax<'gc>) -> Expanded<'a, 'gc> {
        if atom.value.ends_list() {
            return Err(atom
                .error("() is not an expression")
                .hint("the empty list is written '()"));
        }
        let Some(identifier) = Identifier::of(atom.value) else {
            return Ok(self.constant(self.datum(atom.value)?));
        };
        match self.scopes.resolve(identifier) {
            Meaning::Entry(Entry::System(name)) => self.system(name.name(), atom.span),
            meaning => Ok(self.node(Node::Read(place(meaning, identifier, atom)?, atom.span))),
        }
    }

    fn application(&mut self, call: Syntax<'gc>) -> Expanded<'a, 'gc> {
        let Some(items) = self.elements(call)? else {
            let hint = "to make a pair, use `cons` or put a quote before it";
            return Err(call.error("a call cannot have a dot").hint(hint));
        };
        let parts = self.expressions(items)?;
        Ok(self.call(parts[0], &parts[1..], call.span))
    }

    pub fn special(&mut self, form: Form<'a, 'gc>) -> Expanded<'a, 'gc> {
        use Keyword::*;
        match form.keyword {
            Quote => match form.operands {
                [datum] => Ok(self.constant(self.datum(datum.value)?)),
                _ => Err(form.needs("one datum")),
            },
            Quasiquote => self.quasiquote(form),
            Lambda => match form.operands {
                [parameters, body @ ..] => self.lambda(form, *parameters, body),
                [] => Err(form.needs("parameters and a body")),
            },
            CaseLambda => self.case_lambda(form),
            Set => self.assignment(form),
            If => self.conditional(form),
            Cond => self.cond(form, form.operands, self.unspecified()),
            Case => self.case(form),
            And | Or => self.connective(form, false),
            When | Unless => self.one_armed(form),
            Begin | CondExpand | Include | IncludeCi => {
                let forms = self.spliced(form)?;
                self.block(form, forms)
            }
            Let => self.plain_let(form),
            LetStar => self.sequential_let(form),
            Letrec | LetrecStar => self.letrec(form),
            LetValues | LetStarValues => self.let_values(form),
            LetSyntax | LetrecSyntax => self.let_syntax(form),
            Do => self.do_loop(form),
            Delay | DelayForce | ConsStream => self.promise(form),
            Parameterize => self.parameterize(form),
            Guard => self.guard(form),
            SyntaxError => Err(self.syntax_error(form)),
            Define | DefineValues | DefineRecordType | DefineSyntax => Err(form
                .error(form.whole, "a definition cannot stand where a value is needed")
                .hint(
                    "definitions belong at top level or in a body, such as that of `(let () …)`",
                )),
            Import | DefineLibrary => Err(form.error(form.whole, "this belongs at top level")),
            Unquote | UnquoteSplicing => {
                Err(form.error(form.whole, "this is outside a quasiquote"))
            }
            Else | Arrow | SyntaxRules | Ellipsis | Underscore => {
                Err(form.error(form.whole, "this keyword is out of place"))
            }
        }
    }

    fn assignment(&mut self, form: Form<'a, 'gc>) -> Expanded<'a, 'gc> {
        let &[target, value] = form.operands else { return Err(form.needs("a name and a value")) };
        let identifier = self.identifier(form, target)?;
        let place = place(self.scopes.resolve(identifier), identifier, target)?;
        let value = self.expression(value)?;
        Ok(self.write(place, false, value, form.span()))
    }

    fn syntax_error(&self, form: Form<'a, 'gc>) -> Error<'gc> {
        let Some((message, irritants)) = form.operands.split_first() else {
            return form.needs("a message");
        };
        let Some(text) = message.value.downcast::<crate::gc::Str>() else {
            return self.expected(form, *message, "a string");
        };
        let mut words = vec![text.text().to_str().into_owned()];
        words.extend(irritants.iter().map(|irritant| self.show(irritant.value)));
        form.whole.error(words.join(" "))
    }
}

fn place<'a, 'gc>(
    meaning: Meaning<'a, 'gc>,
    identifier: Identifier<'gc>,
    at: Syntax<'gc>,
) -> Result<'gc, Place<'a, 'gc>> {
    let misused =
        |kind| at.error(format!("`{}` is {kind}, not a variable", identifier.name.name()));
    match meaning {
        Meaning::Local(var) => Ok(Place::Local(var)),
        Meaning::Entry(Entry::Variable(global)) => Ok(Place::Global(global)),
        Meaning::Entry(Entry::Keyword(keyword)) => {
            Err(misused("a keyword").hint(format!("usage: {}", keyword.usage())))
        }
        Meaning::Entry(Entry::Macro(_)) => {
            Err(misused("a macro")
                .hint("to pass it as a procedure, wrap a use of it in a `lambda`"))
        }
        Meaning::Entry(Entry::System(_)) => Err(misused("a constant")),
    }
}

/// Making nodes.
impl<'a, 'gc> Expander<'a, 'gc> {
    pub fn node(&self, node: Node<'a, 'gc>) -> Expr<'a, 'gc> {
        self.bump.alloc(node)
    }

    pub fn constant(&self, value: Value<'gc>) -> Expr<'a, 'gc> {
        self.node(Node::Const(value))
    }

    pub fn unspecified(&self) -> Expr<'a, 'gc> {
        self.constant(Value::UNSPECIFIED)
    }

    /// A variable that no identifier refers to.
    pub fn temporary(&self, name: &str) -> &'a Var<'a, 'gc> {
        Var::new(self.bump, self.cx.symbol(name))
    }

    pub fn read(&self, var: &'a Var<'a, 'gc>, span: Span<'gc>) -> Expr<'a, 'gc> {
        self.node(Node::Read(Place::Local(var), span))
    }

    pub fn write(
        &self,
        place: Place<'a, 'gc>,
        define: bool,
        value: Expr<'a, 'gc>,
        span: Span<'gc>,
    ) -> Expr<'a, 'gc> {
        self.node(Node::Write { place, define, value, at: span.into() })
    }

    pub fn seq(&self, steps: &[Expr<'a, 'gc>]) -> Expr<'a, 'gc> {
        match steps {
            [] => self.unspecified(),
            [only] => only,
            _ => self.node(Node::Seq(self.bump.alloc_slice_copy(steps))),
        }
    }

    pub fn bind(&self, bindings: &[Binding<'a, 'gc>], body: Expr<'a, 'gc>) -> Expr<'a, 'gc> {
        if bindings.is_empty() {
            return body;
        }
        self.node(Node::Let { bindings: self.bump.alloc_slice_copy(bindings), body })
    }

    pub fn bind_recursively(
        &self,
        bindings: &[Binding<'a, 'gc>],
        body: Expr<'a, 'gc>,
    ) -> Expr<'a, 'gc> {
        if bindings.is_empty() {
            return body;
        }
        self.node(Node::Letrec { bindings: self.bump.alloc_slice_copy(bindings), body })
    }

    /// An anonymous procedure without a rest parameter.
    pub fn procedure(
        &self,
        parameters: &[&'a Var<'a, 'gc>],
        body: Expr<'a, 'gc>,
        span: Span<'gc>,
    ) -> Expr<'a, 'gc> {
        let required = self.bump.alloc_slice_copy(parameters);
        self.node(Node::Lambda(self.bump.alloc(Lambda {
            name: None,
            required,
            rest: None,
            body,
            span,
        })))
    }

    pub fn call(
        &self,
        callee: Expr<'a, 'gc>,
        arguments: &[Expr<'a, 'gc>],
        span: Span<'gc>,
    ) -> Expr<'a, 'gc> {
        let arguments = self.bump.alloc_slice_copy(arguments);
        self.node(Node::Call { callee, arguments, at: span.into() })
    }

    fn system(&self, name: &str, span: Span<'gc>) -> Expanded<'a, 'gc> {
        let value = system::value(self.cx, name);
        Ok(self.constant(value.ok_or_else(|| unbound(self.cx.symbol(name)).at(span))?))
    }

    pub fn call_system(
        &self,
        name: &str,
        arguments: &[Expr<'a, 'gc>],
        span: Span<'gc>,
    ) -> Expanded<'a, 'gc> {
        Ok(self.call(self.system(name, span)?, arguments, span))
    }
}
