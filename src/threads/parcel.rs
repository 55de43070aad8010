//! A copy of some data that belongs to no heap.
//!
//! Each object is a node in one flat list and refers to others by position. That keeps sharing and
//! cycles, and lets packing, unpacking and dropping all be loops.

use rustc_hash::FxHashMap;

use super::{Queue, QueueAtom};
use crate::gc::{
    Array, Bytevector, Claim, Ctx, Error, Language, Ref, Result, Str, Tag, Text, Value, Vector,
};
use crate::number::{self, Scalar};
use crate::runtime::{AnyTable, Table};

/// It counts towards the memory limit of the interpreter that packed it, until it is dropped.
pub struct Parcel {
    root: Item,
    nodes: Box<[Node]>,
    _claim: Claim,
}

#[derive(Clone, Copy)]
enum Item {
    Constant(u8),
    Scalar(Scalar),
    Node(usize),
}

enum Node {
    Pair(Item, Item),
    Symbol(Box<str>),
    String(Text),
    /// Keys and values by turns.
    Table(Box<[Item]>),
    Vector(Box<[Item]>),
    Bytevector(Box<[u8]>),
    /// A number that only Scheme has, as text.
    Number(Box<str>),
    Queue(Queue),
}

fn constants<'gc>() -> [Value<'gc>; 6] {
    [Value::NULL, Value::EMPTY, Value::FALSE, Value::TRUE, Value::UNSPECIFIED, Value::EOF]
}

/// The queues that a parcel reaches which are not shared yet, each with the queue it will become.
#[derive(Default)]
struct Promotions<'gc> {
    queues: FxHashMap<Ref<'gc, QueueAtom<'gc>>, Queue>,
    unfilled: Vec<Ref<'gc, QueueAtom<'gc>>>,
}

struct Packer<'a, 'gc> {
    cx: Ctx<'gc>,
    promotions: &'a mut Promotions<'gc>,
    objects: Vec<Value<'gc>>,
    positions: FxHashMap<Value<'gc>, usize>,
    bytes: usize,
}

impl Parcel {
    /// Copies `value`. The queues in it become shared, but only if all of it can be copied.
    pub fn pack<'gc>(cx: Ctx<'gc>, value: Value<'gc>) -> Result<'gc, Self> {
        let mut promotions = Promotions::default();
        let parcel = Packer::pack(cx, value, &mut promotions)?;
        let mut contents = Vec::new();
        while let Some(queue) = promotions.unfilled.pop() {
            for atom in queue.atoms() {
                contents.push((queue, Packer::pack(cx, atom, &mut promotions)?));
            }
        }
        contents.into_iter().for_each(|(queue, parcel)| promotions.queues[&queue].push(parcel));
        promotions.queues.into_iter().for_each(|(atom, queue)| atom.become_shared(cx, queue));
        Ok(parcel)
    }

    /// Makes a fresh copy on this heap.
    pub fn unpack<'gc>(&self, cx: Ctx<'gc>) -> Result<'gc> {
        let objects = self.nodes.iter().map(|node| node.shell(cx)).collect::<Result<Vec<_>>>()?;
        let value = |item: Item| match item {
            Item::Constant(index) => constants()[usize::from(index)],
            Item::Scalar(number) => number.value(cx),
            Item::Node(position) => objects[position],
        };
        for (node, &object) in self.nodes.iter().zip(&objects) {
            cx.work(1)?;
            if let (Node::Pair(car, cdr), Some(pair)) = (node, object.as_pair()) {
                pair.set_car(cx, value(*car));
                pair.set_cdr(cx, value(*cdr));
            } else if let (Node::Table(items), Some(table)) = (node, AnyTable::of(object)) {
                for &[key, item] in items.as_chunks().0 {
                    table.set(
                        cx,
                        value(key).as_symbol().expect("a key is a symbol"),
                        value(item),
                    )?;
                }
            } else if let (Node::Vector(items), Some(vector)) =
                (node, object.downcast::<Array<Vector>>())
            {
                vector.items().iter().zip(items).for_each(|(to, &item)| to.set(cx, value(item)));
            }
        }
        Ok(value(self.root))
    }

    pub(super) fn into_queues(self) -> impl Iterator<Item = Queue> {
        self.nodes.into_iter().filter_map(|node| match node {
            Node::Queue(queue) => Some(queue),
            _ => None,
        })
    }
}

impl Node {
    /// The object, without the items that may refer to others.
    fn shell<'gc>(&self, cx: Ctx<'gc>) -> Result<'gc> {
        cx.work(1)?;
        Ok(match self {
            Node::Pair(..) => cx.cons(Value::NULL, Value::NULL),
            Node::Symbol(name) => cx.reserve(name.len()).map(|()| cx.symbol(name))?.into(),
            Node::String(text) => cx.reserve(text.bytes()).map(|()| cx.text(text.clone()))?,
            Node::Table(_) => Table::new(cx).into(),
            Node::Vector(items) => cx.vector_with(items.len(), |_| Value::NULL)?.into(),
            Node::Bytevector(bytes) => {
                cx.reserve(bytes.len()).map(|()| cx.bytevector(bytes.to_vec()))?
            }
            Node::Number(text) => {
                number::parse_scheme(cx, text, 10)?.expect("a number was written")
            }
            Node::Queue(queue) => QueueAtom::of(cx, queue).into(),
        })
    }
}

impl<'gc> Packer<'_, 'gc> {
    fn pack(
        cx: Ctx<'gc>,
        value: Value<'gc>,
        promotions: &mut Promotions<'gc>,
    ) -> Result<'gc, Parcel> {
        let (objects, positions) = Default::default();
        // A queue's buffer may have room for twice its parcels.
        let mut packer =
            Packer { cx, promotions, objects, positions, bytes: 2 * size_of::<Parcel>() };
        let root = packer.item(value);
        let mut nodes = Vec::new();
        while let Some(&object) = packer.objects.get(nodes.len()) {
            packer.charge(size_of::<Node>())?;
            nodes.push(packer.node(object)?);
        }
        Ok(Parcel { root, nodes: nodes.into(), _claim: cx.claim(packer.bytes)? })
    }

    /// Counts bytes of the parcel. The tables that packing needs are about as large again.
    fn charge(&mut self, bytes: usize) -> Result<'gc, ()> {
        self.cx.reserve_beside(self.bytes + self.objects.len() * 2 * size_of::<Node>(), bytes)?;
        self.bytes += bytes;
        Ok(())
    }

    fn item(&mut self, value: Value<'gc>) -> Item {
        if let Some(number) = Scalar::of(value) {
            Item::Scalar(number)
        } else if let Some(index) = constants().iter().position(|&constant| constant == value) {
            Item::Constant(index as u8)
        } else {
            Item::Node(*self.positions.entry(value).or_insert_with(|| {
                self.objects.push(value);
                self.objects.len() - 1
            }))
        }
    }

    fn items(
        &mut self,
        len: usize,
        values: impl Iterator<Item = Value<'gc>>,
    ) -> Result<'gc, Box<[Item]>> {
        self.charge(len * size_of::<Item>())?;
        Ok(values.map(|value| self.item(value)).collect())
    }

    fn node(&mut self, object: Value<'gc>) -> Result<'gc, Node> {
        Ok(if let Some(pair) = object.as_pair() {
            Node::Pair(self.item(pair.car()), self.item(pair.cdr()))
        } else if let Some(symbol) = object.as_symbol() {
            self.charge(symbol.name().len())?;
            Node::Symbol(symbol.name().into())
        } else if let Some(string) = object.downcast::<Str>() {
            self.charge(string.text().bytes())?;
            Node::String(string.text().clone())
        } else if let Some(table) = AnyTable::of(object) {
            let values = table.entries().into_iter().flat_map(|(key, value)| [key.into(), value]);
            Node::Table(self.items(2 * table.len(), values)?)
        } else if let Some(vector) = object.downcast::<Array<Vector>>() {
            Node::Vector(self.items(vector.items().len(), vector.values())?)
        } else if let Some(bytes) = object.downcast::<Bytevector>() {
            self.charge(bytes.0.borrow().len())?;
            Node::Bytevector(bytes.0.borrow().clone())
        } else if let Some(atom) = object.downcast::<QueueAtom>() {
            Node::Queue(atom.shared().cloned().unwrap_or_else(|| self.promotions.promote(atom)))
        } else if number::is_number(object, Language::Scheme) {
            let mut text = String::new();
            number::write(self.cx, object, Language::Scheme, 10, &mut text)?;
            self.charge(text.len())?;
            Node::Number(text.into())
        } else {
            return Err(Error::new(Tag::Type, "this cannot be sent to another thread")
                .with_value(object)
                .hint("data, tables and queues can; a worker gets its procedures from modules"));
        })
    }
}

impl<'gc> Promotions<'gc> {
    fn promote(&mut self, atom: Ref<'gc, QueueAtom<'gc>>) -> Queue {
        let queue = self.queues.entry(atom).or_insert_with(|| {
            self.unfilled.push(atom);
            Queue::default()
        });
        queue.clone()
    }
}
