//! Runs programs in turns, checks their answers, and takes their costs from the operating system.
//!
//! A child's peak memory starts at its parent's, so the runner never holds a large file itself.

use std::cell::Cell;
use std::fs::{self, File};
use std::io::{BufWriter, Write};
use std::path::PathBuf;
use std::process::Stdio;

use clap::ValueEnum;
use tempfile::TempDir;
use wait4::Wait4;

use crate::peer::Peer;
use crate::{Options, Result};

#[derive(Clone, Copy)]
pub struct Cost {
    /// User and system time of the whole process.
    pub seconds: f64,
    /// Peak resident memory.
    pub bytes: f64,
}

pub struct Program {
    pub peer: Peer,
    pub file: PathBuf,
    /// What it must print.
    pub answer: u64,
}

pub struct Bench {
    pub options: Options,
    binary: PathBuf,
    scratch: TempDir,
    versions: Vec<(Peer, String)>,
    failures: Cell<usize>,
}

impl Bench {
    pub fn new(options: Options) -> Result<Self> {
        let binary = options.binary.clone().unwrap_or(env!("CARGO_BIN_EXE_bombardo").into());
        let binary = binary.canonicalize().map_err(|e| format!("{}: {e}", binary.display()))?;
        let wanted = if options.only.is_empty() { Peer::value_variants() } else { &options.only };
        let mut versions = Vec::new();
        for &peer in wanted {
            match peer.version(&binary) {
                Some(version) => versions.push((peer, version)),
                None => eprintln!("{} is not installed, and is left out", peer.title()),
            }
        }
        Ok(Bench { options, binary, scratch: TempDir::new()?, versions, failures: Cell::new(0) })
    }

    /// The machine, the versions and the rounds.
    pub fn describe(&self) -> String {
        let processors = fs::read_to_string("/proc/cpuinfo").unwrap_or_default();
        let model = processors.lines().find_map(|line| line.strip_prefix("model name\t: "));
        let versions: Vec<_> = self
            .versions
            .iter()
            .map(|(peer, version)| format!("{} ({version})", peer.title()))
            .collect();
        format!(
            "Best of {} on {}, with {}.",
            self.options.rounds,
            model.unwrap_or(std::env::consts::ARCH),
            versions.join(", ")
        )
    }

    pub fn failures(&self) -> usize {
        self.failures.get()
    }

    pub fn wants(&self, name: &str) -> bool {
        let filters = &self.options.filters;
        filters.is_empty() || filters.iter().any(|filter| name.contains(filter))
    }

    /// A size of a figure or a growth check.
    pub fn size(&self, full: u64) -> u64 {
        if self.options.small { full / 100 } else { full }
    }

    /// Writes a file where the programs run. In `template`, `{n}` stands for `n`, and each part
    /// between `«` and `»` is repeated `n` times, with `{i}` counting from 1.
    pub fn generate(&self, name: &str, template: &str, n: u64) -> Result<PathBuf> {
        let path = self.scratch.path().join(name);
        let mut file = BufWriter::new(File::create(&path)?);
        for (index, part) in template.replace("{n}", &n.to_string()).split(['«', '»']).enumerate()
        {
            let times = if index % 2 == 1 { n } else { 1 };
            for i in 1..=times {
                file.write_all(part.replace("{i}", &i.to_string()).as_bytes())?;
            }
        }
        file.flush()?;
        Ok(path)
    }

    /// A program whose text is taken as it is.
    pub fn verbatim(&self, peer: Peer, name: &str, text: &str, answer: u64) -> Result<Program> {
        let file = self.scratch.path().join(format!("{name}-{peer:?}.{}", peer.extension()));
        fs::write(&file, text)?;
        Ok(Program { peer, file, answer })
    }

    /// A program made from a template, as [`Bench::generate`] does.
    pub fn program(
        &self,
        peer: Peer,
        name: &str,
        template: &str,
        n: u64,
        answer: u64,
    ) -> Result<Program> {
        let file =
            self.generate(&format!("{name}-{n}-{peer:?}.{}", peer.extension()), template, n)?;
        Ok(Program { peer, file, answer })
    }

    /// The least cost of each program: `None` if its interpreter is left out, or it failed.
    pub fn race(&self, programs: &[Program]) -> Vec<Option<Cost>> {
        self.race_for(self.options.rounds, programs)
    }

    pub fn race_for(&self, rounds: u32, programs: &[Program]) -> Vec<Option<Cost>> {
        let start = |program: &Program| {
            self.versions.iter().find(|(peer, _)| *peer == program.peer)?;
            if matches!(program.peer, Peer::Guile | Peer::GuileJit) {
                // The first run fills the compile cache.
                self.run(program)?;
            }
            Some(Cost { seconds: f64::INFINITY, bytes: f64::INFINITY })
        };
        let mut least: Vec<_> = programs.iter().map(start).collect();
        for _ in 0..rounds {
            for (program, least) in programs.iter().zip(&mut least) {
                *least = least.and_then(|least| {
                    let Cost { seconds, bytes } = self.run(program)?;
                    Some(Cost {
                        seconds: seconds.min(least.seconds),
                        bytes: bytes.min(least.bytes),
                    })
                });
            }
        }
        least
    }

    fn run(&self, program: &Program) -> Option<Cost> {
        let outcome = self.execute(program);
        if let Err(error) = &outcome {
            self.failures.set(self.failures.get() + 1);
            eprintln!("{} failed: {error}", program.file.file_name().unwrap_or_default().display());
        }
        outcome.ok()
    }

    fn execute(&self, program: &Program) -> Result<Cost> {
        let [out, err] = ["stdout", "stderr"].map(|name| self.scratch.path().join(name));
        let mut command = program.peer.command(&self.binary, self.scratch.path());
        command.arg(&program.file).stdin(Stdio::null());
        let ended =
            command.stdout(File::create(&out)?).stderr(File::create(&err)?).spawn()?.wait4()?;
        let start_of = |path| -> Result<String> {
            Ok(String::from_utf8_lossy(&fs::read(path)?).trim().chars().take(400).collect())
        };
        if !ended.status.success() {
            return Err(format!("{}\n{}", ended.status, start_of(err)?).into());
        }
        let printed = start_of(out)?;
        if printed.parse() != Ok(program.answer) {
            return Err(format!("it printed {printed:?}, not {}", program.answer).into());
        }
        let usage = ended.rusage;
        Ok(Cost { seconds: (usage.utime + usage.stime).as_secs_f64(), bytes: usage.maxrss as f64 })
    }
}
