//! Turning atoms into text, and text into atoms.

use crate::gc::{Error, Language, ListBuilder, Ref, Str, Symbol, Tag, Value, builtins};
use crate::printer::{self, Style};
use crate::reader::Reader;

builtins! {
    DATA in Bombardo;

    /// Gives the written form of `atom`, which `parse` reads back.
    ///
    ///     (toString `(1 "two" 3.0)) ; => "(1 \"two\" 3.0)"
    #[builtin("toString"; PURE)]
    fn to_string(cx, atom: Value<'gc>) -> String {
        let mut text = String::new();
        printer::print(cx, atom, Language::Bombardo, Style::Write, &mut text)?;
        Ok(text)
    }

    /// Reads the one expression in `text`, without evaluating it.
    ///
    ///     (parse "[+ 1 2]") ; => (+ 1 2)
    #[builtin("parse")]
    fn parse(cx, text: Ref<'gc, Str>) -> Value<'gc> {
        let text = text.text();
        let text = text.to_str();
        let mut reader = Reader::new(&text, Language::Bombardo);
        let problem = match reader.read(cx, None)? {
            Some((atom, _)) if reader.read(cx, None)?.is_none() => return Ok(atom),
            Some(_) => "the text has more than one expression",
            None => "the text has no expression",
        };
        Err(Error::new(Tag::Syntax, problem).hint("`fromString` reads any number of them"))
    }

    /// Reads all the expressions in `text` into a list, without evaluating them.
    ///
    ///     (fromString "a (b c) 1") ; => (a (b c) 1)
    #[builtin("fromString")]
    fn from_string(cx, text: Ref<'gc, Str>) -> Value<'gc> {
        let text = text.text();
        let text = text.to_str();
        let mut reader = Reader::new(&text, Language::Bombardo);
        let mut atoms = ListBuilder::default();
        while let Some((atom, _)) = reader.read(cx, None)? {
            cx.work(1)?;
            atoms.push(cx, atom);
        }
        Ok(atoms.finish())
    }

    /// Gives the name of a symbol.
    ///
    ///     (symbolName `word) ; => "word"
    #[builtin("symbolName"; PURE)]
    fn symbol_name(cx, symbol: Symbol<'gc>) -> Value<'gc> {
        cx.string(symbol.name())
    }

    /// Gives the symbol that has this name.
    ///
    ///     (symbolMake "word") ; => word
    #[builtin("symbolMake"; PURE)]
    fn symbol_make(cx, name: Ref<'gc, Str>) -> Symbol<'gc> {
        let name = name.text();
        cx.reserve(name.bytes())?;
        Ok(cx.symbol(&name.to_str()))
    }
}
