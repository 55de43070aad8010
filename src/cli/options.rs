//! The flags, and the interpreter that they describe.

use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::time::Duration;

use clap::{Parser, ValueEnum, ValueHint};
use clap_complete::Shell;

use super::memory;
use crate::{Builder, Capability, Interpreter, Language};

const AFTER_HELP: &str = "\
With no FILE and no -e, starts the REPL; type :help there.

Exit status: 0 on success, 1 after an uncaught error or a limit, 2 for wrong usage,
130 after an interrupt, or what the script gives to `exit`.";

/// Runs Bombardo and Scheme programs.
#[derive(Parser)]
#[command(name = "bombardo", version, after_help = AFTER_HELP)]
#[command(override_usage = "bombardo [OPTIONS] [FILE [ARGS]...]")]
pub struct Options {
    /// The script (- for standard input), then the arguments that it gets
    #[arg(value_name = "FILE", trailing_var_arg = true, value_hint = ValueHint::FilePath)]
    pub words: Vec<OsString>,

    /// Run EXPR instead of a file; may be repeated
    #[arg(short, long = "eval", value_name = "EXPR", allow_hyphen_values = true)]
    pub expressions: Vec<String>,

    /// Stay in the REPL afterwards, in the script's scope
    #[arg(short, long)]
    pub interactive: bool,

    /// The language [default: by the file's extension, else bombardo]
    #[arg(long, value_name = "LANGUAGE", ignore_case = true)]
    lang: Option<LanguageName>,

    /// Look for modules and libraries in FOLDER, before those in BOMBARDO_PATH
    #[arg(short = 'I', value_name = "FOLDER", value_hint = ValueHint::DirPath)]
    folders: Vec<PathBuf>,

    /// Write the value of each top-level expression of a Scheme script
    #[arg(long)]
    echo: bool,

    /// Read every FILE and report its syntax errors, without running anything
    #[arg(long, requires = "words", conflicts_with_all = ["expressions", "interactive"])]
    pub check: bool,

    /// The encoding of files with no byte-order mark, such as windows-1251 [default: guessed]
    #[arg(long, value_name = "NAME")]
    encoding: Option<String>,

    /// Print a completion script for SHELL
    #[arg(long, value_name = "SHELL", exclusive = true)]
    pub completions: Option<Shell>,

    /// Stop at this much memory, such as 200M [default: 4G, or half of what is available if less]
    #[arg(long, value_name = "SIZE", value_parser = memory::parse_size, help_heading = "Limits")]
    max_memory: Option<usize>,

    /// Stop after this long; in the REPL, for each form
    #[arg(long, value_name = "SECONDS", value_parser = parse_seconds, help_heading = "Limits")]
    pub timeout: Option<Duration>,

    /// Deny files, environment variables and threads
    #[arg(long, help_heading = "Limits")]
    pub sandbox: bool,

    /// Print the collector's statistics on standard error at the end
    #[arg(long, help_heading = "Collector")]
    pub gc_stats: bool,

    /// Collect in small steps, for shorter pauses
    #[arg(long, help_heading = "Collector")]
    gc_incremental: bool,

    /// Collect at every safe point, which is very slow, to test the runtime
    #[arg(long, help_heading = "Collector")]
    gc_stress: bool,
}

#[derive(Clone, Copy, ValueEnum)]
enum LanguageName {
    Bombardo,
    Scheme,
}

fn parse_seconds(text: &str) -> Result<Duration, &'static str> {
    let seconds = text.strip_suffix('s').unwrap_or(text).parse().ok();
    seconds
        .and_then(|seconds| Duration::try_from_secs_f64(seconds).ok())
        .filter(|duration| !duration.is_zero())
        .ok_or("expected a positive number of seconds, such as 10 or 0.5")
}

impl Options {
    pub fn has_program(&self) -> bool {
        !(self.words.is_empty() && self.expressions.is_empty())
    }

    pub fn script(&self) -> Option<&Path> {
        self.words.first().filter(|_| self.expressions.is_empty()).map(Path::new)
    }

    /// `--lang` decides, and else the extension.
    pub fn language_of(&self, file: Option<&Path>) -> Language {
        match self.lang {
            Some(LanguageName::Bombardo) => Language::Bombardo,
            Some(LanguageName::Scheme) => Language::Scheme,
            None => file.and_then(Language::of_path).unwrap_or_default(),
        }
    }

    pub fn memory_limit(&self) -> usize {
        self.max_memory.unwrap_or_else(|| *memory::DEFAULT_LIMIT)
    }

    /// Fails if the encoding is unknown.
    pub fn builder(&self) -> crate::Result<Builder> {
        let name = self.script().is_none().then(|| "bombardo".into());
        let words = self.words.iter().map(|word| word.to_string_lossy());
        let mut builder = Interpreter::builder()
            .language(self.language_of(self.script()))
            .arguments(name.into_iter().chain(words))
            .memory_limit(self.memory_limit())
            .incremental_collection(self.gc_incremental)
            .gc_stress(self.gc_stress)
            .echo(self.echo);
        builder = if self.sandbox { builder.allow(Capability::Exit) } else { builder.allow_all() };
        let inherited = std::env::var_os("BOMBARDO_PATH").unwrap_or_default();
        let inherited = std::env::split_paths(&inherited).filter(|path| path != Path::new(""));
        for folder in self.folders.iter().cloned().chain(inherited) {
            builder = builder.search_path(folder);
        }
        if let Some(timeout) = self.timeout {
            builder = builder.time_limit(timeout);
        }
        match &self.encoding {
            Some(label) => builder.encoding(label),
            None => Ok(builder),
        }
    }
}
