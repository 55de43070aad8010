//! Folders, and questions about paths.

use std::fs;
use std::io::ErrorKind;
use std::path::{self, Component, Path, PathBuf};

use super::streams::choose;
use crate::gc::{Ctx, ListBuilder, Ref, Rest, Result, Str, Text, Value, builtins};
use crate::io::{FilePath, attempt};
use crate::runtime::{Capability, Key};

builtins! {
    FOLDERS in Bombardo;

    /// Tells whether there is a file or a folder at `path`.
    ///
    ///     (fsExists? "no such file") ; => false
    #[builtin("fsExists?", "fsExists")]
    fn exists(cx, path: FilePath) -> bool {
        Capability::Files.require(cx).map(|()| path.exists())
    }

    /// Tells whether `path` names a file.
    #[builtin("fsIsFile?")]
    fn is_file(cx, path: FilePath) -> bool {
        Capability::Files.require(cx).map(|()| path.exists() && !path.is_dir())
    }

    /// Tells whether `path` names a folder.
    ///
    ///     (fsIsDirectory? ".") ; => true
    #[builtin("fsIsDirectory?")]
    fn is_directory(cx, path: FilePath) -> bool {
        Capability::Files.require(cx).map(|()| path.is_dir())
    }

    /// Tells whether `path` names a folder with nothing in it.
    #[builtin("fsDirectoryIsEmpty?")]
    fn directory_is_empty(cx, path: FilePath) -> bool {
        Capability::Files.require(cx)?;
        Ok(path.is_dir() && attempt(&path, path.read_dir())?.next().is_none())
    }

    /// Gives the paths in a folder whose names match `pattern`, in which `*` stands for any text
    /// and `?` for one character. Folders come first, and each group is sorted. `depth` is
    /// `TopDirectoryOnly` (the default) or `AllDirectories`.
    #[builtin("fsReadDirectory")]
    fn read_directory(
        cx,
        path: FilePath,
        pattern: Option<Ref<'gc, Str>>,
        depth: Option<Key<'gc>>,
    ) -> Value<'gc> {
        Capability::Files.require(cx)?;
        let is_deep = choose(depth, &[("TopDirectoryOnly", false), ("AllDirectories", true)], 2)?;
        let pattern = pattern.map(|pattern| pattern.get().text());
        // As on Windows, `*.*` also matches a name without a dot.
        list(cx, path.0, pattern.as_deref().filter(|text| **text != Text::from("*.*")), is_deep)
    }

    /// Makes a folder, and those above it that are missing.
    #[builtin("fsCreateDirectory")]
    fn create_directory(cx, path: FilePath) -> () {
        Capability::Files.require(cx)?;
        attempt(&path, fs::create_dir_all(&*path))
    }

    /// Removes a folder if it is empty, and tells whether it did.
    #[builtin("fsRemoveDirectory")]
    fn remove_directory(cx, path: FilePath) -> bool {
        Capability::Files.require(cx)?;
        was_removed(&path, fs::remove_dir(&*path))
    }

    /// Removes a file if there is one, and tells whether it did.
    #[builtin("fsRemoveFile")]
    fn remove_file(cx, path: FilePath) -> bool {
        Capability::Files.require(cx)?;
        was_removed(&path, fs::remove_file(&*path))
    }

    /// Joins paths. One that is absolute replaces those before it.
    ///
    ///     (fsPathGetFileName (fsPathCombine "notes" "today.txt")) ; => "today.txt"
    #[builtin("fsPathCombine")]
    fn path_combine(cx, paths: Rest<'_, 'gc>) -> String {
        let mut whole = PathBuf::new();
        for part in paths.typed::<FilePath>(cx) {
            let part = part?;
            cx.reserve_beside(whole.capacity(), part.0.capacity())?;
            if !part.as_os_str().is_empty() {
                whole.push(part.0);
            }
        }
        Ok(whole.display().to_string())
    }

    /// Gives `path` as an absolute path without `.` or `..`. The file need not exist.
    #[builtin("fsPathGetFull")]
    fn path_get_full(cx, path: FilePath) -> String {
        Capability::Files.require(cx)?;
        let mut full = PathBuf::new();
        for component in attempt(&path, path::absolute(&*path))?.components() {
            match component {
                Component::ParentDir => _ = full.pop(),
                component => full.push(component),
            }
        }
        Ok(full.display().to_string())
    }

    /// Gives the extension of `path` with its dot, or an empty string.
    ///
    ///     (fsPathGetExtension "notes/today.txt") ; => ".txt"
    #[builtin("fsPathGetExtension")]
    fn path_get_extension(_cx, path: FilePath) -> String {
        let (_, name) = split(&path);
        let extension = name.rfind('.').map(|dot| &name[dot..]).filter(|found| found.len() > 1);
        Ok(extension.unwrap_or_default().to_owned())
    }

    /// Gives what follows the last separator of `path`.
    ///
    ///     (fsPathGetFileName "notes/today.txt") ; => "today.txt"
    #[builtin("fsPathGetFileName")]
    fn path_get_file_name(_cx, path: FilePath) -> String {
        Ok(split(&path).1.to_owned())
    }

    /// Gives what comes before the last separator of `path`.
    ///
    ///     (fsPathGetDirectoryName "notes/today.txt") ; => "notes"
    #[builtin("fsPathGetDirectoryName")]
    fn path_get_directory_name(_cx, path: FilePath) -> String {
        Ok(split(&path).0.to_owned())
    }
}

/// The folder and the name. The root keeps its separator.
fn split(path: &Path) -> (&str, &str) {
    let text = path.to_str().expect("the path was a string");
    let (folder, name) = text.split_at(text.rfind(path::is_separator).map_or(0, |last| last + 1));
    let trimmed = folder.trim_end_matches(path::is_separator);
    (if trimmed.is_empty() { folder } else { trimmed }, name)
}

fn was_removed<'gc>(path: &Path, removal: std::io::Result<()>) -> Result<'gc, bool> {
    match removal.as_ref().map_err(std::io::Error::kind) {
        Err(ErrorKind::NotFound | ErrorKind::DirectoryNotEmpty) => Ok(false),
        _ => attempt(path, removal).map(|()| true),
    }
}

fn list<'gc>(cx: Ctx<'gc>, root: PathBuf, pattern: Option<&Text>, is_deep: bool) -> Result<'gc> {
    let mut unread = vec![root];
    let mut found = Vec::new();
    let mut bytes = 0;
    while let Some(folder) = unread.pop() {
        for entry in attempt(&folder, folder.read_dir())? {
            let entry = attempt(&folder, entry)?;
            let path = entry.path();
            cx.reserve_beside(bytes, path.capacity())?;
            let name = Text::from(&*entry.file_name().to_string_lossy());
            if pattern.map_or(Ok(true), |pattern| matches(cx, pattern, &name))? {
                bytes += 2 * (path.capacity() + size_of::<PathBuf>());
                found.push((!path.is_dir(), path.display().to_string()));
            }
            // A link is listed but not entered, since it may lead in a circle.
            if is_deep && entry.file_type().is_ok_and(|kind| kind.is_dir()) {
                unread.push(path);
            }
        }
    }
    found.sort_unstable();
    let mut paths = ListBuilder::default();
    for (_, path) in found {
        paths.push(cx, cx.owned_string(path)?);
    }
    Ok(paths.finish())
}

/// On a mismatch, only the latest `*` needs to take one more character.
fn matches<'gc>(cx: Ctx<'gc>, pattern: &Text, name: &Text) -> Result<'gc, bool> {
    let (mut in_pattern, mut in_name) = (0, 0);
    let mut star = None;
    loop {
        cx.work(1)?;
        (in_pattern, in_name) = match (pattern.get(in_pattern), name.get(in_name), star) {
            (None, None, _) => return Ok(true),
            (Some('*'), ..) => *star.insert((in_pattern + 1, in_name)),
            (Some(wanted), Some(c), _) if wanted == c || wanted == '?' => {
                (in_pattern + 1, in_name + 1)
            }
            (_, Some(_), Some((after, taken))) => *star.insert((after, taken + 1)),
            _ => return Ok(false),
        };
    }
}
