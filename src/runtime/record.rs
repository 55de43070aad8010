//! Scheme's records and multiple values. The compiler knows the procedures of a record type, and
//! turns calls of them into instructions.

use gc_arena::Collect;

use crate::gc::{Array, Ctx, Error, Ref, Result, Step, Symbol, Value, array_kind, kind};

/// `Array<Values>` is the result of `(values …)` with any number of values but one.
#[derive(Collect)]
#[collect(require_static)]
pub struct Values;
array_kind!(Values, "multiple values");

#[derive(Collect)]
#[collect(no_drop)]
pub struct RecordType<'gc> {
    pub name: Symbol<'gc>,
    pub fields: Vec<Symbol<'gc>>,
}
kind!(RecordType<'gc>, "a record type");

/// `Array<Record>` is a record.
#[derive(Collect)]
#[collect(no_drop)]
pub struct Record<'gc>(pub Ref<'gc, RecordType<'gc>>);
array_kind!(Record<'gc>, "a record");

#[derive(Clone, Collect)]
#[collect(require_static)]
pub enum RecordOperation {
    /// Which argument each field takes, if any, and how many arguments there are.
    Make {
        sources: Box<[Option<usize>]>,
        arity: usize,
    },
    Test,
    Get(usize),
    Set(usize),
}

#[derive(Collect)]
#[collect(no_drop)]
pub struct RecordProcedure<'gc> {
    pub name: Symbol<'gc>,
    pub record_type: Ref<'gc, RecordType<'gc>>,
    pub operation: RecordOperation,
}
kind!(RecordProcedure<'gc>, "a procedure", call: call, describe: describe);

fn this<'gc>(procedure: Value<'gc>) -> Ref<'gc, RecordProcedure<'gc>> {
    procedure.downcast().expect("the class belongs to record procedures")
}

fn describe(procedure: Value<'_>) -> String {
    this(procedure).name.name().to_owned()
}

fn call<'gc>(
    cx: Ctx<'gc>,
    procedure: Value<'gc>,
    arguments: &[Value<'gc>],
) -> Result<'gc, Step<'gc>> {
    this(procedure).apply(cx, arguments).map(Step::done)
}

impl<'gc> RecordProcedure<'gc> {
    pub fn arity(&self) -> usize {
        match self.operation {
            RecordOperation::Make { arity, .. } => arity,
            RecordOperation::Test | RecordOperation::Get(_) => 1,
            RecordOperation::Set(_) => 2,
        }
    }

    #[inline(always)]
    pub fn instance(&self, value: Value<'gc>) -> Option<Ref<'gc, Array<'gc, Record<'gc>>>> {
        value.downcast::<Array<Record>>().filter(|record| record.get().0 == self.record_type)
    }

    pub fn apply(&self, cx: Ctx<'gc>, arguments: &[Value<'gc>]) -> Result<'gc> {
        let named = |error: Error<'gc>| error.within(self.name.name().to_owned());
        if arguments.len() != self.arity() {
            return Err(named(Error::arity(self.arity(), self.arity(), arguments.len())));
        }
        let record = || {
            self.instance(arguments[0]).ok_or_else(|| {
                let noun = format!("a record of type {}", self.record_type.name.name());
                named(Error::expected(noun, arguments[0]).argument(0))
            })
        };
        Ok(match self.operation {
            RecordOperation::Make { ref sources, .. } => {
                let field = |i: usize| sources[i].map_or(Value::FALSE, |source| arguments[source]);
                cx.array_with(Record(self.record_type), sources.len(), field).into()
            }
            RecordOperation::Test => Value::bool(self.instance(arguments[0]).is_some()),
            RecordOperation::Get(field) => record()?.items()[field].get(),
            RecordOperation::Set(field) => {
                record()?.items()[field].set(cx, arguments[1]);
                Value::UNSPECIFIED
            }
        })
    }
}
