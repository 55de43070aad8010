//! `define`, `define-values` and `define-record-type`, as the names that they bind and the values
//! that those get. Where the values are stored is the business of the body or the top level.

use rustc_hash::FxHashMap;

use super::expander::{Expander, Form, Syntax};
use super::identifier::Identifier;
use super::keywords::Keyword;
use super::procedures::Formals;
use crate::compile::ir::{Expr, Lambda, Node, Var};
use crate::gc::{Result, Value};
use crate::runtime::{RecordOperation, RecordProcedure, RecordType};

pub enum Target<'a, 'gc> {
    Name(Identifier<'gc>),
    /// It comes before the names.
    Temporary(&'a Var<'a, 'gc>),
}

type Stores<'a, 'gc> = Vec<(Target<'a, 'gc>, Expr<'a, 'gc>)>;

struct RecordDefinition<'gc> {
    name: Identifier<'gc>,
    fields: Vec<Identifier<'gc>>,
    procedures: Vec<(Identifier<'gc>, RecordOperation)>,
}

impl<'a, 'gc> Expander<'a, 'gc> {
    pub fn defined_names(&mut self, form: Form<'a, 'gc>) -> Result<'gc, Vec<Identifier<'gc>>> {
        match form.keyword {
            Keyword::DefineValues => {
                let names = self.values_definition(form)?.0.names();
                names.map(|name| self.identifier(form, name)).collect()
            }
            Keyword::DefineRecordType => {
                let record = self.record_definition(form)?;
                Ok([record.name]
                    .into_iter()
                    .chain(record.procedures.iter().map(|it| it.0))
                    .collect())
            }
            _ => Ok(vec![self.signature(form)?.0]),
        }
    }

    pub fn definition(&mut self, form: Form<'a, 'gc>) -> Result<'gc, Stores<'a, 'gc>> {
        match form.keyword {
            Keyword::DefineValues => {
                let (formals, producer) = self.values_definition(form)?;
                let ((all, checked), parts) = self.receive(formals, producer)?;
                let names = self.defined_names(form)?.into_iter().map(Target::Name);
                Ok([(Target::Temporary(all), checked)]
                    .into_iter()
                    .chain(names.zip(parts))
                    .collect())
            }
            Keyword::DefineRecordType => self.record_stores(form),
            _ => {
                let (name, value) = self.variable_definition(form)?;
                Ok(vec![(Target::Name(name), value)])
            }
        }
    }

    /// The procedure that a definition of the prelude makes.
    pub fn defined_procedure(&mut self, syntax: Syntax<'gc>) -> Result<'gc, &'a Lambda<'a, 'gc>> {
        let form = self.form(Keyword::Define, syntax)?;
        match self.variable_definition(form)?.1 {
            Node::Lambda(lambda) => Ok(lambda),
            _ => Err(self.expected(form, syntax, "the definition of a procedure")),
        }
    }

    /// The name of a `define`, and its lists of parameters, innermost procedure first. There are
    /// several in `(define ((adder a) b) …)`.
    fn signature(
        &mut self,
        form: Form<'a, 'gc>,
    ) -> Result<'gc, (Identifier<'gc>, Vec<Formals<'a, 'gc>>)> {
        let mut target = *form.operands.first().ok_or_else(|| form.needs("a name and a value"))?;
        let mut lists = Vec::new();
        while target.value.is_pair() {
            let all = crate::runtime::descend(lists.len(), || self.formals(target))?;
            lists.push(Formals { required: &all.required[1..], ..all });
            target = all.required[0];
        }
        Ok((self.identifier(form, target)?, lists))
    }

    fn variable_definition(
        &mut self,
        form: Form<'a, 'gc>,
    ) -> Result<'gc, (Identifier<'gc>, Expr<'a, 'gc>)> {
        let (name, lists) = self.signature(form)?;
        let mut body = &form.operands[1..];
        let Some((&outermost, inner)) = lists.split_last() else {
            if let Some(&extra) = body.get(1) {
                let name = name.name.name();
                return Err(form
                    .error(extra, format!("`{name}` is given more than one value"))
                    .hint(format!(
                        "a procedure is defined as (define ({name} parameter…) body…)"
                    )));
            }
            let value = self.sequence(body)?;
            return Ok((name, self.named(name.name, value)));
        };
        let values = |forms: &[Syntax<'gc>]| forms.iter().map(|it| it.value).collect::<Vec<_>>();
        for formals in inner {
            let rest = formals.rest.map_or(Value::NULL, |rest| rest.value);
            let parameters = self.cx.list_onto(&values(formals.required), rest);
            let head = [self.spell(Keyword::Lambda), parameters];
            let value = self.cx.list_onto(&head, self.cx.list(&values(body)));
            body = std::slice::from_ref(self.bump.alloc(Syntax { value, span: form.span() }));
        }
        let procedure = self.lambda_of(form, outermost, body)?;
        Ok((name, self.named(name.name, procedure)))
    }

    fn values_definition(
        &self,
        form: Form<'a, 'gc>,
    ) -> Result<'gc, (Formals<'a, 'gc>, Syntax<'gc>)> {
        match *form.operands {
            [names, producer] => Ok((self.formals(names)?, producer)),
            _ => Err(form.needs("names and an expression")),
        }
    }

    fn record_definition(&self, form: Form<'a, 'gc>) -> Result<'gc, RecordDefinition<'gc>> {
        let [name, constructor, predicate, specs @ ..] = form.operands else {
            return Err(form.needs("a name, a constructor, a predicate and fields"));
        };
        let name = self.identifier(form, *name)?;
        let (mut fields, mut procedures) = (Vec::new(), Vec::new());
        let mut indices = FxHashMap::default();
        for (index, spec) in specs.iter().enumerate() {
            let parts = self.elements(*spec)?.unwrap_or(std::slice::from_ref(spec));
            let ([field] | [field, _] | [field, _, _]) = *parts else {
                return Err(self.expected(form, *spec, "a field with its accessor and modifier"));
            };
            fields.push(self.identifier(form, field)?);
            if indices.insert(field.value, index).is_some() {
                return Err(
                    form.error(field, format!("there are two fields `{}`", self.show(field.value)))
                );
            }
            let operations = [RecordOperation::Get(index), RecordOperation::Set(index)];
            for (&name, operation) in parts[1..].iter().zip(operations) {
                procedures.push((self.identifier(form, name)?, operation));
            }
        }
        if predicate.value != Value::FALSE {
            procedures.insert(0, (self.identifier(form, *predicate)?, RecordOperation::Test));
        }
        if constructor.value != Value::FALSE {
            procedures.insert(0, self.constructor(form, *constructor, &indices)?);
        }
        Ok(RecordDefinition { name, fields, procedures })
    }

    /// A bare name takes every field.
    fn constructor(
        &self,
        form: Form<'a, 'gc>,
        spec: Syntax<'gc>,
        fields: &FxHashMap<Value<'gc>, usize>,
    ) -> Result<'gc, (Identifier<'gc>, RecordOperation)> {
        let Some([name, arguments @ ..]) = self.elements(spec)? else {
            let (sources, arity) = ((0..fields.len()).map(Some).collect(), fields.len());
            return Ok((self.identifier(form, spec)?, RecordOperation::Make { sources, arity }));
        };
        let mut sources: Box<[_]> = vec![None; fields.len()].into();
        for (position, &argument) in arguments.iter().enumerate() {
            let problem = match fields.get(&argument.value) {
                Some(&field) if sources[field].replace(position).is_none() => continue,
                Some(_) => "is given twice",
                None => "is not one of the fields",
            };
            return Err(form.error(argument, format!("`{}` {problem}", self.show(argument.value))));
        }
        Ok((
            self.identifier(form, *name)?,
            RecordOperation::Make { sources, arity: arguments.len() },
        ))
    }

    /// Each evaluation makes a new type, so the objects made here are only models for it.
    fn record_stores(&self, form: Form<'a, 'gc>) -> Result<'gc, Stores<'a, 'gc>> {
        let (record, span) = (self.record_definition(form)?, form.span());
        let written = record.name.name.name();
        let bare = written.strip_prefix('<').and_then(|name| name.strip_suffix('>'));
        let name = self.cx.symbol(bare.filter(|bare| !bare.is_empty()).unwrap_or(written));
        let fields = record.fields.iter().map(|field| field.name).collect();
        let record_type = self.cx.alloc(RecordType { name, fields });

        let var = self.temporary("type");
        let fresh = self.call_system("%record-type", &[self.constant(record_type.into())], span)?;
        let mut stores = vec![
            (Target::Temporary(var), fresh),
            (Target::Name(record.name), self.read(var, span)),
        ];
        for (name, operation) in record.procedures {
            let model = self.cx.alloc(RecordProcedure { name: name.name, record_type, operation });
            let arguments = [self.constant(model.into()), self.read(var, span)];
            stores.push((
                Target::Name(name),
                self.call_system("%record-procedure", &arguments, span)?,
            ));
        }
        Ok(stores)
    }
}
