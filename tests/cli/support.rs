//! Running the command in a folder of its own.

use std::fs;
use std::io::{Seek, Write};
use std::path::Path;
use std::process::{Command, Stdio};

pub const PROGRAM: &str = env!("CARGO_BIN_EXE_bombardo");

pub struct Folder(tempfile::TempDir);

#[derive(Debug)]
pub struct Run {
    pub status: i32,
    pub out: String,
    pub err: String,
}

impl Folder {
    pub fn with(files: &[(&str, &str)]) -> Self {
        let folder = Folder(tempfile::tempdir().unwrap());
        for (name, text) in files {
            let path = folder.path().join(name);
            fs::create_dir_all(path.parent().unwrap()).unwrap();
            fs::write(path, text).unwrap();
        }
        folder
    }

    pub fn path(&self) -> &Path {
        self.0.path()
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path().join(name)).unwrap()
    }

    pub fn command(&self, arguments: &[&str]) -> Command {
        let mut command = Command::new(PROGRAM);
        command.args(arguments).current_dir(self.path());
        command.env("HOME", self.path()).env("TERM", "xterm");
        for name in ["BOMBARDO_PATH", "NO_COLOR", "XDG_STATE_HOME"] {
            command.env_remove(name);
        }
        command
    }

    pub fn run(&self, arguments: &[&str], input: &str) -> Run {
        Run::of(&mut self.command(arguments), input)
    }
}

pub fn run(arguments: &[&str], input: &str) -> Run {
    Folder::with(&[]).run(arguments, input)
}

impl Run {
    pub fn of(command: &mut Command, input: &str) -> Run {
        let mut file = tempfile::tempfile().unwrap();
        file.write_all(input.as_bytes()).and_then(|()| file.rewind()).unwrap();
        let output = command.stdin(Stdio::from(file)).output().unwrap();
        let text = |bytes| String::from_utf8(bytes).unwrap();
        let status = output.status.code().expect("no signal ends the program");
        Run { status, out: text(output.stdout), err: text(output.stderr) }
    }

    #[track_caller]
    pub fn prints(&self, out: &str) {
        assert_eq!((self.status, &*self.out, &*self.err), (0, out, ""));
    }

    #[track_caller]
    pub fn fails(&self, status: i32, out: &str, report_parts: &[&str]) {
        assert_eq!((self.status, &*self.out), (status, out), "{}", self.err);
        for part in report_parts {
            assert!(self.err.contains(part), "no `{part}` in:\n{}", self.err);
        }
    }
}
