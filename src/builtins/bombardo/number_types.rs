//! The predicate and the cast of each type of number.

use crate::gc::{Language, Value, builtins};
use crate::number::{self, IntType, Real, Scalar};

builtins! {
    NUMBER_TYPES in Bombardo;

    /// Whether `atom` is a number of any type, a char included.
    ///
    ///     (number? 1.5) ; => true
    #[builtin("number?"; PURE)]
    fn is_number(_cx, atom: Value<'gc>) -> bool {
        Ok(number::is_number(atom, Language::Bombardo))
    }

    /// Whether `atom` is a byte, from 0 to 255.
    #[builtin("byte?", "ubyte?"; PURE)]
    fn is_byte(_cx, atom: Value<'gc>) -> bool {
        Ok(has_type(atom, IntType::Byte))
    }

    /// Truncates `x` and keeps its low 8 bits, as a byte.
    ///
    ///     (byte: 0x1FE) ; => 254
    #[builtin("byte:", "ubyte:"; PURE)]
    fn to_byte(cx, x: Scalar) -> Scalar {
        x.cast(cx, IntType::Byte)
    }

    /// Whether `atom` is an sbyte, from -128 to 127.
    #[builtin("sbyte?"; PURE)]
    fn is_sbyte(_cx, atom: Value<'gc>) -> bool {
        Ok(has_type(atom, IntType::SByte))
    }

    /// Truncates `x` and keeps its low 8 bits, as an sbyte.
    ///
    ///     (sbyte: 0xFE) ; => -2
    #[builtin("sbyte:"; PURE)]
    fn to_sbyte(cx, x: Scalar) -> Scalar {
        x.cast(cx, IntType::SByte)
    }

    /// Whether `atom` is a char, which is any Unicode scalar.
    #[builtin("char?"; PURE)]
    fn is_char(_cx, atom: Value<'gc>) -> bool {
        Ok(has_type(atom, IntType::Char))
    }

    /// Gives the char whose code is `x`, truncated. A code that is no Unicode scalar is an error.
    ///
    ///     (strConcat (char: 0x48)) ; => "H"
    #[builtin("char:"; PURE)]
    fn to_char(cx, x: Scalar) -> Scalar {
        x.cast(cx, IntType::Char)
    }

    /// Whether `atom` is a short, of 16 bits with a sign.
    #[builtin("short?"; PURE)]
    fn is_short(_cx, atom: Value<'gc>) -> bool {
        Ok(has_type(atom, IntType::Short))
    }

    /// Truncates `x` and keeps its low 16 bits, as a short.
    ///
    ///     (short: 40000) ; => -25536
    #[builtin("short:"; PURE)]
    fn to_short(cx, x: Scalar) -> Scalar {
        x.cast(cx, IntType::Short)
    }

    /// Whether `atom` is a ushort, of 16 bits with no sign.
    #[builtin("ushort?"; PURE)]
    fn is_ushort(_cx, atom: Value<'gc>) -> bool {
        Ok(has_type(atom, IntType::UShort))
    }

    /// Truncates `x` and keeps its low 16 bits, as a ushort.
    ///
    ///     (ushort: -1) ; => 65535
    #[builtin("ushort:"; PURE)]
    fn to_ushort(cx, x: Scalar) -> Scalar {
        x.cast(cx, IntType::UShort)
    }

    /// Whether `atom` is an int, of 32 bits with a sign.
    #[builtin("int?"; PURE)]
    fn is_int(_cx, atom: Value<'gc>) -> bool {
        Ok(has_type(atom, IntType::Int))
    }

    /// Truncates `x` and keeps its low 32 bits, as an int.
    ///
    ///     (int: -2.9) ; => -2
    #[builtin("int:"; PURE)]
    fn to_int(cx, x: Scalar) -> Scalar {
        x.cast(cx, IntType::Int)
    }

    /// Whether `atom` is a uint, of 32 bits with no sign.
    #[builtin("uint?"; PURE)]
    fn is_uint(_cx, atom: Value<'gc>) -> bool {
        Ok(has_type(atom, IntType::UInt))
    }

    /// Truncates `x` and keeps its low 32 bits, as a uint.
    ///
    ///     (uint: -1) ; => 4294967295
    #[builtin("uint:"; PURE)]
    fn to_uint(cx, x: Scalar) -> Scalar {
        x.cast(cx, IntType::UInt)
    }

    /// Whether `atom` is a long, of 64 bits with a sign, as integer literals are.
    #[builtin("long?"; PURE)]
    fn is_long(_cx, atom: Value<'gc>) -> bool {
        Ok(has_type(atom, IntType::Long))
    }

    /// Truncates `x` and keeps its low 64 bits, as a long.
    ///
    ///     (long: 1e3) ; => 1000
    #[builtin("long:"; PURE)]
    fn to_long(cx, x: Scalar) -> Scalar {
        x.cast(cx, IntType::Long)
    }

    /// Whether `atom` is a ulong, of 64 bits with no sign.
    #[builtin("ulong?"; PURE)]
    fn is_ulong(_cx, atom: Value<'gc>) -> bool {
        Ok(has_type(atom, IntType::ULong))
    }

    /// Truncates `x` and keeps its low 64 bits, as a ulong.
    ///
    ///     (ulong: -1) ; => 18446744073709551615
    #[builtin("ulong:"; PURE)]
    fn to_ulong(cx, x: Scalar) -> Scalar {
        x.cast(cx, IntType::ULong)
    }

    /// Whether `atom` is a float, a floating-point number of 32 bits.
    #[builtin("float?"; PURE)]
    fn is_float(_cx, atom: Value<'gc>) -> bool {
        Ok(matches!(Scalar::of(atom), Some(Scalar::Float(_))))
    }

    /// Gives the float nearest to `x`.
    ///
    ///     (float: #PI) ; => 3.1415927
    #[builtin("float:"; PURE)]
    fn to_float(_cx, x: Scalar) -> Scalar {
        Ok(Scalar::Float(x.to_f32()))
    }

    /// Whether `atom` is a double, a floating-point number of 64 bits.
    ///
    ///     (double? 15) ; => false
    #[builtin("double?"; PURE)]
    fn is_double(_cx, atom: Value<'gc>) -> bool {
        Ok(atom.as_double().is_some())
    }

    /// Gives the double nearest to `x`, which may also be a big integer or a fraction from Scheme.
    ///
    ///     (double: 15) ; => 15.0
    #[builtin("double:"; PURE)]
    fn to_double(_cx, x: Real) -> f64 {
        Ok(x.0)
    }
}

#[inline]
fn has_type(atom: Value<'_>, wanted: IntType) -> bool {
    matches!(Scalar::of(atom), Some(Scalar::Int(kind, _)) if kind == wanted)
}
