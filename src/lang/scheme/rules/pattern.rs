//! The patterns of `syntax-rules`.

use std::cell::RefCell;

use gc_arena::Collect;
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Vocabulary, vector_as_list};
use crate::equality;
use crate::gc::{Ctx, Language, List, ListBuilder, Result, Value};
use crate::lang::scheme::expander::{Expander, Syntax};
use crate::lang::scheme::identifier::{Identifier, Scope};
use crate::lang::scheme::keywords::Keyword;
use crate::runtime::descend;

#[derive(Collect)]
#[collect(no_drop)]
enum Node<'gc> {
    Anything,
    Variable(usize),
    Literal(Identifier<'gc>),
    Datum(Value<'gc>),
    List {
        before: Vec<usize>,
        repeated: Option<Repeated>,
        after: Vec<usize>,
        tail: usize,
    },
    /// Its elements match this list.
    Vector(usize),
}

/// A pattern that an ellipsis follows, and the slots of its variables.
#[derive(Clone, Copy, Collect)]
#[collect(require_static)]
struct Repeated {
    node: usize,
    first_slot: usize,
    end_slot: usize,
}

/// The root is the last node.
#[derive(Collect)]
#[collect(no_drop)]
pub struct Pattern<'gc>(Vec<Node<'gc>>);

pub struct Variable {
    pub slot: usize,
    /// Numbers that identify the ellipses that it is under, outermost first.
    pub ellipses: Vec<usize>,
}

pub type Variables<'gc> = FxHashMap<Value<'gc>, Variable>;

struct Compiler<'v, 'a, 'gc> {
    vocabulary: &'v Vocabulary<'a, 'gc>,
    nodes: Vec<Node<'gc>>,
    variables: Variables<'gc>,
    open_ellipses: Vec<usize>,
    ellipses_seen: usize,
}

impl<'a, 'gc> Compiler<'_, 'a, 'gc> {
    fn compile(
        &mut self,
        expander: &mut Expander<'a, 'gc>,
        pattern: Syntax<'gc>,
    ) -> Result<'gc, usize> {
        let node = if let Some(identifier) = Identifier::of(pattern.value) {
            self.identifier(expander, identifier, pattern)?
        } else if pattern.value.is_pair() {
            expander.nested(pattern, |expander| self.list(expander, pattern))?
        } else if let Some(value) = vector_as_list(expander.cx, pattern.value) {
            Node::Vector(self.compile(expander, Syntax { value, ..pattern })?)
        } else {
            Node::Datum(pattern.value)
        };
        self.nodes.push(node);
        Ok(self.nodes.len() - 1)
    }

    fn identifier(
        &mut self,
        expander: &Expander<'a, 'gc>,
        identifier: Identifier<'gc>,
        at: Syntax<'gc>,
    ) -> Result<'gc, Node<'gc>> {
        let (form, name) = (self.vocabulary.form, identifier.name.name());
        if self.vocabulary.is_literal(identifier.value) {
            return Ok(Node::Literal(identifier));
        }
        if self.vocabulary.is_ellipsis(expander, identifier.value) {
            return Err(form.error(at, format!("`{name}` must follow a pattern, once in a list")));
        }
        if expander.is(identifier.value, Keyword::Underscore) {
            return Ok(Node::Anything);
        }
        expander.cx.reserve(size_of_val(&*self.open_ellipses))?;
        let slot = self.variables.len();
        let variable = Variable { slot, ellipses: self.open_ellipses.clone() };
        match self.variables.insert(identifier.value, variable) {
            Some(_) => Err(form.error(at, format!("the pattern has `{name}` twice"))),
            None => Ok(Node::Variable(slot)),
        }
    }

    fn list(
        &mut self,
        expander: &mut Expander<'a, 'gc>,
        list: Syntax<'gc>,
    ) -> Result<'gc, Node<'gc>> {
        let (items, tail) = expander.split(list)?;
        let (mut before, mut repeated, mut after) = (Vec::new(), None, Vec::new());
        let mut items = items.iter().peekable();
        while let Some(&item) = items.next() {
            let is_ellipsis =
                |next: &&Syntax<'gc>| self.vocabulary.is_ellipsis(expander, next.value);
            if repeated.is_some() {
                after.push(self.compile(expander, item)?);
            } else if items.next_if(is_ellipsis).is_some() {
                self.ellipses_seen += 1;
                self.open_ellipses.push(self.ellipses_seen);
                let first_slot = self.variables.len();
                let node = self.compile(expander, item)?;
                self.open_ellipses.pop();
                repeated = Some(Repeated { node, first_slot, end_slot: self.variables.len() });
            } else {
                before.push(self.compile(expander, item)?);
            }
        }
        Ok(Node::List { before, repeated, after, tail: self.compile(expander, tail)? })
    }
}

impl<'gc> Pattern<'gc> {
    pub(super) fn compile<'a>(
        expander: &mut Expander<'a, 'gc>,
        vocabulary: &Vocabulary<'a, 'gc>,
        pattern: Syntax<'gc>,
    ) -> Result<'gc, (Self, Variables<'gc>)> {
        let mut compiler = Compiler {
            vocabulary,
            nodes: Vec::new(),
            variables: Variables::default(),
            open_ellipses: Vec::new(),
            ellipses_seen: 0,
        };
        compiler.compile(expander, pattern)?;
        Ok((Pattern(compiler.nodes), compiler.variables))
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&*self.0)
    }

    /// Fills the slots of the variables if `form` matches. The literals belong to `scope`.
    pub fn matches(
        &self,
        expander: &Expander<'_, 'gc>,
        scope: Scope<'gc>,
        form: Value<'gc>,
        slots: &mut [Value<'gc>],
    ) -> Result<'gc, bool> {
        Matcher { nodes: &self.0, expander, scope, slots }.matches(self.0.len() - 1, form, 0)
    }
}

struct Matcher<'m, 'a, 'gc> {
    nodes: &'m [Node<'gc>],
    expander: &'m Expander<'a, 'gc>,
    scope: Scope<'gc>,
    slots: &'m mut [Value<'gc>],
}

impl<'gc> Matcher<'_, '_, 'gc> {
    fn matches(&mut self, node: usize, form: Value<'gc>, depth: usize) -> Result<'gc, bool> {
        let (cx, scopes) = (self.expander.cx, &self.expander.scopes);
        cx.work(1)?;
        match self.nodes[node] {
            Node::Anything => Ok(true),
            Node::Variable(slot) => {
                self.slots[slot] = form;
                Ok(true)
            }
            Node::Literal(literal) => Ok(Identifier::of(form).is_some_and(|given| {
                scopes.resolve(given).matches(scopes.resolve_in(literal, self.scope))
            })),
            Node::Datum(datum) if datum.ends_list() => Ok(form.ends_list()),
            Node::Datum(datum) => equality::equal(cx, datum, form, Language::Scheme),
            Node::Vector(list) => {
                vector_as_list(cx, form).map_or(Ok(false), |items| self.matches(list, items, depth))
            }
            Node::List { ref before, repeated, ref after, tail } => descend(depth, || {
                let (mut rest, depth) = (form, depth + 1);
                let ends_list = after.is_empty() && matches!(self.nodes[tail], Node::Datum(_));
                Ok(self.each(before, &mut rest, depth)?
                    && repeated.map_or(Ok(true), |repeated| {
                        self.repeat(repeated, after.len(), ends_list, &mut rest, depth)
                    })?
                    && self.each(after, &mut rest, depth)?
                    && self.matches(tail, rest, depth)?)
            }),
        }
    }

    fn each(&mut self, nodes: &[usize], rest: &mut Value<'gc>, depth: usize) -> Result<'gc, bool> {
        for &node in nodes {
            match rest.as_pair() {
                Some(pair) if self.matches(node, pair.car(), depth)? => *rest = pair.cdr(),
                _ => return Ok(false),
            }
        }
        Ok(true)
    }

    /// Matches all but the last `spared` elements of `rest`.
    fn repeat(
        &mut self,
        repeated: Repeated,
        spared: usize,
        ends_list: bool,
        rest: &mut Value<'gc>,
        depth: usize,
    ) -> Result<'gc, bool> {
        let cx = self.expander.cx;
        // Sharing the list keeps a macro that recurses on `rest ...` from copying it at each step.
        if let Node::Variable(slot) = self.nodes[repeated.node]
            && ends_list
            && self.expander.proper_lists.contains(cx, *rest)?
        {
            self.slots[slot] = std::mem::take(rest);
            return Ok(true);
        }
        let (mut pairs, mut length) = (List(*rest).items(cx), 0usize);
        while pairs.next_pair()?.is_some() {
            length += 1;
        }
        let Some(count) = length.checked_sub(spared) else { return Ok(false) };
        let slots = repeated.first_slot..repeated.end_slot;
        let mut lists: Vec<_> = slots.clone().map(|_| ListBuilder::default()).collect();
        for _ in 0..count {
            if !self.each(&[repeated.node], rest, depth)? {
                return Ok(false);
            }
            lists
                .iter_mut()
                .zip(slots.clone())
                .for_each(|(list, i)| _ = list.push(cx, self.slots[i]));
        }
        lists.into_iter().zip(slots).for_each(|(list, slot)| self.slots[slot] = list.finish());
        Ok(true)
    }
}

/// Tells proper lists from others, remembering the long ones and their tails, so that a macro that
/// takes a list apart step by step does not walk it at each.
#[derive(Default)]
pub struct ProperLists<'gc>(RefCell<FxHashSet<Value<'gc>>>);

impl<'gc> ProperLists<'gc> {
    const LONG: usize = 32;

    fn contains(&self, cx: Ctx<'gc>, list: Value<'gc>) -> Result<'gc, bool> {
        let mut known = self.0.borrow_mut();
        let (mut pairs, mut unknown) = (List(list).items(cx), 0);
        while !pairs.rest().is_null() && !known.contains(&pairs.rest()) {
            if pairs.next_pair()?.is_none() {
                return Ok(false);
            }
            unknown += 1;
        }
        if unknown >= Self::LONG {
            let tails = std::iter::successors(Some(list), |tail| Some(tail.as_pair()?.cdr()));
            known.extend(tails.take(unknown).step_by(Self::LONG / 4));
        }
        Ok(true)
    }
}
