//! The interpreters, and how each is started.

use std::path::Path;
use std::process::Command;

use clap::ValueEnum;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, ValueEnum)]
pub enum Peer {
    Bombardo,
    Scheme,
    Lua,
    Luajit,
    Python,
    Guile,
    GuileJit,
    Chez,
}

impl Peer {
    pub const OURS: [Peer; 2] = [Peer::Bombardo, Peer::Scheme];

    pub fn title(self) -> &'static str {
        match self {
            Peer::Bombardo => "Bombardo",
            Peer::Scheme => "Scheme",
            Peer::Lua => "Lua 5.4",
            Peer::Luajit => "LuaJIT -joff",
            Peer::Python => "Python",
            Peer::Guile => "Guile without JIT",
            Peer::GuileJit => "Guile with JIT",
            Peer::Chez => "Chez",
        }
    }

    /// Those that one of our languages is compared with, the one that sets its target first.
    pub fn rivals(self) -> [Peer; 3] {
        match self {
            Peer::Bombardo => [Peer::Lua, Peer::Luajit, Peer::Python],
            _ => [Peer::Guile, Peer::GuileJit, Peer::Chez],
        }
    }

    pub fn extension(self) -> &'static str {
        match self {
            Peer::Bombardo => "brd",
            Peer::Lua | Peer::Luajit => "lua",
            Peer::Python => "py",
            Peer::Scheme | Peer::Guile | Peer::GuileJit | Peer::Chez => "scm",
        }
    }

    fn executable(self, ours: &Path) -> &Path {
        Path::new(match self {
            Peer::Bombardo | Peer::Scheme => return ours,
            Peer::Lua => "lua5.4",
            Peer::Luajit => "luajit",
            Peer::Python => "python3",
            Peer::Guile | Peer::GuileJit => "guile",
            Peer::Chez => "chezscheme",
        })
    }

    /// Runs the file that is added as the last argument. Guile compiles into `scratch`.
    pub fn command(self, ours: &Path, scratch: &Path) -> Command {
        let mut command = Command::new(self.executable(ours));
        command.current_dir(scratch).env("XDG_CACHE_HOME", scratch);
        command.env_remove("GUILE_JIT_THRESHOLD").env_remove("GUILE_AUTO_COMPILE");
        match self {
            Peer::Luajit => command.arg("-joff"),
            // Keeps the programs' folder out of the search for modules.
            Peer::Python => command.arg("-I"),
            Peer::Guile => command.env("GUILE_JIT_THRESHOLD", "-1"),
            Peer::Chez => command.arg("--script"),
            _ => &mut command,
        };
        command
    }

    /// `None` if the interpreter is not installed.
    pub fn version(self, ours: &Path) -> Option<String> {
        let flag = if self.extension() == "lua" { "-v" } else { "--version" };
        let output = Command::new(self.executable(ours)).arg(flag).output().ok()?;
        let text = String::from_utf8_lossy(&[output.stdout, output.stderr].concat()).into_owned();
        let is_number = |word: &&str| word.starts_with(|c: char| c.is_ascii_digit());
        Some(text.split_whitespace().find(is_number).unwrap_or("of unknown version").into())
    }

    /// A workload as this interpreter runs it.
    pub fn adapt(self, source: &str) -> String {
        let prelude = match self {
            Peer::Guile | Peer::GuileJit => include_str!("guile.scm"),
            Peer::Chez => include_str!("chez.scm"),
            _ => return source.into(),
        };
        let body = source.split_inclusive('\n').filter(|line| !line.starts_with("(import "));
        std::iter::once(prelude).chain(body).collect()
    }
}
