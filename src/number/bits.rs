//! Exact integers as endless strings of bits in two's complement. No operand is of another kind.

use dashu_base::BitTest;
use dashu_int::{IBig, UBig};

use super::Number::{self, Small};
use super::{Bitwise, big};
use crate::gc::{Ctx, Result};

impl<'gc> Number<'gc> {
    #[inline(always)]
    pub fn bitwise(self, cx: Ctx<'gc>, operation: Bitwise, other: Self) -> Result<'gc, Self> {
        match (self, other, operation) {
            (Small(a), Small(b), _) => Ok(Small(operation.apply(a, b))),
            (.., Bitwise::And) => self.linear(cx, other, |a, b| a & b),
            (.., Bitwise::Or) => self.linear(cx, other, |a, b| a | b),
            (.., Bitwise::Xor) => self.linear(cx, other, |a, b| a ^ b),
        }
    }

    #[inline]
    pub fn complement(self, cx: Ctx<'gc>) -> Result<'gc, Self> {
        Small(-1).minus(cx, self)
    }

    #[inline]
    pub fn shift_left(self, cx: Ctx<'gc>, count: usize) -> Result<'gc, Self> {
        match self {
            Small(0) => Ok(self),
            Small(n) if count < 64 && (n << count) >> count == n => Ok(Small(n << count)),
            _ => {
                let n = self.as_big();
                big::reserve(cx, big::bits(&n).saturating_add(count))?;
                Ok(Self::integer(cx, &*n << count))
            }
        }
    }

    #[inline]
    pub fn shift_right(self, cx: Ctx<'gc>, count: usize) -> Result<'gc, Self> {
        if let Small(n) = self {
            return Ok(Small(n >> count.min(63)));
        }
        let n = self.as_big();
        big::reserve(cx, big::bits(&n))?;
        Ok(Self::integer(cx, &*n >> count.min(big::bits(&n))))
    }

    #[inline]
    pub fn bit(self, index: usize) -> bool {
        match self {
            Small(n) => (n >> index.min(63)) & 1 == 1,
            _ => self.as_big().bit(index),
        }
    }

    /// The number itself, or its complement if it is negative.
    fn unlike_sign(self, cx: Ctx<'gc>) -> Result<'gc, Self> {
        if self.is_negative() { self.complement(cx) } else { Ok(self) }
    }

    /// How many bits there are before they all equal the sign.
    pub fn bit_length(self, cx: Ctx<'gc>) -> Result<'gc, usize> {
        Ok(big::bits(&self.unlike_sign(cx)?.as_big()))
    }

    /// How many bits differ from the sign.
    pub fn bit_count(self, cx: Ctx<'gc>) -> Result<'gc, usize> {
        let n = self.unlike_sign(cx)?.as_big();
        cx.work(big::bits(&n) / 512)?;
        Ok(n.as_ubig().map_or(0, UBig::count_ones))
    }

    pub fn lowest_set_bit(self) -> Option<usize> {
        self.as_big().trailing_zeros()
    }

    pub fn with_bit(self, cx: Ctx<'gc>, index: usize, bit: bool) -> Result<'gc, Self> {
        BitField { start: index, width: 1 }.replace(cx, self, Small(bit.into()))
    }

    /// The bits of `ones` where this mask has ones, and elsewhere those of `zeros`.
    pub fn select(self, cx: Ctx<'gc>, ones: Self, zeros: Self) -> Result<'gc, Self> {
        let changes = ones.bitwise(cx, Bitwise::Xor, zeros)?.bitwise(cx, Bitwise::And, self)?;
        zeros.bitwise(cx, Bitwise::Xor, changes)
    }

    /// Builds no mask, so a count far beyond the number's length costs nothing.
    fn low_bits(self, cx: Ctx<'gc>, count: usize) -> Result<'gc, Self> {
        self.minus(cx, self.shift_right(cx, count)?.shift_left(cx, count)?)
    }
}

/// A run of neighbouring bits.
#[derive(Clone, Copy)]
pub struct BitField {
    pub start: usize,
    pub width: usize,
}

impl BitField {
    pub fn get<'gc>(self, cx: Ctx<'gc>, n: Number<'gc>) -> Result<'gc, Number<'gc>> {
        n.shift_right(cx, self.start)?.low_bits(cx, self.width)
    }

    /// `n` with the low bits of `contents` in the field.
    pub fn replace<'gc>(
        self,
        cx: Ctx<'gc>,
        n: Number<'gc>,
        contents: Number<'gc>,
    ) -> Result<'gc, Number<'gc>> {
        let changes = n.shift_right(cx, self.start)?.bitwise(cx, Bitwise::Xor, contents)?;
        n.bitwise(cx, Bitwise::Xor, changes.low_bits(cx, self.width)?.shift_left(cx, self.start)?)
    }

    pub fn rotate<'gc>(
        self,
        cx: Ctx<'gc>,
        n: Number<'gc>,
        count: Number<'gc>,
    ) -> Result<'gc, Number<'gc>> {
        let Small(up @ 1..) = count.modulo(cx, Small(self.width.max(1) as i64))? else {
            return Ok(n);
        };
        let contents = self.get(cx, n)?;
        let wrapped = contents.shift_right(cx, self.width - up as usize)?;
        self.replace(cx, n, contents.shift_left(cx, up as usize)?.plus(cx, wrapped)?)
    }

    pub fn reverse<'gc>(self, cx: Ctx<'gc>, n: Number<'gc>) -> Result<'gc, Number<'gc>> {
        let contents = self.get(cx, n)?;
        let length = contents.bit_length(cx)?;
        let mut reversed = BitsBuilder::default();
        (0..length).rev().try_for_each(|index| reversed.push(cx, contents.bit(index)))?;
        self.replace(cx, n, reversed.finish(cx).shift_left(cx, self.width - length)?)
    }
}

/// Builds an integer from its bits, lowest first.
#[derive(Default)]
pub struct BitsBuilder {
    bits: UBig,
    len: usize,
}

impl BitsBuilder {
    pub fn push<'gc>(&mut self, cx: Ctx<'gc>, bit: bool) -> Result<'gc, ()> {
        if self.len.is_power_of_two() {
            big::reserve(cx, self.len * 2)?;
        }
        if bit {
            self.bits.set_bit(self.len);
        }
        self.len += 1;
        cx.work(1)
    }

    pub fn finish(self, cx: Ctx<'_>) -> Number<'_> {
        Number::integer(cx, IBig::from(self.bits))
    }
}
