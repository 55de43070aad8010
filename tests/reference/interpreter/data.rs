//! Values, contexts, reading and printing. Nothing is freed before the run ends.

use std::collections::HashMap;
use std::iter::Peekable;

use super::eval::Continuation;

/// Bounds every walk over data, which may be cyclic.
const MAX_DEPTH: usize = 200;
const MAX_TEXT: usize = 1 << 16;

/// `==` is identity. Numbers in it are indices into the [`Store`].
#[derive(Clone, Copy, PartialEq)]
pub enum Value {
    Null,
    Empty,
    Bool(bool),
    Long(i64),
    Symbol(usize),
    Text(usize),
    Pair(usize),
    Table(usize),
    Closure(usize),
    Primitive(&'static str),
    Special(&'static str),
    Continuation(Continuation),
    /// The two ends of a generator.
    Next(usize),
    Yield(usize),
}

impl Value {
    pub fn is_procedure(self) -> bool {
        use Value::{Closure, Continuation, Next, Primitive, Special, Yield};
        matches!(
            self,
            Closure(_) | Primitive(_) | Special(_) | Continuation(_) | Next(_) | Yield(_)
        )
    }
}

pub enum Fault {
    /// An error with this tag.
    Tagged(&'static str),
    /// A program's own error, with this symbol as its tag.
    Raised(Value),
    /// The language does not say what happens.
    Unspecified,
}

pub type Result<T = Value> = std::result::Result<T, Fault>;

pub const TYPE: Fault = Fault::Tagged("type");
pub const UNBOUND: Fault = Fault::Tagged("unbound");

/// The index of a table that serves as a context.
pub type Context = usize;
pub const ROOT: Context = 0;

pub struct Table {
    pub entries: Vec<(Value, Value)>,
    pub parent: Option<Context>,
}

#[derive(Clone, Copy)]
pub struct Closure {
    pub evaluates_arguments: bool,
    pub evaluates_result: bool,
    pub parameters: Value,
    pub body: Value,
    pub context: Context,
}

#[derive(Default)]
pub struct Store {
    pub names: Vec<String>,
    indices: HashMap<String, usize>,
    pub pairs: Vec<(Value, Value)>,
    pub tables: Vec<Table>,
    pub closures: Vec<Closure>,
}

impl Store {
    pub fn symbol(&mut self, name: &str) -> Value {
        Value::Symbol(self.intern(name))
    }

    fn intern(&mut self, name: &str) -> usize {
        *self.indices.entry(name.to_owned()).or_insert_with(|| {
            self.names.push(name.to_owned());
            self.names.len() - 1
        })
    }

    pub fn is_symbol(&self, value: Value, name: &str) -> bool {
        matches!(value, Value::Symbol(index) if self.names[index] == name)
    }

    pub fn cons(&mut self, car: Value, cdr: Value) -> Value {
        self.pairs.push((car, cdr));
        Value::Pair(self.pairs.len() - 1)
    }

    pub fn list(&mut self, items: &[Value]) -> Value {
        items.iter().rev().fold(Value::Null, |rest, &item| self.cons(item, rest))
    }

    pub fn split(&self, value: Value) -> Option<(Value, Value)> {
        if let Value::Pair(index) = value { Some(self.pairs[index]) } else { None }
    }

    pub fn items(&self, mut list: Value) -> Result<Vec<Value>> {
        let mut items = Vec::new();
        while let Some((item, rest)) = self.split(list) {
            items.push(item);
            list = rest;
            if items.len() > self.pairs.len() {
                return Err(TYPE);
            }
        }
        if matches!(list, Value::Null | Value::Empty) { Ok(items) } else { Err(TYPE) }
    }

    /// A copy of code that shares only the operands of `quote` with it.
    pub fn snapshot(&mut self, code: Value, depth: usize) -> Result {
        let Some((head, _)) = self.split(code) else { return Ok(code) };
        if depth > MAX_DEPTH || self.pairs.len() > 1 << 20 {
            return Err(Fault::Unspecified);
        }
        let is_quotation = self.is_symbol(head, "quote") || head == Value::Special("quote");
        let (mut items, mut rest) = (Vec::new(), code);
        while let Some((item, after)) = self.split(rest) {
            let depth = depth + 1 + items.len() / MAX_DEPTH;
            items.push(if is_quotation { item } else { self.snapshot(item, depth)? });
            rest = after;
            if items.len() > self.pairs.len() {
                return Err(Fault::Unspecified);
            }
        }
        Ok(items.iter().rev().fold(rest, |rest, &item| self.cons(item, rest)))
    }

    pub fn table(&mut self, parent: Option<Context>) -> Context {
        self.tables.push(Table { entries: Vec::new(), parent });
        self.tables.len() - 1
    }

    pub fn get(&self, table: Context, key: Value) -> Option<Value> {
        self.tables[table].entries.iter().find(|entry| entry.0 == key).map(|entry| entry.1)
    }

    pub fn entries_mut(&mut self, table: Context) -> Result<&mut Vec<(Value, Value)>> {
        if table == ROOT {
            Err(Fault::Tagged("sealed"))
        } else {
            Ok(&mut self.tables[table].entries)
        }
    }

    pub fn put(&mut self, table: Context, key: Value, value: Value) -> Result {
        let entries = self.entries_mut(table)?;
        match entries.iter_mut().find(|entry| entry.0 == key) {
            Some(entry) => entry.1 = value,
            None => entries.push((key, value)),
        }
        Ok(value)
    }

    /// The nearest context that binds `name`. A plain table has the root behind it.
    fn owner(&self, context: Context, name: Value) -> Result<Context> {
        let chain = std::iter::successors(Some(context), |&table| self.tables[table].parent);
        chain.chain([ROOT]).find(|&table| self.get(table, name).is_some()).ok_or(UNBOUND)
    }

    /// The table and the key that a name or a path stands for. With `define`, they need not exist.
    pub fn place(
        &mut self,
        context: Context,
        name: Value,
        define: bool,
    ) -> Result<(Context, Value)> {
        let Value::Symbol(index) = name else { return Err(Fault::Unspecified) };
        let text = self.names[index].clone();
        if !text.contains('.') {
            return Ok((if define { context } else { self.owner(context, name)? }, name));
        }
        let steps: Vec<Value> = text.split('.').map(|step| self.symbol(step)).collect();
        let (mut table, mut key) = (self.owner(context, steps[0])?, steps[0]);
        for &step in &steps[1..] {
            if self.get(table, key).is_none() {
                let created = Value::Table(self.table(None));
                self.put(table, key, created)?;
            }
            let Some(Value::Table(inner)) = self.get(table, key) else { return Err(TYPE) };
            if !define && self.get(inner, step).is_none() {
                return Err(UNBOUND);
            }
            (table, key) = (inner, step);
        }
        Ok((table, key))
    }

    pub fn look_up(&mut self, context: Context, name: Value) -> Result {
        let (table, key) = self.place(context, name, false)?;
        self.get(table, key).ok_or(UNBOUND)
    }

    /// The written form of plain data.
    pub fn write(&self, value: Value, depth: usize, out: &mut String) -> Result<()> {
        match value {
            _ if depth > MAX_DEPTH || out.len() > MAX_TEXT => return Err(Fault::Unspecified),
            Value::Null => *out += "null",
            Value::Empty => *out += "()",
            Value::Bool(flag) => *out += &flag.to_string(),
            Value::Long(number) => *out += &number.to_string(),
            Value::Symbol(index) => *out += &self.names[index],
            Value::Text(index) => *out += &format!("{:?}", self.names[index]),
            Value::Pair(_) => {
                let (mut rest, mut separator) = (value, "(");
                while let Some((item, after)) = self.split(rest) {
                    *out += separator;
                    self.write(item, depth + 1, out)?;
                    (rest, separator) = (after, " ");
                }
                if !matches!(rest, Value::Null | Value::Empty) {
                    *out += " . ";
                    self.write(rest, depth + 1, out)?;
                }
                *out += ")";
            }
            _ => return Err(Fault::Unspecified),
        }
        Ok(())
    }

    /// A list of the forms in `source`, whose strings hold no spaces, brackets or escapes.
    pub fn read_all(&mut self, source: &str) -> Option<Value> {
        let mut spaced = format!("({source})");
        for mark in ["(", ")", "[", "]", "`"] {
            spaced = spaced.replace(mark, &format!(" {mark} "));
        }
        self.read(&mut spaced.split_whitespace().peekable())
    }

    fn read<'a>(&mut self, tokens: &mut Peekable<impl Iterator<Item = &'a str>>) -> Option<Value> {
        Some(match tokens.next()? {
            "(" | "[" => match self.read_tail(tokens)? {
                Value::Null => Value::Empty,
                list => list,
            },
            ")" | "]" | "." => return None,
            "`" => {
                let quotation = [self.symbol("quote"), self.read(tokens)?];
                self.list(&quotation)
            }
            "null" => Value::Null,
            "true" => Value::Bool(true),
            "false" => Value::Bool(false),
            token if token.starts_with('"') => Value::Text(self.intern(token.trim_matches('"'))),
            token => token.parse().map_or_else(|_| self.symbol(token), Value::Long),
        })
    }

    fn read_tail<'a>(
        &mut self,
        tokens: &mut Peekable<impl Iterator<Item = &'a str>>,
    ) -> Option<Value> {
        let is_close = |token: &&str| matches!(*token, ")" | "]");
        let (mut items, mut tail) = (Vec::new(), Value::Null);
        while tokens.next_if(is_close).is_none() {
            if !items.is_empty() && tokens.next_if_eq(&".").is_some() {
                tail = self.read(tokens)?;
                tokens.next_if(is_close)?;
                break;
            }
            items.push(self.read(tokens)?);
        }
        Some(items.iter().rev().fold(tail, |rest, &item| self.cons(item, rest)))
    }
}
