//! From the IR to register code.

mod analysis {
    #[derive(Default)]
    pub struct Uses<'a>(Option<&'a ()>);
}
pub mod ir;
mod scheme {
    #[derive(Default, Clone, Copy)]
    pub struct Home<'gc>(crate::gc::Value<'gc>);
}

use bumpalo::Bump;

use crate::gc::{Ctx, Ref, Result, Span};
use crate::runtime::Unit;

/// Compiles a top-level Scheme form to a procedure of no arguments.
pub fn scheme_fragment<'a, 'gc>(
    _cx: Ctx<'gc>,
    _bump: &'a Bump,
    _body: ir::Expr<'a, 'gc>,
    _span: Span<'gc>,
) -> Result<'gc> {
    todo!()
}

/// Compiles a Scheme `lambda` that has no free local variables into `unit`, and installs the code.
/// The unit's arity is the lambda's. This is for a [`Unit::compile`] hook.
pub fn scheme_unit<'a, 'gc>(
    _cx: Ctx<'gc>,
    _bump: &'a Bump,
    _lambda: &'a ir::Lambda<'a, 'gc>,
    _unit: Ref<'gc, Unit<'gc>>,
) -> Result<'gc, ()> {
    todo!()
}
