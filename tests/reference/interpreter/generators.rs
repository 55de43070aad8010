//! Generators, as coroutines. Mixing them with `callCC` has no verdict.

use super::data::{Context, Fault, Result, Value};
use super::eval::{Continuation, Machine, Step};

#[derive(Clone, Copy)]
pub enum Generator {
    Suspended(Continuation),
    /// Holds the continuation of the call that resumed it.
    Running(Continuation),
    Finished,
}

impl Machine {
    pub fn make_generator(&mut self, procedure: Value, caller: Context) -> Value {
        let generator = self.generators.len();
        let mut base = Continuation::default();
        base.generator = Some(generator);
        let end = self.then(base, move |machine, _| {
            Ok(Step::Return(Value::Null, machine.leave(generator, Generator::Finished)?))
        });
        let start = self.then(base, move |machine, _| {
            machine.apply(procedure, &[Value::Yield(generator)], caller, end)
        });
        self.generators.push(Generator::Suspended(start));
        Value::Next(generator)
    }

    pub fn resume(&mut self, generator: usize, k: Continuation) -> Result<Step> {
        match self.generators[generator] {
            Generator::Suspended(inside) => {
                self.generators[generator] = Generator::Running(k);
                Ok(Step::Return(Value::Null, inside))
            }
            Generator::Running(_) => Err(Fault::Unspecified),
            Generator::Finished => Ok(Step::Return(Value::Null, k)),
        }
    }

    pub fn suspend(&mut self, generator: usize, items: &[Value], k: Continuation) -> Result<Step> {
        let (&[item], true) = (items, k.generator == Some(generator)) else {
            return Err(Fault::Unspecified);
        };
        Ok(Step::Return(item, self.leave(generator, Generator::Suspended(k))?))
    }

    /// Puts a running generator into `state`, and gives the continuation of its caller.
    pub fn leave(&mut self, generator: usize, state: Generator) -> Result<Continuation> {
        match std::mem::replace(&mut self.generators[generator], state) {
            Generator::Running(caller) => Ok(caller),
            _ => Err(Fault::Unspecified),
        }
    }
}
