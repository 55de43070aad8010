//! Paths as arguments, errors that name them, and reading whole files.

use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};

use super::Input;
use crate::gc::{Argument, Ctx, Error, Ref, Result, Source, Str, Tag, Value};

/// No system takes a longer path, and an error message should not repeat one.
const MAX_PATH_CHARS: usize = 1 << 15;

/// A string argument that names a file.
pub struct FilePath(pub PathBuf);

impl<'gc> Argument<'gc> for FilePath {
    fn from_value(_: Ctx<'gc>, value: Value<'gc>) -> Result<'gc, Self> {
        let string = value.downcast::<Str>();
        let string = string.ok_or_else(|| Error::expected("a path, as a string", value))?;
        if string.text().len() > MAX_PATH_CHARS {
            return Err(Error::new(Tag::Io, "the path is too long").with_value(value));
        }
        Ok(FilePath(PathBuf::from(&*string.text().to_str())))
    }
}

impl std::ops::Deref for FilePath {
    type Target = Path;

    fn deref(&self) -> &Path {
        &self.0
    }
}

/// An `io` error that names the path. If descriptors have run out, the machine collects the streams
/// that are garbage, and calls the built-in once more.
#[cold]
pub fn file_error<'gc>(path: &Path, error: &io::Error) -> Error<'gc> {
    let text = error.to_string();
    let cause = match error.kind() {
        ErrorKind::NotFound => "no such file or folder".to_owned(),
        ErrorKind::IsADirectory => "it is a folder, not a file".to_owned(),
        ErrorKind::NotADirectory => "a file is where a folder should be".to_owned(),
        _ => text.split(" (os error").next().unwrap_or(&text).to_lowercase(),
    };
    let name = if path.as_os_str().is_empty() { Path::new("\"\"") } else { path };
    let failure = Error::new(Tag::Io, format!("{}: {cause}", name.display()));
    if lacks_descriptors(error) {
        return failure.hint("close each stream when it is no longer needed").unless_collected();
    }
    failure
}

#[cfg(unix)]
fn lacks_descriptors(error: &io::Error) -> bool {
    use rustix::io::Errno;
    matches!(Errno::from_io_error(error), Some(Errno::MFILE | Errno::NFILE))
}

#[cfg(not(unix))]
fn lacks_descriptors(_: &io::Error) -> bool {
    false
}

/// The result of an operation on `path`, with [`file_error`] for a failure.
pub fn attempt<'gc, T>(path: &Path, result: io::Result<T>) -> Result<'gc, T> {
    result.map_err(|error| file_error(path, &error))
}

/// The decoded text of a file, with `\n` line ends, if the script may read files.
pub fn read_text<'gc>(cx: Ctx<'gc>, path: &Path) -> Result<'gc, String> {
    Input::open(cx, path)?.read_to_end(cx)
}

/// Like [`read_text`], for code or data that the reader will parse.
pub fn read_source<'gc>(cx: Ctx<'gc>, path: &Path) -> Result<'gc, Ref<'gc, Source>> {
    source(cx, &mut Input::open(cx, path)?)
}

/// The rest of `input` as a source named by its path, less the Ctrl-Z that old editors end with.
pub fn source<'gc>(cx: Ctx<'gc>, input: &mut Input) -> Result<'gc, Ref<'gc, Source>> {
    let text = input.read_to_end(cx)?;
    cx.reserve(2 * text.len())?;
    let path = input.path();
    let source = Source::new(&path.to_string_lossy(), text.trim_end_matches('\x1A'));
    Ok(cx.alloc(Source { path: Some(path.to_owned()), ..source }))
}

/// A text from the host as a source, with `\n` line ends and no byte-order mark.
pub fn host_source<'gc>(cx: Ctx<'gc>, name: &str, text: &str) -> Result<'gc, Ref<'gc, Source>> {
    cx.reserve(text.len())?;
    let text = text.trim_start_matches('\u{FEFF}').replace("\r\n", "\n");
    Ok(cx.alloc(Source::new(name, &text)))
}
