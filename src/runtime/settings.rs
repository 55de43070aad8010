//! What the host has chosen for an interpreter, as far as built-ins need to know.

use std::cell::{Cell, RefCell};
use std::path::PathBuf;
use std::sync::Arc;

use crate::gc::{Ctx, Error, Result, Tag};

/// Something that a script may do only if the host allows it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Capability {
    /// Reading and writing files, and loading modules from them.
    Files,
    /// Reading environment variables.
    Environment,
    /// Starting worker threads.
    Threads,
    /// Ending the script with `exit`.
    Exit,
}

/// Gives the source of a module by its name, if the host has it.
type Loader = Arc<dyn Fn(&str) -> std::io::Result<Option<String>> + Send + Sync>;

/// A service.
#[derive(Clone, Default)]
pub struct Settings {
    pub capabilities: RefCell<Vec<Capability>>,
    /// The script's name, and then its arguments.
    pub command_line: RefCell<Vec<String>>,
    /// Where Bombardo's modules and Scheme's libraries are looked for after the usual places.
    pub search_path: RefCell<Vec<PathBuf>>,
    /// The encoding of text files that have no byte-order mark, if it is not to be guessed.
    pub encoding: Cell<Option<&'static encoding_rs::Encoding>>,
    pub loader: RefCell<Option<Loader>>,
}

impl Capability {
    pub(crate) fn is_granted(self, cx: Ctx<'_>) -> bool {
        cx.service::<Settings>().capabilities.borrow().contains(&self)
    }

    pub(crate) fn require<'gc>(self, cx: Ctx<'gc>) -> Result<'gc, ()> {
        if self.is_granted(cx) {
            return Ok(());
        }
        let denied = match self {
            Capability::Files => "use files",
            Capability::Environment => "read the environment",
            Capability::Threads => "start threads",
            Capability::Exit => "exit",
        };
        Err(Error::new(Tag::Io, format!("the sandbox does not let this script {denied}")))
    }
}
