//! One top-level form or library declaration: it becomes code to call, or further tasks.

use bumpalo::Bump;
use gc_arena::Collect;

use super::agenda::{Destination, Reading, Task};
use super::environment::Entry;
use super::expander::{Expander, Form, Syntax};
use super::exports::View;
use super::identifier::name_of;
use super::keywords::Keyword;
use super::library::{ImportSet, Library, LibraryName};
use crate::compile::ir::{Expr, Node};
use crate::compile::scheme_fragment;
use crate::gc::{Ctx, Ref, Result, Span, Value, kind};
use crate::runtime::Positions;

/// The positions of a form's parts, kept until the last of them has been compiled.
#[derive(Collect)]
#[collect(no_drop)]
pub struct Located<'gc>(pub Positions<'gc>);
kind!(Located<'gc>, "source positions", |this| this.0.bytes());

#[derive(Clone, Copy, Collect)]
#[collect(no_drop)]
pub struct TopLevelForm<'gc> {
    pub value: Value<'gc>,
    pub span: Span<'gc>,
    pub positions: Option<Ref<'gc, Located<'gc>>>,
    pub destination: Destination<'gc>,
    /// It is part of a macro's expansion.
    pub has_aliases: bool,
    pub opens_program: bool,
}

pub enum Outcome<'gc> {
    /// A procedure of no arguments, and what to do with its result.
    Call(Value<'gc>, Option<Task<'gc>>),
    Tasks(Vec<Task<'gc>>),
}

impl Outcome<'_> {
    pub const DONE: Self = Outcome::Tasks(Vec::new());
}

impl<'gc> TopLevelForm<'gc> {
    pub fn new(value: Value<'gc>, span: Span<'gc>, destination: Destination<'gc>) -> Self {
        let (has_aliases, opens_program) = (false, false);
        TopLevelForm { value, span, positions: None, destination, has_aliases, opens_program }
    }

    pub fn prepare(self, cx: Ctx<'gc>) -> Result<'gc, Outcome<'gc>> {
        let bump = Bump::new();
        let positions = self.positions.map(|located| &located.get().0);
        let mut expander = Expander::new(cx, &bump, self.destination.environment, positions);
        expander.has_aliases = self.has_aliases;
        let mut top = TopLevel { expander, parent: self };
        let syntax = Syntax { value: self.value, span: self.span };
        let outcome = match self.destination.declaring {
            Some(library) => top.declaration(library, syntax),
            None => top.command(syntax),
        };
        outcome.map_err(|error| error.at(self.span))
    }
}

struct TopLevel<'a, 'gc> {
    expander: Expander<'a, 'gc>,
    parent: TopLevelForm<'gc>,
}

impl<'a, 'gc> TopLevel<'a, 'gc> {
    fn command(&mut self, syntax: Syntax<'gc>) -> Result<'gc, Outcome<'gc>> {
        let here = self.parent.destination;
        let keyword = match syntax.value.as_pair().and_then(|it| self.expander.entry(it.car())) {
            Some(Entry::Macro(_) | Entry::Keyword(Keyword::LetSyntax | Keyword::LetrecSyntax)) => {
                let mut items = Vec::new();
                self.expander.scan(&[syntax], &mut items)?;
                return match items[..] {
                    [only] => self.expanded_command(only.syntax),
                    _ => Ok(self.run_each(items.iter().map(|item| item.syntax), here)),
                };
            }
            Some(Entry::Keyword(keyword)) => keyword,
            _ => return self.expression(syntax),
        };
        let form = self.expander.form(keyword, syntax)?;
        match keyword {
            Keyword::Begin | Keyword::CondExpand => {
                let forms = self.expander.spliced(form)?;
                Ok(self.run_each(forms.iter().copied(), here))
            }
            Keyword::Include | Keyword::IncludeCi => self.include(form, here),
            Keyword::Import => self.import(form, here),
            Keyword::DefineLibrary => self.define_library(form),
            Keyword::DefineSyntax => self.expander.define_syntax(form).map(|()| Outcome::DONE),
            _ if keyword.defines_variables() => {
                let stores = self.expander.top_level_definition(form)?;
                self.compile(stores, syntax)
            }
            _ => self.expression(syntax),
        }
    }

    /// A form that the first pass has left as it is.
    fn expanded_command(&mut self, syntax: Syntax<'gc>) -> Result<'gc, Outcome<'gc>> {
        match syntax.value.as_pair().and_then(|pair| self.expander.entry(pair.car())) {
            Some(Entry::Keyword(Keyword::LetSyntax | Keyword::LetrecSyntax)) => {
                self.expression(syntax)
            }
            _ => self.command(syntax),
        }
    }

    fn expression(&mut self, syntax: Syntax<'gc>) -> Result<'gc, Outcome<'gc>> {
        let code = self.expander.expression(syntax)?;
        self.compile(code, syntax)
    }

    fn compile(&self, code: Expr<'a, 'gc>, syntax: Syntax<'gc>) -> Result<'gc, Outcome<'gc>> {
        if let Node::Const(value) = *code {
            return Ok(Outcome::Tasks(vec![Task::Give(value)]));
        }
        let procedure = scheme_fragment(self.expander.cx, self.expander.bump, code, syntax.span)?;
        Ok(Outcome::Call(procedure, None))
    }

    fn tasks(
        &self,
        forms: impl Iterator<Item = Syntax<'gc>>,
        destination: Destination<'gc>,
    ) -> impl Iterator<Item = Task<'gc>> {
        let (positions, has_aliases) = (self.parent.positions, self.expander.has_aliases);
        forms.map(move |Syntax { value, span }| {
            let form = TopLevelForm::new(value, span, destination);
            Task::Run(TopLevelForm { positions, has_aliases, ..form })
        })
    }

    fn run_each(
        &self,
        forms: impl Iterator<Item = Syntax<'gc>>,
        destination: Destination<'gc>,
    ) -> Outcome<'gc> {
        Outcome::Tasks(self.tasks(forms, destination).collect())
    }

    fn include(&self, form: Form<'a, 'gc>, into: Destination<'gc>) -> Result<'gc, Outcome<'gc>> {
        let read = |source| {
            let reading =
                Reading::new(source, Destination { includes: into.includes + 1, ..into })?;
            reading.fold_case.set(form.keyword == Keyword::IncludeCi);
            Ok(reading.into_task(self.expander.cx))
        };
        let sources = self.expander.included_sources(form, into.includes)?;
        sources.into_iter().map(read).collect::<Result<_>>().map(Outcome::Tasks)
    }

    fn import(&self, form: Form<'a, 'gc>, into: Destination<'gc>) -> Result<'gc, Outcome<'gc>> {
        let sets = form.operands.iter().map(|&set| ImportSet::parse(&self.expander, form, set));
        let sets = sets.collect::<Result<Vec<_>>>()?;
        // A program that names no standard library could not even define anything.
        if self.parent.opens_program && sets.iter().any(|set| set.library.is_standard()) {
            into.environment.view.set(View::Declarations);
        }
        Ok(Outcome::Tasks(sets.into_iter().map(|set| Task::Import(set, into)).collect()))
    }

    fn define_library(&self, form: Form<'a, 'gc>) -> Result<'gc, Outcome<'gc>> {
        let [name, declarations @ ..] = form.operands else {
            return Err(form.needs("a name and declarations"));
        };
        let parsed = LibraryName::parse(&self.expander, form, *name)?;
        let library = Library::new(self.expander.cx, &parsed, name.span);
        let (environment, declaring) = (library.environment, Some(library));
        let inside = Destination { environment, declaring, ..self.parent.destination };
        let tasks = self.tasks(declarations.iter().copied(), inside);
        Ok(Outcome::Tasks(tasks.chain([Task::Register(library)]).collect()))
    }

    /// Declarations are known by their names, since a library starts with no bindings at all.
    fn declaration(
        &mut self,
        library: Ref<'gc, Library<'gc>>,
        syntax: Syntax<'gc>,
    ) -> Result<'gc, Outcome<'gc>> {
        let head = syntax.value.as_pair().and_then(|pair| name_of(pair.car()));
        let head = head.map_or("", |head| head.name());
        let form =
            self.expander.form(Keyword::named(head).unwrap_or(Keyword::DefineLibrary), syntax);
        let among_declarations = self.parent.destination;
        let in_body = Destination { declaring: None, ..among_declarations };
        match head {
            "export" => library.export(&self.expander, form?).map(|()| Outcome::DONE),
            "import" => self.import(form?, in_body),
            "begin" => Ok(self.run_each(form?.operands.iter().copied(), in_body)),
            "include" | "include-ci" => self.include(form?, in_body),
            "include-library-declarations" => self.include(form?, among_declarations),
            "cond-expand" => {
                let chosen = self.expander.cond_expand(form?)?;
                Ok(self.run_each(chosen.iter().copied(), among_declarations))
            }
            _ => Err(syntax
                .error(format!(
                    "expected a declaration, but got {}",
                    self.expander.show(syntax.value)
                ))
                .within(Keyword::DefineLibrary.name())
                .hint("a library's definitions and expressions go inside (begin …)")),
        }
    }
}
