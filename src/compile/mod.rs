//! From the IR to register code.
//!
//! One pass emits the code, giving out registers as a stack. Nothing here is guarded at run time.
//! Scheme code lists the instructions to patch if a global changes; Bombardo code lists, for every
//! site, what is left to do, so that a frame can leave the code if an assumption fails.

mod analysis;
mod assembler;
mod bombardo;
mod call;
mod expression;
mod inline;
pub mod ir;
mod mirror;
mod primitive;
mod scheme;

use bumpalo::Bump;

use crate::gc::{Ctx, Language, Ref, Result, Span};
use crate::runtime::{Code, Unit};
use expression::Generator;
pub use primitive::cxr_path;

/// Compiles a top-level Scheme form to a procedure of no arguments.
pub fn scheme_fragment<'a, 'gc>(
    cx: Ctx<'gc>,
    bump: &'a Bump,
    body: ir::Expr<'a, 'gc>,
    span: Span<'gc>,
) -> Result<'gc> {
    let mut unit = Unit::new(Language::Scheme, span);
    unit.is_fragment = true;
    // Code from a file has a place, and code given to `eval`, whose calls must be tail calls, has none.
    unit.is_top_level = span.source.is_some();
    let unit = cx.alloc(unit);
    let lambda = bump.alloc(ir::Lambda { name: None, required: &[], rest: None, body, span });
    scheme_unit(cx, bump, lambda, unit)?;
    Ok(unit.closed(cx))
}

/// Compiles a Scheme `lambda` that has no free local variables into `unit`, and installs the code.
/// The unit's arity is the lambda's. This is for a [`Unit::compile`] hook.
pub fn scheme_unit<'a, 'gc>(
    cx: Ctx<'gc>,
    bump: &'a Bump,
    lambda: &'a ir::Lambda<'a, 'gc>,
    unit: Ref<'gc, Unit<'gc>>,
) -> Result<'gc, ()> {
    analysis::analyse(bump, lambda.body)?;
    Generator::new(cx, unit, 0).scheme_procedure(lambda).map(drop)
}

/// Compiles the body of a Bombardo unit, and installs the code. `entry` is the start of the body.
pub fn bombardo_unit<'a, 'gc>(
    cx: Ctx<'gc>,
    body: ir::Expr<'a, 'gc>,
    entry: ir::At<'a, 'gc>,
    unit: Ref<'gc, Unit<'gc>>,
) -> Result<'gc, Ref<'gc, Code<'gc>>> {
    Generator::new(cx, unit, 0).bombardo_procedure(body, entry)
}
