//! The tree that both front ends lower to. It lives in a bump arena for one compilation.

use std::cell::{Cell, RefCell};

use bumpalo::Bump;
use bumpalo::collections::Vec as BumpVec;

use crate::gc::{Builtin, Ref, Span, Symbol, Value};
use crate::runtime::{Condition, Form, Global, PendingKind, Reg, Scope, Unit};

pub type Expr<'a, 'gc> = &'a Node<'a, 'gc>;

/// Operands and initialisers are evaluated from left to right.
pub enum Node<'a, 'gc> {
    Const(Value<'gc>),
    Read(Place<'a, 'gc>, Span<'gc>),
    /// Gives the unspecified value in Scheme, and `value` in Bombardo.
    Write {
        place: Place<'a, 'gc>,
        define: bool,
        value: Expr<'a, 'gc>,
        at: At<'a, 'gc>,
    },
    If {
        test: Test<'a, 'gc>,
        then: Expr<'a, 'gc>,
        otherwise: Expr<'a, 'gc>,
    },
    /// There is at least one.
    Seq(&'a [Expr<'a, 'gc>]),
    /// The compiler inlines a built-in or a record procedure that `callee` is or holds.
    Call {
        callee: Expr<'a, 'gc>,
        arguments: &'a [Expr<'a, 'gc>],
        at: At<'a, 'gc>,
    },

    // Scheme only.
    /// The bindings are made one after another, so this serves for `let` and for `let*`.
    Let {
        bindings: &'a [Binding<'a, 'gc>],
        body: Expr<'a, 'gc>,
    },
    /// `letrec*`, and so a body with definitions. If the last binding is a `lambda`, `body` is a call
    /// of it, and every other use is a tail call, it becomes a loop: lower named `let` and `do` so.
    Letrec {
        bindings: &'a [Binding<'a, 'gc>],
        body: Expr<'a, 'gc>,
    },
    Lambda(&'a Lambda<'a, 'gc>),

    // Bombardo only.
    /// Goes on while `test` gives exactly `wanted`. `turn` is the start of the body.
    While {
        test: Expr<'a, 'gc>,
        wanted: bool,
        body: Expr<'a, 'gc>,
        turn: At<'a, 'gc>,
    },
    Traverse(&'a Traversal<'a, 'gc>),
    /// A call whose callee may turn out not to want its operands evaluated.
    Apply {
        callee: Expr<'a, 'gc>,
        arguments: &'a [Expr<'a, 'gc>],
        form: Form<'gc>,
        at: At<'a, 'gc>,
    },
    /// Runs `body` in a new context.
    Enter {
        scope: &'a LocalScope<'a, 'gc>,
        body: Expr<'a, 'gc>,
    },
    Procedure {
        unit: Ref<'gc, Unit<'gc>>,
        context: Surroundings<'a, 'gc>,
    },
    /// Gives `value`, naming it if it is an anonymous procedure.
    Christen {
        value: Expr<'a, 'gc>,
        name: Symbol<'gc>,
    },
    /// Malformed code is an error only if it is reached.
    Fail(Ref<'gc, Condition<'gc>>, Span<'gc>),
}

/// `each` or `fold` of a `lambda` that is written in place, as a loop.
pub struct Traversal<'a, 'gc> {
    pub list: Expr<'a, 'gc>,
    /// Only `fold` has one.
    pub initial: Option<Expr<'a, 'gc>>,
    /// The built-in that checks the list.
    pub start: &'static Builtin,
    /// Its parameters are any total, and then the element.
    pub scope: &'a LocalScope<'a, 'gc>,
    pub body: Expr<'a, 'gc>,
    /// Between two turns.
    pub turn: At<'a, 'gc>,
}

#[derive(Clone, Copy)]
pub enum Test<'a, 'gc> {
    /// Scheme's: anything but `#f` passes.
    Truthy(Expr<'a, 'gc>),
    /// Bombardo's: anything but a boolean is an error of `who`.
    Boolean { value: Expr<'a, 'gc>, who: &'static Builtin, span: Span<'gc> },
}

#[derive(Clone, Copy)]
pub enum Place<'a, 'gc> {
    Global(Ref<'gc, Global<'gc>>),
    /// A Scheme variable.
    Local(&'a Var<'a, 'gc>),

    // Bombardo only.
    /// `fallback` is what the name means until the variable is defined, unless it surely is.
    Member {
        member: &'a Member<'a, 'gc>,
        fallback: Option<&'a Place<'a, 'gc>>,
        in_turn: bool,
    },
    Slot {
        hops: u16,
        slot: u32,
    },
    Named {
        context: Surroundings<'a, 'gc>,
        name: Symbol<'gc>,
    },
    /// A path. `define` makes the tables that are missing along it.
    Field {
        table: Expr<'a, 'gc>,
        keys: &'a [Symbol<'gc>],
    },
    Parameter(u32),
    Assumed(Value<'gc>),
}

/// The place of a form, and in Bombardo what is left to do once it has a value.
#[derive(Clone, Copy, Default)]
pub struct At<'a, 'gc> {
    pub span: Span<'gc>,
    pub pending: Option<&'a Pending<'a, 'gc>>,
}

impl<'gc> From<Span<'gc>> for At<'_, 'gc> {
    fn from(span: Span<'gc>) -> Self {
        At { span, pending: None }
    }
}

pub type Binding<'a, 'gc> = (&'a Var<'a, 'gc>, Expr<'a, 'gc>);

pub struct Lambda<'a, 'gc> {
    pub name: Option<Symbol<'gc>>,
    pub required: &'a [&'a Var<'a, 'gc>],
    pub rest: Option<&'a Var<'a, 'gc>>,
    pub body: Expr<'a, 'gc>,
    pub span: Span<'gc>,
}

/// A Scheme variable. Its address is its identity; the name serves for messages.
pub struct Var<'a, 'gc> {
    pub name: Symbol<'gc>,
    pub(super) uses: super::analysis::Uses<'a>,
    pub(super) home: Cell<super::scheme::Home<'gc>>,
}

impl<'a, 'gc> Var<'a, 'gc> {
    pub fn new(bump: &'a Bump, name: Symbol<'gc>) -> &'a Self {
        bump.alloc(Var { name, uses: Default::default(), home: Cell::default() })
    }
}

/// Where Bombardo code runs.
#[derive(Clone, Copy)]
pub enum Surroundings<'a, 'gc> {
    /// In the context that the running closure was made in.
    Closure,

    Local(&'a LocalScope<'a, 'gc>),
}

/// A Bombardo context that the code being compiled makes itself.
pub struct LocalScope<'a, 'gc> {
    pub outer: Surroundings<'a, 'gc>,
    pub scope: Ref<'gc, Scope<'gc>>,
    /// In the order of their slots. The first `parameters` are the procedure's arguments.
    pub members: RefCell<BumpVec<'a, &'a Member<'a, 'gc>>>,
    pub parameters: usize,
    /// Set if anything inside may hold on to the context or look into it.
    pub on_heap: Cell<bool>,
    /// The register of the context, or of its first variable.
    pub register: Cell<Reg>,
}

pub struct Member<'a, 'gc> {
    pub scope: &'a LocalScope<'a, 'gc>,
    pub slot: Cell<u32>,
    /// It may be looked at before it is defined, so its register must start out `UNBOUND`.
    pub starts_unbound: Cell<bool>,
    /// It is written more than once.
    pub reassigned: Cell<bool>,
}

/// One level of what is left to do; see [`runtime::Pending`](crate::runtime::Pending).
pub struct Pending<'a, 'gc> {
    pub level: Level<'a, 'gc>,
    pub outer: Option<&'a Pending<'a, 'gc>>,
    /// The innermost scope among this level and those outside it.
    pub scope: Option<&'a LocalScope<'a, 'gc>>,
    /// Its index in the code's table, once a site has needed it.
    pub recorded: Cell<Option<u32>>,
}

#[derive(Clone, Copy)]
pub enum Level<'a, 'gc> {
    Form { kind: PendingKind, form: Form<'gc>, index: u32, head: Value<'gc> },
    Local(&'a LocalScope<'a, 'gc>),
}
