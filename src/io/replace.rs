//! Replacing a file whole or not at all: the text goes to a temporary file beside it, which is then
//! renamed over it.

use std::fs::{self, File, Metadata, OpenOptions};
use std::io::{self, ErrorKind, Write};
use std::path::{Path, PathBuf};

use super::console::Channel;
use super::{Output, WriteMode, attempt};
use crate::gc::{Ctx, Result};
use crate::runtime::Capability;

const MAX_LINKS: usize = 40;

/// Makes `text` the contents of a file, if the script may. What is no regular file, such as a pipe
/// or a device, is written directly.
pub fn replace_file<'gc>(cx: Ctx<'gc>, path: &Path, text: &str) -> Result<'gc, ()> {
    Capability::Files.require(cx)?;
    let existing = match fs::metadata(path) {
        Err(error) if error.kind() == ErrorKind::NotFound => None,
        metadata => Some(attempt(path, metadata)?),
    };
    let is_special = existing.as_ref().is_some_and(|metadata| !metadata.is_file());
    if is_special || Channel::named(path).is_some() || path.starts_with("/dev/fd") {
        let mut output = Output::open(cx, path, WriteMode::Create)?;
        return output.write(cx, text).and_then(|()| output.flush(cx));
    }
    cx.work(text.len() / 16)?;
    attempt(path, write_and_rename(&follow_links(path), existing.as_ref(), text))?;
    cx.note_effect();
    Ok(())
}

/// Unlike `fs::canonicalize`, this also follows a link to a file that does not exist yet.
fn follow_links(path: &Path) -> PathBuf {
    let follow = |link: &PathBuf| Some(link.parent()?.join(fs::read_link(link).ok()?));
    let chain = std::iter::successors(Some(path.to_owned()), follow);
    chain.take(MAX_LINKS + 1).last().expect("the chain starts with the path")
}

fn write_and_rename(path: &Path, existing: Option<&Metadata>, text: &str) -> io::Result<()> {
    if existing.is_some() {
        // A rename would also replace a file that is read-only.
        OpenOptions::new().write(true).open(path)?;
    }
    let folder = path.parent().ok_or(ErrorKind::NotFound)?;
    let create = |name: &Path| OpenOptions::new().write(true).create_new(true).open(name);
    let mut temporary = tempfile::Builder::new().prefix(".bombardo-").make_in(folder, create)?;
    let file = temporary.as_file_mut();
    if let Some(existing) = existing {
        keep_owner(file, existing);
        file.set_permissions(existing.permissions())?;
    }
    file.write_all(text.as_bytes())?;
    if existing.is_some_and(|existing| existing.len() > 0) {
        // Otherwise a power cut could leave neither the old text nor the new.
        file.sync_data()?;
    }
    temporary.persist(path).map(drop).map_err(|failure| failure.error)
}

/// Only a privileged process may give a file away, so this does what it can.
#[cfg(unix)]
fn keep_owner(file: &File, existing: &Metadata) {
    use std::os::unix::fs::{MetadataExt, fchown};
    _ = fchown(file, Some(existing.uid()), Some(existing.gid()))
        .or_else(|_| fchown(file, None, Some(existing.gid())));
}

#[cfg(not(unix))]
fn keep_owner(_: &File, _: &Metadata) {}
