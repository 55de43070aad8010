//! Where the boxes of a box-and-pointer diagram go.
//!
//! A list runs to the right, and what its cars point at hangs below, the rightmost first, so that
//! no arrow crosses a box. Each object is drawn once; further pointers to it refer to its label.

use std::collections::HashMap;

use unicode_width::UnicodeWidthStr;

use crate::gc::{Array, Ctx, Language, Value, Vector};
use crate::printer::brief;

const MOST_ROWS: usize = 40;
const LONGEST_ATOM: usize = 14;
/// The columns between two pairs of a list.
pub const GAP: usize = 3;
/// The columns of a slot that holds a pointer, with its left border.
const POINTER_WIDTH: usize = 4;

pub enum Slot {
    Atom(String),
    /// The end of a list.
    End,
    /// There is no room for what it points at.
    Omitted,
    /// A pointer to the node with this index, which is drawn to the right or below.
    Next(usize),
    Below(usize),
    /// A pointer to a node that another pointer has placed.
    Shared(usize),
}

impl Slot {
    /// With its left border.
    pub fn width(&self) -> usize {
        match self {
            Slot::Atom(text) => text.width() + 3,
            _ => POINTER_WIDTH,
        }
    }
}

/// A pair or a vector.
pub struct Node {
    pub row: usize,
    pub column: usize,
    pub slots: Vec<Slot>,
    pub is_vector: bool,
    /// Its number, if it is shared.
    pub label: Option<usize>,
}

impl Node {
    /// Each slot with the column of its left border.
    pub fn placed_slots(&self) -> impl Iterator<Item = (usize, &Slot)> {
        self.slots.iter().scan(self.column, |next, slot| {
            Some((std::mem::replace(next, *next + slot.width()), slot))
        })
    }

    /// The column of its right border.
    pub fn right(&self) -> usize {
        self.column + self.slots.iter().map(Slot::width).sum::<usize>()
    }
}

pub struct Diagram {
    pub nodes: Vec<Node>,
    /// The value in written form, cut short.
    pub caption: String,
}

impl Diagram {
    pub fn of<'gc>(cx: Ctx<'gc>, value: Value<'gc>, language: Language, width: usize) -> Self {
        let mut plan =
            Plan { cx, language, width, nodes: Vec::new(), placed: HashMap::new(), rows: 0 };
        if has_box(value) {
            plan.place_row(value, 0);
        }
        let mut nodes = plan.nodes;
        let slots = nodes.iter().flat_map(|node| &node.slots);
        let mut shared: Vec<_> = slots
            .filter_map(|slot| if let &Slot::Shared(node) = slot { Some(node) } else { None })
            .collect();
        shared.sort_unstable();
        shared.dedup();
        for (label, node) in (1..).zip(shared) {
            nodes[node].label = Some(label);
        }
        Diagram { nodes, caption: brief(cx, value, language, width.min(72)) }
    }
}

fn has_box(value: Value<'_>) -> bool {
    value.is_pair() || value.downcast::<Array<Vector>>().is_some_and(|it| !it.items().is_empty())
}

struct Plan<'gc> {
    cx: Ctx<'gc>,
    language: Language,
    width: usize,
    nodes: Vec<Node>,
    /// Nodes by the bits of their values.
    placed: HashMap<u64, usize>,
    rows: usize,
}

impl<'gc> Plan<'gc> {
    /// Places a list or a vector on a new row. The recursion is at most [`MOST_ROWS`] deep.
    fn place_row(&mut self, first: Value<'gc>, column: usize) {
        let row = self.rows;
        self.rows += 1;
        let mut pointers = Vec::new();
        let mut next = Some((first, column));
        while let Some((value, column)) = next.take() {
            let index = self.nodes.len();
            self.placed.insert(value.bits(), index);
            let (mut node, parts) = self.node(value, row, column);
            let mut below = parts.len();
            if let Some(rest) = value.as_pair().map(|pair| pair.cdr()).filter(|it| it.is_pair())
                && !self.placed.contains_key(&rest.bits())
            {
                below = 1;
                if self.fits(rest, node.right() + GAP + 1) {
                    node.slots[1] = Slot::Next(index + 1);
                    next = Some((rest, node.right() + GAP + 1));
                }
            }
            let slots = node.placed_slots().zip(parts).take(below).enumerate();
            let slots = slots.filter(|(_, (_, part))| has_box(*part));
            pointers.extend(slots.map(|(slot, ((column, _), part))| (index, slot, column, part)));
            self.nodes.push(node);
        }
        for (index, slot, column, target) in pointers.into_iter().rev() {
            if let Some(&node) = self.placed.get(&target.bits()) {
                self.nodes[index].slots[slot] = Slot::Shared(node);
            } else if self.rows < MOST_ROWS && self.fits(target, column) {
                self.nodes[index].slots[slot] = Slot::Below(self.nodes.len());
                self.place_row(target, column);
            }
        }
    }

    fn fits(&self, value: Value<'gc>, column: usize) -> bool {
        self.node(value, 0, column).0.right() < self.width
    }

    /// A node whose pointers lead nowhere yet, and the values in its slots.
    fn node(&self, value: Value<'gc>, row: usize, column: usize) -> (Node, Vec<Value<'gc>>) {
        let vector = value.downcast::<Array<Vector>>();
        let mut parts: Vec<_> = match value.as_pair() {
            Some(pair) => vec![pair.car(), pair.cdr()],
            None => vector.iter().flat_map(|it| it.get().values()).take(self.width).collect(),
        };
        let slot = |&part: &Value<'gc>| match part {
            _ if has_box(part) => Slot::Omitted,
            _ if part.is_null() => Slot::End,
            _ => Slot::Atom(brief(self.cx, part, self.language, LONGEST_ATOM)),
        };
        let slots = parts.iter().map(slot).collect();
        let mut node = Node { row, column, slots, is_vector: vector.is_some(), label: None };
        if node.is_vector && node.right() >= self.width {
            let fits =
                |(left, slot): &(usize, &Slot)| left + slot.width() + POINTER_WIDTH < self.width;
            parts.truncate(node.placed_slots().take_while(fits).count());
            node.slots.truncate(parts.len());
            node.slots.push(Slot::Omitted);
        }
        (node, parts)
    }
}
