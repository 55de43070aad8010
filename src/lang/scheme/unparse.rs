//! From the IR back to forms, to show what code expands into.

use rustc_hash::FxHashMap;

use super::body::Contents;
use crate::compile::ir::{Binding, Expr, Node, Place, Test, Var};
use crate::gc::{Ctx, Result, Symbol, Value};
use crate::runtime::{descend, procedure_name};

/// A top-level form that has been expanded as a body.
pub fn unparse<'gc>(cx: Ctx<'gc>, (bindings, steps): &Contents<'_, 'gc>) -> Result<'gc> {
    let mut unparser =
        Unparser { cx, names: Default::default(), uses: Default::default(), depth: 0 };
    // The first round finds the top-level names, which keep their spelling in the second.
    let mut forms = Vec::new();
    for _ in 0..2 {
        unparser.names.clear();
        unparser.uses.values_mut().for_each(|uses| uses.locals = 0);
        forms.clear();
        for &(var, value) in bindings {
            let parts = [unparser.variable(var), unparser.form(value)?];
            forms.push(unparser.headed("define", &parts));
        }
        forms.extend(unparser.forms(steps)?);
    }
    Ok(if let [only] = forms[..] { only } else { unparser.headed("begin", &forms) })
}

#[derive(Default)]
struct Uses {
    is_global: bool,
    locals: usize,
}

struct Unparser<'a, 'gc> {
    cx: Ctx<'gc>,
    names: FxHashMap<*const Var<'a, 'gc>, Value<'gc>>,
    uses: FxHashMap<Symbol<'gc>, Uses>,
    depth: usize,
}

impl<'a, 'gc> Unparser<'a, 'gc> {
    fn headed(&self, head: &str, parts: &[Value<'gc>]) -> Value<'gc> {
        self.cx.cons(self.cx.symbol(head).into(), self.cx.list(parts))
    }

    /// Variables that share a name are told apart as `x`, `x.1`, `x.2`.
    fn variable(&mut self, var: &'a Var<'a, 'gc>) -> Value<'gc> {
        *self.names.entry(var).or_insert_with(|| {
            let uses = self.uses.entry(var.name).or_default();
            uses.locals += 1;
            match uses.locals - usize::from(!uses.is_global) {
                0 => var.name.into(),
                number => self.cx.symbol(&format!("{}.{number}", var.name.name())).into(),
            }
        })
    }

    fn place(&mut self, place: Place<'a, 'gc>) -> Value<'gc> {
        match place {
            Place::Local(var) => self.variable(var),
            Place::Global(global) => {
                self.uses.entry(global.name).or_default().is_global = true;
                global.name.into()
            }
            _ => unreachable!("Scheme has only local and global variables"),
        }
    }

    fn constant(&self, value: Value<'gc>) -> Value<'gc> {
        if let Some(name) = procedure_name(value).filter(|_| value.class().is_none()) {
            return self.cx.symbol(&name).into();
        }
        let needs_quote = value.is_pair() || value.ends_list() || value.as_symbol().is_some();
        match value {
            Value::UNSPECIFIED => self.headed("if", &[Value::FALSE, Value::FALSE]),
            _ if needs_quote => self.headed("quote", &[value]),
            _ => value,
        }
    }

    fn forms(&mut self, nodes: &[Expr<'a, 'gc>]) -> Result<'gc, Vec<Value<'gc>>> {
        nodes.iter().map(|node| self.form(node)).collect()
    }

    fn with_body(&mut self, head: &str, first: Value<'gc>, body: Expr<'a, 'gc>) -> Result<'gc> {
        let mut parts = vec![first];
        parts.extend(if let Node::Seq(steps) = body {
            self.forms(steps)
        } else {
            self.forms(&[body])
        }?);
        Ok(self.headed(head, &parts))
    }

    fn binder(
        &mut self,
        head: &str,
        bindings: &[Binding<'a, 'gc>],
        body: Expr<'a, 'gc>,
    ) -> Result<'gc> {
        let cx = self.cx;
        let pair = |&(var, value)| Ok(cx.list(&[self.variable(var), self.form(value)?]));
        let pairs = bindings.iter().map(pair).collect::<Result<Vec<_>>>()?;
        self.with_body(head, cx.list(&pairs), body)
    }

    fn form(&mut self, node: Expr<'a, 'gc>) -> Result<'gc> {
        self.cx.work(4)?;
        self.depth += 1;
        let form = descend(self.depth, || self.form_here(node));
        self.depth -= 1;
        form
    }

    fn form_here(&mut self, node: Expr<'a, 'gc>) -> Result<'gc> {
        let (head, parts) = match *node {
            Node::Const(value) => return Ok(self.constant(value)),
            Node::Read(place, _) => return Ok(self.place(place)),
            Node::Write { place, value, .. } => {
                ("set!", vec![self.place(place), self.form(value)?])
            }
            Node::If { test: Test::Truthy(test), then, otherwise } => match otherwise {
                Node::Const(Value::UNSPECIFIED) => ("if", self.forms(&[test, then])?),
                _ => ("if", self.forms(&[test, then, otherwise])?),
            },
            Node::Seq(steps) => ("begin", self.forms(steps)?),
            Node::Call { callee, arguments, .. } => {
                let (callee, arguments) = (self.form(callee)?, self.forms(arguments)?);
                return Ok(self.cx.cons(callee, self.cx.list(&arguments)));
            }
            Node::Let { bindings: bindings @ [_], body } => {
                return self.binder("let", bindings, body);
            }
            Node::Let { bindings, body } => return self.binder("let*", bindings, body),
            Node::Letrec { bindings, body } => return self.binder("letrec*", bindings, body),
            Node::Lambda(lambda) => {
                let required: Vec<_> =
                    lambda.required.iter().map(|var| self.variable(var)).collect();
                let rest = lambda.rest.map_or(Value::NULL, |var| self.variable(var));
                return self.with_body("lambda", self.cx.list_onto(&required, rest), lambda.body);
            }
            _ => unreachable!("the expander makes none of Bombardo's nodes"),
        };
        Ok(self.headed(head, &parts))
    }
}
