//! Conversions for any type that serde knows.
//!
//! Serde recurses, so both directions count their depth and refuse to pass [`MAX_DEPTH`].

use std::fmt;

use serde::de::value::{MapAccessDeserializer, MapDeserializer, SeqDeserializer};
use serde::de::{self, DeserializeOwned, IntoDeserializer, Visitor};
use serde::ser::{self, Serialize};

use super::convert::{Atom, Converter};
use super::{FromScript, IntoScript};
use crate::builtins::scheme::HashTable;
use crate::gc::{self, Error, Language, Str, Tag};
use crate::number;
use crate::runtime::AnyTable;

const MAX_DEPTH: usize = 128;

/// Converts a type by its `Serialize` or `Deserialize`. It needs the feature `serde`.
///
/// Structs and maps are tables in Bombardo and association lists in Scheme; sequences and tuples are
/// lists. A unit variant is a symbol, and any other variant is a map with its name as the one key.
/// Data that is cyclic, or nested more than 128 deep, is an error.
///
/// ```
/// use bombardo::{Interpreter, Serde};
///
/// #[derive(serde::Serialize, serde::Deserialize)]
/// struct Hero { name: String, level: u8 }
///
/// let mut interpreter = Interpreter::new();
/// interpreter.define("$hero", Serde(Hero { name: "Ada".into(), level: 1 }))?;
/// let Serde::<Hero>(hero) = interpreter.eval("(set! $hero.level 2) $hero")?;
/// assert_eq!((&*hero.name, hero.level), ("Ada", 2));
/// # Ok::<(), bombardo::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Serde<T>(pub T);

impl<T: Serialize> IntoScript for Serde<T> {
    fn into_atom<'gc>(self, converter: &Converter<'gc>) -> gc::Result<'gc> {
        self.0.serialize(Level { converter, depth: 0 }).map_err(|failure| failure.0)
    }
}

impl<T: DeserializeOwned> FromScript for Serde<T> {
    fn from_atom<'gc>(converter: &Converter<'gc>, atom: Atom<'gc>) -> gc::Result<'gc, Self> {
        let level = Level { converter, depth: 0 };
        T::deserialize(Input { level, atom }).map(Serde).map_err(|failure| failure.0)
    }
}

#[derive(Debug)]
struct Failure<'gc>(Error<'gc>);

type Result<'gc, T = Atom<'gc>> = std::result::Result<T, Failure<'gc>>;

impl<'gc> From<Error<'gc>> for Failure<'gc> {
    fn from(error: Error<'gc>) -> Self {
        Failure(error)
    }
}

impl fmt::Display for Failure<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0.0.message)
    }
}

impl std::error::Error for Failure<'_> {}

impl ser::Error for Failure<'_> {
    fn custom<T: fmt::Display>(message: T) -> Self {
        Failure(Error::new(Tag::Type, message.to_string()))
    }
}

impl de::Error for Failure<'_> {
    fn custom<T: fmt::Display>(message: T) -> Self {
        ser::Error::custom(message)
    }
}

/// A depth of nesting. It is the serializer.
#[derive(Clone, Copy)]
struct Level<'a, 'gc> {
    converter: &'a Converter<'gc>,
    depth: usize,
}

impl<'a, 'gc> Level<'a, 'gc> {
    fn deeper(self) -> Result<'gc, Self> {
        if self.depth == MAX_DEPTH {
            let message = format!("the data is cyclic, or nested more than {MAX_DEPTH} deep");
            return Err(Error::new(Tag::Range, message).into());
        }
        self.converter.cx.work(1)?;
        Ok(Level { depth: self.depth + 1, ..self })
    }

    fn symbol(self, name: &str) -> Atom<'gc> {
        self.converter.cx.symbol(name).into()
    }

    fn compound(self, variant: Option<&'static str>) -> Result<'gc, Compound<'a, 'gc>> {
        Ok(Compound { level: self.deeper()?, variant, items: Vec::new() })
    }
}

macro_rules! serialize_plain {
    ($($method:ident $type:ty),+) => {$(
        fn $method(self, value: $type) -> Result<'gc> {
            Ok(value.into_atom(self.converter)?)
        }
    )+};
}

macro_rules! serialize_compound {
    ($($method:ident ($($parameter:tt)*) $variant:expr;)+) => {$(
        fn $method(self, $($parameter)*) -> Result<'gc, Compound<'a, 'gc>> {
            self.compound($variant)
        }
    )+};
}

impl<'a, 'gc> ser::Serializer for Level<'a, 'gc> {
    type Ok = Atom<'gc>;
    type Error = Failure<'gc>;
    type SerializeSeq = Compound<'a, 'gc>;
    type SerializeTuple = Compound<'a, 'gc>;
    type SerializeTupleStruct = Compound<'a, 'gc>;
    type SerializeTupleVariant = Compound<'a, 'gc>;
    type SerializeMap = Compound<'a, 'gc>;
    type SerializeStruct = Compound<'a, 'gc>;
    type SerializeStructVariant = Compound<'a, 'gc>;

    serialize_plain! {
        serialize_bool bool, serialize_char char, serialize_str &str, serialize_bytes &[u8],
        serialize_i8 i8, serialize_i16 i16, serialize_i32 i32, serialize_i64 i64, serialize_i128 i128,
        serialize_u8 u8, serialize_u16 u16, serialize_u32 u32, serialize_u64 u64,
        serialize_f32 f32, serialize_f64 f64
    }

    serialize_compound! {
        serialize_seq(_: Option<usize>) None;
        serialize_tuple(_: usize) None;
        serialize_tuple_struct(_: &'static str, _: usize) None;
        serialize_tuple_variant(_: &'static str, _: u32, name: &'static str, _: usize) Some(name);
        serialize_map(_: Option<usize>) None;
        serialize_struct(_: &'static str, _: usize) None;
        serialize_struct_variant(_: &'static str, _: u32, name: &'static str, _: usize) Some(name);
    }

    fn serialize_none(self) -> Result<'gc> {
        Ok(None::<()>.into_atom(self.converter)?)
    }

    fn serialize_some<T: Serialize + ?Sized>(self, value: &T) -> Result<'gc> {
        value.serialize(self.deeper()?)
    }

    fn serialize_unit(self) -> Result<'gc> {
        Ok(().into_atom(self.converter)?)
    }

    fn serialize_unit_struct(self, _: &'static str) -> Result<'gc> {
        self.serialize_unit()
    }

    fn serialize_unit_variant(self, _: &'static str, _: u32, name: &'static str) -> Result<'gc> {
        Ok(self.symbol(name))
    }

    fn serialize_newtype_struct<T: Serialize + ?Sized>(
        self,
        _: &'static str,
        value: &T,
    ) -> Result<'gc> {
        self.serialize_some(value)
    }

    fn serialize_newtype_variant<T: Serialize + ?Sized>(
        self,
        _: &'static str,
        _: u32,
        name: &'static str,
        value: &T,
    ) -> Result<'gc> {
        self.compound(Some(name))?.wrap(self.serialize_some(value)?)
    }
}

/// A list or a map that is being made. A map's items are keys and values by turns.
struct Compound<'a, 'gc> {
    level: Level<'a, 'gc>,
    variant: Option<&'static str>,
    items: Vec<Atom<'gc>>,
}

impl<'gc> Compound<'_, 'gc> {
    fn push(&mut self, item: &(impl Serialize + ?Sized)) -> Result<'gc, ()> {
        item.serialize(self.level).map(|atom| self.items.push(atom))
    }

    fn wrap(&self, atom: Atom<'gc>) -> Result<'gc> {
        let Some(name) = self.variant else { return Ok(atom) };
        Ok(self.level.converter.map(vec![(self.level.symbol(name), atom)])?)
    }

    fn end_list(self) -> Result<'gc> {
        self.wrap(self.level.converter.list(&self.items)?)
    }

    fn end_map(self) -> Result<'gc> {
        let entries = self.items.as_chunks().0.iter().map(|&[key, value]| (key, value));
        self.wrap(self.level.converter.map(entries.collect())?)
    }
}

macro_rules! compounds {
    ($($trait:ident $end:ident { $($method:ident $(($key:ident))?),+ })+) => {$(
        impl<'gc> ser::$trait for Compound<'_, 'gc> {
            type Ok = Atom<'gc>;
            type Error = Failure<'gc>;

            $(fn $method<T: Serialize + ?Sized>(
                &mut self,
                $($key: &'static str,)?
                item: &T,
            ) -> Result<'gc, ()> {
                $(self.items.push(self.level.symbol($key));)?
                self.push(item)
            })+

            fn end(self) -> Result<'gc> {
                self.$end()
            }
        }
    )+};
}

compounds! {
    SerializeSeq end_list { serialize_element }
    SerializeTuple end_list { serialize_element }
    SerializeTupleStruct end_list { serialize_field }
    SerializeTupleVariant end_list { serialize_field }
    SerializeMap end_map { serialize_key, serialize_value }
    SerializeStruct end_map { serialize_field(key) }
    SerializeStructVariant end_map { serialize_field(key) }
}

/// The deserializer.
#[derive(Clone, Copy)]
struct Input<'a, 'gc> {
    level: Level<'a, 'gc>,
    atom: Atom<'gc>,
}

impl<'gc> Input<'_, 'gc> {
    fn get<T: FromScript>(self) -> Result<'gc, T> {
        Ok(T::from_atom(self.level.converter, self.atom)?)
    }

    fn inner(self) -> Result<'gc, Self> {
        Ok(Input { level: self.level.deeper()?, ..self })
    }

    fn entries(self) -> Result<'gc, Vec<(Self, Self)>> {
        let level = self.level.deeper()?;
        let inputs = |(key, atom)| (Input { level, atom: key }, Input { level, atom });
        Ok(level.converter.entries(self.atom)?.into_iter().map(inputs).collect())
    }

    fn is_text(self) -> bool {
        self.atom.is::<Str>() || self.atom.as_symbol().is_some()
    }

    /// With no type to go by, a list of pairs whose cars are symbols is taken as a map in Scheme.
    fn is_map(self) -> Result<'gc, bool> {
        let (converter, atom) = (self.level.converter, self.atom);
        if converter.language != Language::Scheme || !atom.is_pair() {
            return Ok(AnyTable::of(atom).is_some() || atom.is::<HashTable>());
        }
        let is_entry =
            |item: &Atom| item.as_pair().is_some_and(|it| it.car().as_symbol().is_some());
        Ok(converter.items(atom)?.iter().all(is_entry))
    }
}

impl<'de, 'gc> IntoDeserializer<'de, Failure<'gc>> for Input<'_, 'gc> {
    type Deserializer = Self;

    fn into_deserializer(self) -> Self {
        self
    }
}

macro_rules! deserialize_plain {
    ($($method:ident $visit:ident),+) => {$(
        fn $method<V: Visitor<'de>>(self, visitor: V) -> Result<'gc, V::Value> {
            visitor.$visit(self.get()?)
        }
    )+};
}

macro_rules! deserialize_like {
    ($($method:ident ($($parameter:ty),*) $other:ident;)+) => {$(
        fn $method<V: Visitor<'de>>(self, $(_: $parameter,)* visitor: V) -> Result<'gc, V::Value> {
            self.$other(visitor)
        }
    )+};
}

impl<'de, 'gc> de::Deserializer<'de> for Input<'_, 'gc> {
    type Error = Failure<'gc>;

    deserialize_plain! {
        deserialize_bool visit_bool, deserialize_char visit_char, deserialize_string visit_string,
        deserialize_i8 visit_i8, deserialize_i16 visit_i16, deserialize_i32 visit_i32,
        deserialize_i64 visit_i64, deserialize_i128 visit_i128, deserialize_u8 visit_u8,
        deserialize_u16 visit_u16, deserialize_u32 visit_u32, deserialize_u64 visit_u64,
        deserialize_f32 visit_f32, deserialize_f64 visit_f64, deserialize_byte_buf visit_byte_buf
    }

    deserialize_like! {
        deserialize_str() deserialize_string;
        deserialize_identifier() deserialize_string;
        deserialize_bytes() deserialize_byte_buf;
        deserialize_ignored_any() deserialize_unit;
        deserialize_unit_struct(&'static str) deserialize_unit;
        deserialize_tuple(usize) deserialize_seq;
        deserialize_tuple_struct(&'static str, usize) deserialize_seq;
        deserialize_struct(&'static str, &'static [&'static str]) deserialize_map;
    }

    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<'gc, V::Value> {
        let (converter, atom) = (self.level.converter, self.atom);
        if let Some(flag) = atom.as_bool() {
            visitor.visit_bool(flag)
        } else if let Some(c) = atom.as_char() {
            visitor.visit_char(c)
        } else if number::is_number(atom, converter.language) {
            match (self.get(), self.get()) {
                (Ok(n), _) => visitor.visit_i64(n),
                (_, Ok(n)) => visitor.visit_u64(n),
                _ => self.deserialize_f64(visitor),
            }
        } else if self.is_text() {
            self.deserialize_string(visitor)
        } else if converter.is_none(atom) {
            visitor.visit_unit()
        } else if self.is_map()? {
            self.deserialize_map(visitor)
        } else {
            self.deserialize_seq(visitor)
        }
    }

    fn deserialize_unit<V: Visitor<'de>>(self, visitor: V) -> Result<'gc, V::Value> {
        visitor.visit_unit()
    }

    fn deserialize_option<V: Visitor<'de>>(self, visitor: V) -> Result<'gc, V::Value> {
        match self.level.converter.is_none(self.atom) {
            true => visitor.visit_none(),
            false => visitor.visit_some(self.inner()?),
        }
    }

    fn deserialize_newtype_struct<V: Visitor<'de>>(
        self,
        _: &'static str,
        visitor: V,
    ) -> Result<'gc, V::Value> {
        visitor.visit_newtype_struct(self.inner()?)
    }

    fn deserialize_seq<V: Visitor<'de>>(self, visitor: V) -> Result<'gc, V::Value> {
        let level = self.level.deeper()?;
        let items = level.converter.items(self.atom)?.into_iter().map(|atom| Input { level, atom });
        SeqDeserializer::new(items).deserialize_any(visitor)
    }

    fn deserialize_map<V: Visitor<'de>>(self, visitor: V) -> Result<'gc, V::Value> {
        visitor.visit_map(MapDeserializer::new(self.entries()?.into_iter()))
    }

    fn deserialize_enum<V: Visitor<'de>>(
        self,
        _: &'static str,
        _: &'static [&'static str],
        visitor: V,
    ) -> Result<'gc, V::Value> {
        if self.is_text() {
            return visitor.visit_enum(self.get::<String>()?.into_deserializer());
        }
        let entries = self.entries()?;
        if entries.len() != 1 {
            return Err(Error::expected("a variant: a name, or a map of one key", self.atom).into());
        }
        visitor.visit_enum(MapAccessDeserializer::new(MapDeserializer::new(entries.into_iter())))
    }
}
