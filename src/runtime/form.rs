//! Bombardo code as a snapshot. A list becomes a form when it is given to the evaluator, so that
//! changing the list afterwards changes nothing, and so that code can carry its positions.

use gc_arena::Collect;

use crate::gc::{Array, Ctx, Error, Field, Ref, Result, Span, Tag, Value, array_kind};

/// How deep code may nest, in either language. Data has no such limit.
pub const MAX_CODE_DEPTH: usize = 250_000;

/// Checks that the memory limit has room for a pass over code that is `depth` levels down and has
/// `scratch` bytes in its arena. The passes that follow take about as much again.
#[inline]
pub fn reserve_for_pass<'gc>(cx: Ctx<'gc>, depth: usize, scratch: usize) -> Result<'gc, ()> {
    const STACK_PER_LEVEL: usize = 768;
    cx.reserve_beside(depth * STACK_PER_LEVEL + 2 * scratch, 0)
}

/// Runs one level of a recursive pass over code, on more stack if this one is running out.
#[inline]
pub fn descend<'gc, T>(depth: usize, pass: impl FnOnce() -> Result<'gc, T>) -> Result<'gc, T> {
    if depth > MAX_CODE_DEPTH {
        let message = format!("the code nests more than {MAX_CODE_DEPTH} deep, or contains itself");
        return Err(Error::new(Tag::Syntax, message));
    }
    stacker::maybe_grow(128 << 10, 4 << 20, pass)
}

#[derive(Collect)]
#[collect(no_drop)]
pub struct FormHead<'gc> {
    pub span: Span<'gc>,
    /// Where each item is in the same source, if known.
    #[collect(require_static)]
    pub ranges: Box<[(u32, u32)]>,
    /// Null, unless the list is dotted.
    pub tail: Value<'gc>,
    /// The form as a list, once an alias of `quote` has needed that.
    pub datum: Field<Value<'gc>>,
}
array_kind!(FormHead<'gc>, "a form");

/// Its items are atoms and other forms. The operand of `quote` is left as the data that it is.
pub type Form<'gc> = Ref<'gc, Array<'gc, FormHead<'gc>>>;
