//! The dynamic extent: the chain of `try`s, winds, handlers, parameter bindings and generators that
//! the running code is inside. A continuation holds its innermost link.

use gc_arena::Collect;

use crate::gc::{Ctx, Error, Field, Ref, Result, Step, Value, kind};

#[derive(Clone, Copy, Collect)]
#[collect(no_drop)]
pub enum ExtentKind<'gc> {
    /// `before` is null for a `finally`.
    Wind {
        before: Value<'gc>,
        after: Value<'gc>,
    },
    Handler(Value<'gc>),
    /// A handler is running, so the search for the next one starts at this extent.
    Handling(Value<'gc>),
    /// The body of a `try` that has a `catch`.
    Catch,
    /// Binds parameters, or just marks a stretch of the run, as the loading of a module.
    Marker,
    Generator(Value<'gc>),
}

#[derive(Collect)]
#[collect(no_drop)]
pub struct Extent<'gc> {
    pub kind: ExtentKind<'gc>,
    /// Null at the top. That of a generator is whoever resumed it last.
    pub parent: Field<Value<'gc>>,
    /// Every parameter that is bound here, once, as an association list.
    parameters: Value<'gc>,
}
kind!(Extent<'gc>, "a dynamic extent");

impl<'gc> Extent<'gc> {
    fn current_parameters(cx: Ctx<'gc>) -> Value<'gc> {
        cx.heap().extent.get().downcast::<Self>().map_or(Value::NULL, |extent| extent.parameters)
    }

    fn push(cx: Ctx<'gc>, kind: ExtentKind<'gc>, parameters: Value<'gc>) -> Value<'gc> {
        let extent =
            cx.alloc(Extent { kind, parent: Field::new(cx.heap().extent.get()), parameters });
        cx.heap().extent.set(cx, extent.value());
        extent.value()
    }

    /// Makes a new extent current, inside the present one.
    pub fn enter(cx: Ctx<'gc>, kind: ExtentKind<'gc>) -> Value<'gc> {
        Self::push(cx, kind, Self::current_parameters(cx))
    }

    /// Makes the parent of `extent` current.
    pub fn leave(cx: Ctx<'gc>, extent: Value<'gc>) {
        let parent = extent.downcast::<Self>().map_or(Value::NULL, |extent| extent.parent.get());
        cx.heap().extent.set(cx, parent);
    }

    /// Calls `procedure`, and leaves `extent` when it returns.
    pub fn call_within(
        extent: Value<'gc>,
        procedure: Value<'gc>,
        arguments: &[Value<'gc>],
    ) -> Step<'gc> {
        Step::call(procedure, arguments).then(
            |cx, result, [extent, ..]| {
                Extent::leave(cx, extent);
                Ok(Step::done(result))
            },
            [extent],
        )
    }
}

fn bindings<'gc>(list: Value<'gc>) -> impl Iterator<Item = crate::gc::Pair<'gc>> {
    let spine = std::iter::successors(list.as_pair(), |pair| pair.cdr().as_pair());
    spine.filter_map(|pair| pair.car().as_pair())
}

/// A Scheme parameter object.
#[derive(Collect)]
#[collect(no_drop)]
pub struct Parameter<'gc> {
    /// The value outside any `parameterize`.
    pub initial: Field<Value<'gc>>,
    /// A procedure, or `#f`.
    pub converter: Value<'gc>,
}
kind!(Parameter<'gc>, "a parameter", call: call);

fn call<'gc>(cx: Ctx<'gc>, this: Value<'gc>, arguments: &[Value<'gc>]) -> Result<'gc, Step<'gc>> {
    match this.downcast::<Parameter>() {
        Some(parameter) if arguments.is_empty() => Ok(Step::done(parameter.current(cx))),
        _ => Err(Error::arity(0, 0, arguments.len()).within("parameter")),
    }
}

impl<'gc> Parameter<'gc> {
    /// Calls `thunk` with the parameters bound to values that have already been converted.
    pub fn bind(
        cx: Ctx<'gc>,
        new: &[(Ref<'gc, Self>, Value<'gc>)],
        thunk: Value<'gc>,
    ) -> Step<'gc> {
        let kept = bindings(Extent::current_parameters(cx))
            .filter(|old| new.iter().all(|(parameter, _)| parameter.value() != old.car()));
        let added = new.iter().map(|&(parameter, value)| cx.pair(parameter.into(), value));
        let all =
            kept.chain(added).fold(Value::NULL, |list, binding| cx.cons(binding.into(), list));
        Extent::call_within(Extent::push(cx, ExtentKind::Marker, all), thunk, &[])
    }
}

impl<'gc> Ref<'gc, Parameter<'gc>> {
    pub fn current(self, cx: Ctx<'gc>) -> Value<'gc> {
        let bound =
            bindings(Extent::current_parameters(cx)).find(|pair| pair.car() == self.value());
        bound.map_or(self.initial.get(), |pair| pair.cdr())
    }
}
