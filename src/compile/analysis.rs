//! What the compiler must know of Scheme variables before it emits their code: which need a box,
//! and which name a procedure that can be a loop.

use std::cell::Cell;

use bumpalo::Bump;

use super::ir::{Binding, Expr, Lambda, Node, Place, Test, Var};
use crate::gc::Result;
use crate::runtime::descend;

#[derive(Default)]
pub struct Uses<'a> {
    assigned: Cell<bool>,
    pub reads: Cell<usize>,
    /// It may be read before its `letrec` has initialised it.
    pub early: Cell<bool>,
    pub is_loop: Cell<bool>,
    /// For a `letrec` variable: which initialiser is being walked, and which is its own.
    group: Cell<Option<(&'a Cell<usize>, usize)>>,
    /// The first initialiser, up to its own, that mentions it.
    first_mention: Cell<Option<usize>>,
    /// Set while it is still possible that the variable names a loop.
    candidate: Cell<Option<Candidate<'a>>>,
}

#[derive(Clone, Copy)]
struct Candidate<'a> {
    arity: usize,
    calls: Option<&'a CallFlow<'a>>,
}

struct CallFlow<'a> {
    flow: &'a Flow<'a>,
    earlier: Option<&'a CallFlow<'a>>,
}

/// Stands for the tail positions of a possible loop's body. Once that is known to be a loop, they
/// are also the tail positions of whatever holds it.
#[derive(Default)]
struct Flow<'a>(Cell<Option<&'a Flow<'a>>>);

impl<'a> Flow<'a> {
    fn root(&'a self) -> &'a Self {
        let root = std::iter::successors(Some(self), |flow| flow.0.get()).last().unwrap_or(self);
        if !std::ptr::eq(root, self) {
            self.0.set(Some(root));
        }
        root
    }
}

impl Uses<'_> {
    /// A frame may be copied by a continuation, so a variable that changes cannot live in one.
    pub fn is_boxed(&self) -> bool {
        self.assigned.get() || self.early.get()
    }

    fn mention(&self) {
        self.reads.set(self.reads.get() + 1);
        if let Some((current, own)) = self.group.get()
            && current.get() <= own
            && self.first_mention.get().is_none()
        {
            self.first_mention.set(Some(current.get()));
        }
    }
}

/// The last binding and the arguments of the body's call of it, if the `letrec` has that shape.
pub fn loop_shape<'a, 'gc>(
    bindings: &'a [Binding<'a, 'gc>],
    body: Expr<'a, 'gc>,
) -> Option<(&'a Var<'a, 'gc>, &'a Lambda<'a, 'gc>, &'a [Expr<'a, 'gc>])> {
    let &(var, Node::Lambda(lambda)) = bindings.last()? else { return None };
    let &Node::Call { callee: Node::Read(Place::Local(callee), _), arguments, .. } = body else {
        return None;
    };
    let fits = lambda.rest.is_none() && lambda.required.len() == arguments.len();
    (std::ptr::eq(var, *callee) && fits).then_some((var, *lambda, arguments))
}

pub fn analyse<'a, 'gc>(bump: &'a Bump, body: Expr<'a, 'gc>) -> Result<'gc, ()> {
    Analysis { bump, depth: 0 }.walk(body, None)
}

struct Analysis<'a> {
    bump: &'a Bump,
    depth: usize,
}

impl<'a> Analysis<'a> {
    fn walk<'gc>(&mut self, expr: Expr<'a, 'gc>, flow: Option<&'a Flow<'a>>) -> Result<'gc, ()> {
        self.depth += 1;
        descend(self.depth / 4, || self.visit(expr, flow))?;
        self.depth -= 1;
        Ok(())
    }

    fn walk_all<'gc>(&mut self, exprs: &[Expr<'a, 'gc>]) -> Result<'gc, ()> {
        exprs.iter().try_for_each(|expr| self.walk(expr, None))
    }

    fn visit<'gc>(&mut self, expr: Expr<'a, 'gc>, flow: Option<&'a Flow<'a>>) -> Result<'gc, ()> {
        match *expr {
            Node::Read(Place::Local(var), _) => {
                var.uses.mention();
                var.uses.candidate.set(None);
            }
            Node::Write { place, value, .. } => {
                if let Place::Local(var) = place {
                    var.uses.assigned.set(true);
                    var.uses.candidate.set(None);
                }
                self.walk(value, None)?;
            }
            Node::If { test: Test::Truthy(test), then, otherwise } => {
                self.walk(test, None)?;
                self.walk(then, flow)?;
                self.walk(otherwise, flow)?;
            }
            Node::Seq([effects @ .., last]) => {
                self.walk_all(effects)?;
                self.walk(last, flow)?;
            }
            Node::Call { callee, arguments, .. } => {
                if !self.note_tail_call(callee, arguments.len(), flow) {
                    self.walk(callee, None)?;
                }
                self.walk_all(arguments)?;
            }
            Node::Let { bindings, body } => {
                bindings.iter().try_for_each(|binding| self.walk(binding.1, None))?;
                self.walk(body, flow)?;
            }
            Node::Letrec { bindings, body } => self.letrec(bindings, body, flow)?,
            Node::Lambda(lambda) => self.walk(lambda.body, None)?,
            _ => {}
        }
        Ok(())
    }

    fn note_tail_call(
        &self,
        callee: Expr<'a, '_>,
        argc: usize,
        flow: Option<&'a Flow<'a>>,
    ) -> bool {
        let (Node::Read(Place::Local(var), _), Some(flow)) = (callee, flow) else { return false };
        let Some(candidate) = var.uses.candidate.get().filter(|found| found.arity == argc) else {
            return false;
        };
        var.uses.mention();
        let calls = Some(&*self.bump.alloc(CallFlow { flow, earlier: candidate.calls }));
        var.uses.candidate.set(Some(Candidate { calls, ..candidate }));
        true
    }

    fn letrec<'gc>(
        &mut self,
        bindings: &'a [Binding<'a, 'gc>],
        body: Expr<'a, 'gc>,
        flow: Option<&'a Flow<'a>>,
    ) -> Result<'gc, ()> {
        let current = &*self.bump.alloc(Cell::new(0));
        for (index, (var, _)) in bindings.iter().enumerate() {
            var.uses.group.set(Some((current, index)));
        }
        let shape = loop_shape(bindings, body);
        if let Some((var, _, arguments)) = shape {
            var.uses.candidate.set(Some(Candidate { arity: arguments.len(), calls: None }));
        }
        for (_, init) in &bindings[..bindings.len() - usize::from(shape.is_some())] {
            self.walk(init, None)?;
            current.set(current.get() + 1);
        }
        if let Some((var, lambda, arguments)) = shape {
            let inner = &*self.bump.alloc(Flow::default());
            self.walk(lambda.body, Some(inner))?;
            current.set(usize::MAX);
            self.walk_all(arguments)?;
            let is_loop = var.uses.candidate.take().is_some_and(|candidate| {
                let mut calls = std::iter::successors(candidate.calls, |call| call.earlier);
                calls.all(|call| std::ptr::eq(call.flow.root(), inner))
            });
            var.uses.is_loop.set(is_loop);
            inner.0.set(flow.filter(|_| is_loop));
        } else {
            self.walk(body, flow)?;
        }
        mark_early(bindings);
        Ok(())
    }
}

/// A run of `lambda`s is made all at once, so only those can mention each other ahead of time.
fn mark_early(bindings: &[Binding]) {
    let mut run_start = 0;
    for (index, (var, init)) in bindings.iter().enumerate() {
        if !matches!(init, Node::Lambda(_)) {
            run_start = index + 1;
        }
        var.uses.early.set(var.uses.first_mention.get().is_some_and(|first| first < run_start));
    }
}
