//! Whole files: saved data, texts and lines.

use super::console::display;
use crate::gc::{Ctx, Error, Language, List, ListBuilder, Result, Tag, Value, builtins};
use crate::io::{self, FilePath};
use crate::printer::{self, Style};
use crate::reader::Reader;
use crate::runtime::Capability;

builtins! {
    FILES in Bombardo;

    /// Writes the elements of `list` to a file, one a line, for `load` to read. An element that
    /// would not read back `eq?` is an error, and the old file stays.
    #[builtin("save")]
    fn save(cx, path: FilePath, list: List<'gc>) -> () {
        Capability::Files.require(cx)?;
        io::replace_file(cx, &path, &saved_text(cx, list)?)
    }

    /// Gives the atoms in a file as a list, unevaluated, or `null` if there is no such file.
    ///
    ///     (load "no such file") ; => null
    #[builtin("load")]
    fn load(cx, path: FilePath) -> Value<'gc> {
        Capability::Files.require(cx)?;
        if let Ok(false) = path.try_exists() {
            return Ok(Value::NULL);
        }
        let source = io::read_source(cx, &path)?;
        let mut reader = Reader::new(&source.get().text, Language::Bombardo).with_source(source);
        let mut atoms = ListBuilder::default();
        while let Some((atom, _)) = reader.read(cx, None)? {
            cx.work(1)?;
            atoms.push(cx, atom);
        }
        Ok(atoms.finish())
    }

    /// Gives the text of a file, with `\n` for every line end.
    #[builtin("fsReadText")]
    fn read_text(cx, path: FilePath) -> Value<'gc> {
        cx.owned_string(io::read_text(cx, &path)?)
    }

    /// Gives the lines of a file as a list of strings, without their ends.
    #[builtin("fsReadLines")]
    fn read_lines(cx, path: FilePath) -> Value<'gc> {
        let text = io::read_text(cx, &path)?;
        let mut lines = ListBuilder::default();
        for line in text.split_terminator('\n') {
            cx.reserve_beside(text.len(), line.len())?;
            lines.push(cx, cx.string(line)?);
        }
        Ok(lines.finish())
    }

    /// Replaces a file with `text`, whole or not at all.
    #[builtin("fsWriteText")]
    fn write_text(cx, path: FilePath, text: Value<'gc>) -> () {
        io::replace_file(cx, &path, &displayed(cx, text)?)
    }

    /// Replaces a file with one line for each element of `lines`, whole or not at all.
    #[builtin("fsWriteLines")]
    fn write_lines(cx, path: FilePath, lines: List<'gc>) -> () {
        io::replace_file(cx, &path, &joined(cx, lines, Style::Display)?)
    }

    /// Adds `text` to the end of a file, in that file's encoding. It makes the file if need be.
    #[builtin("fsAppendText")]
    fn append_text(cx, path: FilePath, text: Value<'gc>) -> () {
        io::append_text(cx, &path, &displayed(cx, text)?)
    }

    /// Adds each element of `lines`, and a line end after it, as `fsAppendText` would.
    #[builtin("fsAppendLines")]
    fn append_lines(cx, path: FilePath, lines: List<'gc>) -> () {
        io::append_text(cx, &path, &joined(cx, lines, Style::Display)?)
    }
}

pub(super) fn displayed<'gc>(cx: Ctx<'gc>, atom: Value<'gc>) -> Result<'gc, String> {
    let mut text = String::new();
    display(cx, atom, &mut text).map(|()| text)
}

fn joined<'gc>(cx: Ctx<'gc>, lines: List<'gc>, style: Style) -> Result<'gc, String> {
    let mut text = String::new();
    for line in lines.items(cx) {
        printer::print(cx, line?, Language::Bombardo, style, &mut text)?;
        text.push('\n');
    }
    Ok(text)
}

fn saved_text<'gc>(cx: Ctx<'gc>, list: List<'gc>) -> Result<'gc, String> {
    let text = joined(cx, list, Style::Saved)?;
    if !io::is_read_as_utf8(&text) {
        let message = "these control characters would make the file read back as other text";
        return Err(Error::new(Tag::Type, message).with_value(list.0));
    }
    Ok(text)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::builtins::tests::arbitrary;
    use crate::equality::equal;
    use crate::gc::{Body, Builtin};
    use crate::runtime::Settings;

    fn call<'gc>(cx: Ctx<'gc>, builtin: &Builtin, arguments: &[Value<'gc>]) -> Result<'gc> {
        let Body::Plain(body) = builtin.body else { unreachable!("it gives a value") };
        body(cx, arguments)
    }

    #[test]
    fn save_refuses_or_writes_what_loads_back_the_same() {
        let folder = tempfile::tempdir().unwrap();
        let mut random = fastrand::Rng::with_seed(3);
        Ctx::scratch(|cx| {
            cx.service::<Settings>().capabilities.replace(vec![Capability::Files]);
            let path = cx.text(folder.path().join("data").to_str().unwrap());
            let (mut kept, mut refusals) = (Value::NULL, 0);
            for _ in 0..600 {
                let len = random.usize(1..3);
                let list =
                    cx.list(&Vec::from_iter((0..len).map(|_| arbitrary(cx, &mut random, 2))));
                match call(cx, &save, &[path, list]) {
                    Ok(_) => kept = list,
                    Err(_) => refusals += 1,
                }
                let loaded = call(cx, &load, &[path]).unwrap();
                let shown = printer::brief(cx, kept, Language::Bombardo, 200);
                assert!(equal(cx, kept, loaded, Language::Bombardo).unwrap(), "{shown}");
            }
            assert!((50..550).contains(&refusals), "{refusals} were refused");
        });
    }
}
