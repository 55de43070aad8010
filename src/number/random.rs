//! Pseudo-random numbers, fit for simulation and not for secrets.

use std::cell::RefCell;

use dashu_int::UBig;
use fastrand::Rng;
use gc_arena::Collect;

use super::{Number, big};
use crate::gc::{Ctx, Error, Result, Tag, kind};

/// A stream of random bits. The interpreter's own, `cx.global()`, starts from a random state.
#[derive(Default, Collect)]
#[collect(require_static)]
pub struct RandomSource(RefCell<Rng>);
kind!(RandomSource, "a random source");

impl RandomSource {
    pub fn with_state(state: u64) -> Self {
        RandomSource(RefCell::new(Rng::with_seed(state)))
    }

    pub fn state(&self) -> u64 {
        self.0.borrow().get_seed()
    }

    pub fn set_state(&self, state: u64) {
        self.0.borrow_mut().seed(state);
    }

    /// Moves to a state that depends on the exact integers `keys` alone.
    pub fn derive_state<'gc>(&self, cx: Ctx<'gc>, keys: [Number<'gc>; 2]) -> Result<'gc, ()> {
        let mix = |state: u64, word: u64| Rng::with_seed(state ^ word).u64(..);
        let mut state = 0;
        for key in keys {
            let key = key.as_big();
            big::reserve(cx, big::bits(&key))?;
            let bytes = key.to_le_bytes();
            state = bytes.iter().map(|&byte| byte.into()).fold(mix(state, bytes.len() as u64), mix);
        }
        self.set_state(state);
        Ok(())
    }

    /// A double strictly between 0 and 1.
    pub fn fraction(&self) -> f64 {
        const STEPS: u64 = 1 << f64::MANTISSA_DIGITS;
        self.0.borrow_mut().u64(1..STEPS) as f64 / STEPS as f64
    }

    /// A number from 0 up to but not including the real `limit`. It is an exact integer if the
    /// limit is one, and otherwise a double.
    pub fn below<'gc>(&self, cx: Ctx<'gc>, limit: Number<'gc>) -> Result<'gc, Number<'gc>> {
        match limit {
            _ if limit.is_zero() || limit.is_negative() || !limit.is_rational() => {
                let error = Error::expected("a finite number above 0", limit.value(cx));
                Err(error.tagged(Tag::Range).argument(0))
            }
            Number::Small(limit) => Ok(Number::Small(self.0.borrow_mut().i64(0..limit))),
            Number::Big(limit) => loop {
                let bits = big::bits(&limit.0);
                big::reserve(cx, bits)?;
                let mut bytes = vec![0; bits.div_ceil(8)];
                self.0.borrow_mut().fill(&mut bytes);
                let candidate = (UBig::from_le_bytes(&bytes) >> (bytes.len() * 8 - bits)).into();
                if limit.0 > candidate {
                    break Ok(Number::integer(cx, candidate));
                }
            },
            _ => {
                let limit = limit.to_f64(cx)?;
                Ok(Number::Float((self.fraction() * limit).min(limit.next_down()).max(0.0)))
            }
        }
    }
}
