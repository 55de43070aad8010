//! The built-ins that take their operands evaluated.

use super::data::{Context, Fault, ROOT, Result, TYPE, Value};
use super::eval::{Continuation, Machine, Step};
use super::special::truth;

/// Each name, with the fewest arguments that it takes.
#[rustfmt::skip]
pub const PRIMITIVES: &[(&str, usize)] = &[
    ("+", 2), ("-", 1), ("*", 2), ("/", 2), ("%", 2),
    ("<", 2), (">", 2), ("<=", 2), (">=", 2), ("==", 2), ("!=", 2),
    ("not", 1), ("null?", 1), ("pair?", 1), ("symbol?", 1), ("same?", 2), ("eq?", 2),
    ("cons", 0), ("car", 1), ("cdr", 1), ("set-car!", 2), ("set-cdr!", 2),
    ("list", 0), ("append", 0), ("last", 1), ("length", 1), ("map", 2), ("fold", 3),
    ("each", 2), ("makeGenerator", 1), ("tableClear", 1),
    ("table", 0), ("tableGet", 2), ("tableSet", 1), ("tableRemove", 2), ("tableKeys", 1),
    ("tableImportAll", 1), ("getContext", 0), ("getContextParent", 0),
    ("eval", 1), ("apply", 2), ("error", 1), ("callCC", 1), ("print", 0),
];

impl Machine {
    pub fn primitive(
        &mut self,
        name: &str,
        arguments: &[Value],
        caller: Context,
        k: Continuation,
    ) -> Result<Step> {
        if PRIMITIVES.iter().any(|&(known, fewest)| known == name && arguments.len() < fewest) {
            return Err(Fault::Tagged("arity"));
        }
        match (name, arguments) {
            ("eval", &[form]) => Ok(Step::Eval(self.store.snapshot(form, 0)?, caller, k)),
            ("eval", &[form, Value::Table(context)]) => {
                Ok(Step::Eval(self.store.snapshot(form, 0)?, context, k))
            }
            ("apply", &[procedure, list]) => {
                self.apply(procedure, &self.store.items(list)?, caller, k)
            }
            ("callCC", &[procedure]) => self.apply(procedure, &[Value::Continuation(k)], caller, k),
            ("error", &[tag @ Value::Symbol(_), Value::Text(_)]) => Err(Fault::Raised(tag)),
            ("map", &[list, procedure]) if procedure.is_procedure() => {
                self.store.items(list)?;
                self.map(list, procedure, Vec::new(), caller, k)
            }
            ("each", &[_, _]) => {
                let drop = self.then(k, move |_, _| Ok(Step::Return(Value::Null, k)));
                self.primitive("map", arguments, caller, drop)
            }
            ("makeGenerator", &[procedure @ Value::Closure(_)]) => {
                Ok(Step::Return(self.make_generator(procedure, caller), k))
            }
            ("fold", &[list, total, procedure]) if procedure.is_procedure() => {
                self.store.items(list)?;
                self.fold(list, total, procedure, caller, k)
            }
            _ => Ok(Step::Return(self.compute(name, arguments, caller)?, k)),
        }
    }

    fn map(
        &mut self,
        list: Value,
        procedure: Value,
        results: Vec<Value>,
        caller: Context,
        k: Continuation,
    ) -> Result<Step> {
        let Some((item, rest)) = self.store.split(list) else {
            return Ok(Step::Return(self.store.list(&results), k));
        };
        let next = self.then(k, move |machine, result| {
            machine.map(rest, procedure, [&results[..], &[result]].concat(), caller, k)
        });
        self.apply(procedure, &[item], caller, next)
    }

    fn fold(
        &mut self,
        list: Value,
        total: Value,
        procedure: Value,
        caller: Context,
        k: Continuation,
    ) -> Result<Step> {
        let Some((item, rest)) = self.store.split(list) else { return Ok(Step::Return(total, k)) };
        let next =
            self.then(k, move |machine, total| machine.fold(rest, total, procedure, caller, k));
        self.apply(procedure, &[total, item], caller, next)
    }

    fn compute(&mut self, name: &str, arguments: &[Value], caller: Context) -> Result {
        let store = &mut self.store;
        let argument = |index| arguments.get(index).copied().unwrap_or(Value::Null);
        Ok(match (name, argument(0), argument(1)) {
            ("+" | "-" | "*" | "/" | "%", ..) => Value::Long(calculate(name, &longs(arguments)?)?),
            ("<" | ">" | "<=" | ">=" | "==" | "!=", ..) => Value::Bool(compare(name, arguments)?),
            ("not", flag, _) => Value::Bool(!truth(flag)?),
            ("null?", atom, _) => Value::Bool(atom == Value::Null),
            ("pair?", atom, _) => Value::Bool(matches!(atom, Value::Pair(_) | Value::Empty)),
            ("symbol?", atom, _) => Value::Bool(matches!(atom, Value::Symbol(_))),
            ("same?", a, b) if !matches!(a, Value::Text(_)) => Value::Bool(a == b),
            ("eq?", a @ Value::Long(_), b) => Value::Bool(a == b),
            ("cons", car, cdr) => store.cons(car, cdr),
            ("car" | "cdr", Value::Empty, _) => Value::Null,
            ("car", pair, _) => store.split(pair).ok_or(TYPE)?.0,
            ("cdr", pair, _) => store.split(pair).ok_or(TYPE)?.1,
            ("set-car!", Value::Pair(index), value) => {
                store.pairs[index].0 = value;
                value
            }
            ("set-cdr!", Value::Pair(index), value) => {
                store.pairs[index].1 = value;
                value
            }
            ("set-car!" | "set-cdr!", ..) => return Err(TYPE),
            ("list", ..) if arguments.is_empty() => Value::Empty,
            ("list", ..) => store.list(arguments),
            ("append", ..) => {
                let lists: Result<Vec<_>> =
                    arguments.iter().map(|&list| store.items(list)).collect();
                store.list(&lists?.concat())
            }
            ("length", list, _) => Value::Long(store.items(list)?.len() as i64),
            ("last", list @ Value::Pair(_), _) => {
                let length = store.items(list).map_err(|_| Fault::Unspecified)?.len();
                (1..length).fold(list, |list, _| store.split(list).map_or(list, |pair| pair.1))
            }
            ("print", ..) => {
                for &atom in arguments {
                    match atom {
                        Value::Text(index) => self.output += &store.names[index],
                        _ => store.write(atom, 0, &mut self.output)?,
                    }
                }
                self.output.push('\n');
                Value::Null
            }
            _ => self.compute_on_tables(name, arguments, caller)?,
        })
    }

    fn compute_on_tables(&mut self, name: &str, arguments: &[Value], caller: Context) -> Result {
        let store = &mut self.store;
        match (name, arguments) {
            ("getContext", []) => return Ok(Value::Table(caller)),
            ("getContextParent", []) => {
                return Ok(store.tables[caller].parent.map_or(Value::Null, Value::Table));
            }
            ("table", entries) => {
                let table = Value::Table(store.table(None));
                self.compute_on_tables("tableSet", &[&[table], entries].concat(), caller)?;
                return Ok(table);
            }
            ("tableGet", &[Value::Table(table), key @ Value::Symbol(_)]) if table != ROOT => {
                return Ok(store.get(table, key).unwrap_or(Value::Null));
            }
            // The root and a module hold more than this interpreter knows of.
            ("tableKeys", &[Value::Table(table)]) if table > ROOT + 1 => {
                let keys = store.tables[table].entries.iter().map(|entry| match entry.0 {
                    Value::Symbol(name) => Value::Text(name),
                    other => other,
                });
                return Ok(store.list(&keys.collect::<Vec<_>>()));
            }
            ("tableSet", &[Value::Table(table), ref entries @ ..]) => {
                for &entry in entries {
                    let Ok(&[key @ Value::Symbol(_), value]) = store.items(entry).as_deref() else {
                        return Err(Fault::Unspecified);
                    };
                    store.put(table, key, value)?;
                }
            }
            ("tableRemove", &[Value::Table(table), key @ Value::Symbol(_)]) => {
                store.entries_mut(table)?.retain(|entry| entry.0 != key);
            }
            ("tableClear", &[Value::Table(table)]) => store.entries_mut(table)?.clear(),
            ("tableImportAll", &[Value::Table(table)]) if table > ROOT + 1 => {
                for (key, value) in store.tables[table].entries.clone() {
                    store.put(caller, key, value)?;
                }
            }
            _ => return Err(Fault::Unspecified),
        }
        Ok(Value::Null)
    }
}

fn longs(arguments: &[Value]) -> Result<Vec<i64>> {
    arguments
        .iter()
        .map(|atom| if let Value::Long(n) = atom { Ok(*n) } else { Err(TYPE) })
        .collect()
}

fn calculate(name: &str, numbers: &[i64]) -> Result<i64> {
    if let [only] = numbers {
        return Ok(only.wrapping_neg());
    }
    numbers[1..].iter().try_fold(numbers[0], |a, &b| match name {
        "+" => Ok(a.wrapping_add(b)),
        "-" => Ok(a.wrapping_sub(b)),
        "*" => Ok(a.wrapping_mul(b)),
        _ if b == 0 => Err(Fault::Tagged("arithmetic")),
        "/" => Ok(a.wrapping_div(b)),
        _ => Ok(a.wrapping_rem(b)),
    })
}

fn compare(name: &str, arguments: &[Value]) -> Result<bool> {
    // A chain that has already failed may or may not look at the rest.
    let numbers = longs(arguments)
        .map_err(|fault| if arguments.len() > 2 { Fault::Unspecified } else { fault })?;
    Ok(numbers.windows(2).all(|pair| match name {
        "<" => pair[0] < pair[1],
        ">" => pair[0] > pair[1],
        "<=" => pair[0] <= pair[1],
        ">=" => pair[0] >= pair[1],
        "==" => pair[0] == pair[1],
        _ => pair[0] != pair[1],
    }))
}
