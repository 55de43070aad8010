//! The templates of `syntax-rules`.
//!
//! Filling one works on an array of slots. The first hold the pattern's variables, and each
//! ellipsis steps through the lists in some slots, putting their elements in others.

use gc_arena::Collect;
use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::pattern::{Variable, Variables};
use super::{Vocabulary, vector_as_list};
use crate::gc::{Ctx, Error, List, ListBuilder, Result, Tag, Value};
use crate::lang::scheme::expander::{Expander, Syntax};
use crate::lang::scheme::identifier::{Identifier, Scope};
use crate::runtime::descend;

#[derive(Collect)]
#[collect(no_drop)]
enum Node<'gc> {
    Datum(Value<'gc>),
    Slot(usize),
    /// One of the template's own identifiers, by its index.
    Renamed(usize),
    List {
        elements: Vec<usize>,
        tail: usize,
    },
    Vector(usize),
    /// An element that an ellipsis follows. Each step is the slot of a list and that of its elements.
    Repeat {
        element: usize,
        steps: Vec<(usize, usize)>,
    },
}

#[derive(Collect)]
#[collect(no_drop)]
pub struct Template<'gc> {
    nodes: Vec<Node<'gc>>,
    root: usize,
    identifiers: Vec<Identifier<'gc>>,
    slots: usize,
}

/// A mention of a pattern variable.
struct Mention<'v> {
    node: usize,
    variable: &'v Variable,
    /// The `Repeat` nodes around it, outermost first.
    repeats: Vec<usize>,
}

struct Compiler<'v, 'a, 'gc> {
    vocabulary: &'v Vocabulary<'a, 'gc>,
    variables: &'v Variables<'gc>,
    template: Template<'gc>,
    renamed: FxHashMap<Value<'gc>, usize>,
    mentions: Vec<Mention<'v>>,
    open_repeats: Vec<usize>,
    /// Every `Repeat` node, with the place of its ellipsis.
    ellipses: Vec<(usize, Syntax<'gc>)>,
    /// Inside `(... template)`, an ellipsis is an ordinary identifier.
    is_escaped: bool,
}

impl<'a, 'gc> Compiler<'_, 'a, 'gc> {
    fn add(&mut self, node: Node<'gc>) -> usize {
        self.template.nodes.push(node);
        self.template.nodes.len() - 1
    }

    fn is_ellipsis(&self, expander: &Expander<'a, 'gc>, item: Syntax<'gc>) -> bool {
        !self.is_escaped && self.vocabulary.is_ellipsis(expander, item.value)
    }

    fn compile(
        &mut self,
        expander: &mut Expander<'a, 'gc>,
        part: Syntax<'gc>,
    ) -> Result<'gc, usize> {
        if let Some(identifier) = Identifier::of(part.value) {
            self.identifier(expander, identifier, part)
        } else if part.value.is_pair() {
            expander.nested(part, |expander| self.list(expander, part))
        } else if let Some(value) = vector_as_list(expander.cx, part.value) {
            let list = self.compile(expander, Syntax { value, ..part })?;
            Ok(self.add(Node::Vector(list)))
        } else {
            Ok(self.add(Node::Datum(part.value)))
        }
    }

    fn identifier(
        &mut self,
        expander: &Expander<'a, 'gc>,
        identifier: Identifier<'gc>,
        at: Syntax<'gc>,
    ) -> Result<'gc, usize> {
        let (form, name) = (self.vocabulary.form, identifier.name.name());
        if let Some(variable) = self.variables.get(&identifier.value) {
            if variable.ellipses.len() > self.open_repeats.len() {
                let message = format!("`{name}` has fewer ellipses after it than in the pattern");
                return Err(form.error(at, message));
            }
            expander.cx.reserve(size_of_val(&*self.open_repeats))?;
            let node = self.add(Node::Slot(variable.slot));
            self.mentions.push(Mention { node, variable, repeats: self.open_repeats.clone() });
            return Ok(node);
        }
        if self.is_ellipsis(expander, at) {
            return Err(form.error(at, format!("`{name}` must follow a template")));
        }
        let identifiers = &mut self.template.identifiers;
        let index = *self.renamed.entry(identifier.value).or_insert_with(|| {
            identifiers.push(identifier);
            identifiers.len() - 1
        });
        Ok(self.add(Node::Renamed(index)))
    }

    fn list(&mut self, expander: &mut Expander<'a, 'gc>, list: Syntax<'gc>) -> Result<'gc, usize> {
        let (mut items, tail) = expander.split(list)?;
        if let &[first, escaped] = items
            && self.is_ellipsis(expander, first)
        {
            self.is_escaped = true;
            let node = self.compile(expander, escaped);
            self.is_escaped = false;
            return node;
        }
        let mut elements = Vec::new();
        while let [item, rest @ ..] = items {
            let count = rest.iter().take_while(|&&next| self.is_ellipsis(expander, next)).count();
            for &ellipsis in rest[..count].iter().rev() {
                let repeat = self.add(Node::Repeat { element: 0, steps: Vec::new() });
                self.open_repeats.push(repeat);
                self.ellipses.push((repeat, ellipsis));
            }
            let mut node = self.compile(expander, *item)?;
            for repeat in self.open_repeats.drain(self.open_repeats.len() - count..).rev() {
                self.template.nodes[repeat] = Node::Repeat { element: node, steps: Vec::new() };
                node = repeat;
            }
            elements.push(node);
            items = &rest[count..];
        }
        let tail = self.compile(expander, tail)?;
        Ok(self.add(Node::List { elements, tail }))
    }

    /// Decides which ellipses step through each variable. One with more ellipses around it than in
    /// the pattern goes with the innermost, unless the outermost already step through its companions
    /// in the pattern, as for `key` in `((key value) ...) ...` from `(key value ...) ...`.
    fn assign_steps(&mut self) {
        let exact =
            self.mentions.iter().filter(|it| it.repeats.len() == it.variable.ellipses.len());
        let companions: FxHashSet<_> =
            exact.flat_map(|it| it.repeats.iter().zip(&it.variable.ellipses)).collect();
        let stepping: FxHashSet<_> = companions.iter().map(|pair| pair.0).collect();
        let mut element_slots = FxHashMap::default();
        for Mention { node, variable, repeats } in &self.mentions {
            let depth = variable.ellipses.len();
            let (outermost, innermost) = (&repeats[..depth], &repeats[repeats.len() - depth..]);
            let fits = |repeats: &[usize]| {
                repeats.iter().zip(&variable.ellipses).all(|pair| companions.contains(&pair))
            };
            let others_step = repeats[depth..].iter().all(|repeat| stepping.contains(repeat));
            let goes_outside = fits(outermost) && !fits(innermost) && others_step;
            let chosen = if goes_outside { outermost } else { innermost };
            let mut slot = variable.slot;
            for &repeat in chosen {
                slot = *element_slots.entry((repeat, slot)).or_insert_with(|| {
                    if let Node::Repeat { steps, .. } = &mut self.template.nodes[repeat] {
                        steps.push((slot, self.template.slots));
                    }
                    self.template.slots += 1;
                    self.template.slots - 1
                });
            }
            self.template.nodes[*node] = Node::Slot(slot);
        }
    }
}

impl<'gc> Template<'gc> {
    pub(super) fn compile<'a>(
        expander: &mut Expander<'a, 'gc>,
        vocabulary: &Vocabulary<'a, 'gc>,
        variables: &Variables<'gc>,
        source: Syntax<'gc>,
    ) -> Result<'gc, Self> {
        let mut compiler = Compiler {
            vocabulary,
            variables,
            template: Template {
                nodes: vec![],
                root: 0,
                identifiers: vec![],
                slots: variables.len(),
            },
            renamed: FxHashMap::default(),
            mentions: Vec::new(),
            open_repeats: Vec::new(),
            ellipses: Vec::new(),
            is_escaped: false,
        };
        compiler.template.root = compiler.compile(expander, source)?;
        compiler.assign_steps();
        for &(repeat, at) in &compiler.ellipses {
            if matches!(&compiler.template.nodes[repeat], Node::Repeat { steps, .. } if steps.is_empty())
            {
                let message = "the ellipsis follows no variable that the pattern repeats";
                return Err(vocabulary.form.error(at, message));
            }
        }
        Ok(compiler.template)
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&*self.nodes) + size_of_val(&*self.identifiers)
    }

    pub fn slots(&self) -> usize {
        self.slots
    }

    /// The expansion, with fresh aliases that belong to `scope`.
    pub fn fill(&self, cx: Ctx<'gc>, scope: Scope<'gc>, slots: &mut [Value<'gc>]) -> Result<'gc> {
        let aliases = self.identifiers.iter().map(|it| it.renamed(cx, scope).value()).collect();
        Filler { cx, nodes: &self.nodes, aliases, slots }.fill(self.root, 0)
    }
}

struct Filler<'f, 'gc> {
    cx: Ctx<'gc>,
    nodes: &'f [Node<'gc>],
    aliases: SmallVec<[Value<'gc>; 8]>,
    slots: &'f mut [Value<'gc>],
}

impl<'gc> Filler<'_, 'gc> {
    fn fill(&mut self, node: usize, depth: usize) -> Result<'gc> {
        let cx = self.cx;
        cx.work(1)?;
        match self.nodes[node] {
            Node::Datum(datum) => Ok(datum),
            Node::Slot(slot) => Ok(self.slots[slot]),
            Node::Renamed(index) => Ok(self.aliases[index]),
            Node::Vector(list) => Ok(cx.vector(&List(self.fill(list, depth)?).to_vec(cx)?)?.into()),
            Node::List { ref elements, tail } => descend(depth, || {
                let mut tail = self.fill(tail, depth + 1)?;
                let mut elements = &elements[..];
                if let [before @ .., last] = elements
                    && let Some(whole) = self.whole_list(*last).filter(|_| tail.is_null())
                {
                    (elements, tail) = (before, whole);
                }
                let mut list = ListBuilder::default();
                elements
                    .iter()
                    .try_for_each(|&element| self.append(element, &mut list, depth + 1))?;
                Ok(list.finish_with(cx, tail))
            }),
            Node::Repeat { .. } => unreachable!("only an element of a list repeats"),
        }
    }

    /// The list that `node` would copy, if it is just `variable ...`.
    fn whole_list(&self, node: usize) -> Option<Value<'gc>> {
        let Node::Repeat { element, ref steps } = self.nodes[node] else { return None };
        matches!(self.nodes[element], Node::Slot(_)).then(|| self.slots[steps[0].0])
    }

    fn append(
        &mut self,
        node: usize,
        list: &mut ListBuilder<'gc>,
        depth: usize,
    ) -> Result<'gc, ()> {
        let Node::Repeat { element, ref steps } = self.nodes[node] else {
            list.push(self.cx, self.fill(node, depth)?);
            return Ok(());
        };
        let mut rests: SmallVec<[_; 4]> = steps.iter().map(|step| self.slots[step.0]).collect();
        while rests.iter().any(|rest| rest.is_pair()) {
            for (rest, step) in rests.iter_mut().zip(steps) {
                let message = "variables under one ellipsis matched different numbers of forms";
                let pair = rest.as_pair().ok_or_else(|| Error::new(Tag::Syntax, message))?;
                (self.slots[step.1], *rest) = (pair.car(), pair.cdr());
            }
            self.cx.work(1)?;
            descend(depth, || self.append(element, list, depth + 1))?;
        }
        Ok(())
    }
}
