//! SRFI 27: sources of random numbers.

use gc_arena::Collect;

use crate::gc::{Argument, Ctx, Error, Ref, Result, Step, Tag, Value, builtins, kind};
use crate::number::{ExactInteger, Number, RandomSource, RealNumber};

type Source<'gc> = Ref<'gc, RandomSource>;

builtins! {
    SRFI_27 in Scheme;

    /// Gives an integer from 0 up to but not including `limit`, from `default-random-source`.
    ///
    ///     (random-integer 1) ; => 0
    #[builtin("random-integer")]
    fn random_integer(cx, limit: ExactInteger<'gc>) -> Number<'gc> {
        cx.global::<RandomSource>().below(cx, limit.0)
    }

    /// Gives a real number strictly between 0 and 1, from `default-random-source`.
    #[builtin("random-real")]
    fn random_real(cx) -> f64 {
        Ok(cx.global::<RandomSource>().fraction())
    }

    /// Gives a new source. Each starts in the same state.
    #[builtin("make-random-source")]
    fn make_random_source(cx) -> Source<'gc> {
        Ok(cx.alloc(RandomSource::with_state(0)))
    }

    /// Whether `object` is a random source.
    #[builtin("random-source?")]
    fn is_random_source(_cx, object: Value<'gc>) -> bool {
        Ok(object.is::<RandomSource>())
    }

    /// Gives the state of `source`, as an integer.
    #[builtin("random-source-state-ref")]
    fn state_ref(_cx, source: Source<'gc>) -> i64 {
        Ok(source.state().cast_signed())
    }

    /// Puts `source` in a state that `random-source-state-ref` gave.
    #[builtin("random-source-state-set!")]
    fn state_set(_cx, source: Source<'gc>, state: Value<'gc>) -> () {
        let refusal = || Error::expected("the state of a random source", state).argument(1);
        source.set_state(state.as_int().ok_or_else(refusal)?.cast_unsigned());
        Ok(())
    }

    /// Puts `source` in a state that differs on each run.
    #[builtin("random-source-randomize!")]
    fn randomize(_cx, source: Source<'gc>) -> () {
        source.set_state(RandomSource::default().state());
        Ok(())
    }

    /// Puts `source` in a state that depends on `i` and `j` alone.
    #[builtin("random-source-pseudo-randomize!")]
    fn pseudo_randomize(cx, source: Source<'gc>, i: ExactInteger<'gc>, j: ExactInteger<'gc>) -> () {
        source.derive_state(cx, [i.0, j.0])
    }

    /// Gives a procedure like `random-integer` that draws on `source`.
    #[builtin("random-source-make-integers")]
    fn make_integers(cx, source: Source<'gc>) -> Value<'gc> {
        Ok(cx.alloc(Generator { source, gives_integers: true }).into())
    }

    /// Gives a procedure like `random-real` that draws on `source`. Its results are 2^-53 apart,
    /// so `unit`, the widest spacing wanted, must be from that to below 1.
    #[builtin("random-source-make-reals")]
    fn make_reals(cx, source: Source<'gc>, unit: Option<RealNumber<'gc>>) -> Value<'gc> {
        if let Some(RealNumber(unit)) = unit {
            check_unit(cx, unit)?;
        }
        Ok(cx.alloc(Generator { source, gives_integers: false }).into())
    }
}

fn check_unit<'gc>(cx: Ctx<'gc>, unit: Number<'gc>) -> Result<'gc, ()> {
    if (f64::EPSILON / 2.0..1.0).contains(&unit.to_f64(cx)?) {
        return Ok(());
    }
    let error = Error::expected("a number from 2^-53 to below 1", unit.value(cx));
    Err(error.tagged(Tag::Range).argument(1))
}

#[derive(Collect)]
#[collect(no_drop)]
struct Generator<'gc> {
    source: Source<'gc>,
    gives_integers: bool,
}
kind!(Generator<'gc>, "a procedure", call: draw);

fn draw<'gc>(cx: Ctx<'gc>, this: Value<'gc>, arguments: &[Value<'gc>]) -> Result<'gc, Step<'gc>> {
    let generator = Ref::<Generator>::from_value(cx, this)?;
    let number = match (generator.gives_integers, arguments) {
        (true, &[limit]) => generator.source.below(cx, ExactInteger::from_value(cx, limit)?.0)?,
        (false, []) => Number::Float(generator.source.fraction()),
        (takes_one, _) => {
            return Err(Error::arity(takes_one.into(), takes_one.into(), arguments.len()));
        }
    };
    Ok(Step::done(number.value(cx)))
}
