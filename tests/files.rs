//! Files and the console, as seen from outside the process: every form in which people save text,
//! and what is left after a write goes wrong.

use std::fs;
use std::io::{BufRead, BufReader, Write};
use std::process::{Command, Output, Stdio};

use encoding_rs::{KOI8_R, WINDOWS_1251};
use tempfile::TempDir;

const BINARY: &str = env!("CARGO_BIN_EXE_bombardo");

/// A folder to run programs in.
struct Folder(TempDir);

impl Folder {
    fn with(files: &[(&str, &[u8])]) -> Self {
        let folder = Folder(tempfile::tempdir().unwrap());
        files
            .iter()
            .for_each(|(name, bytes)| fs::write(folder.0.path().join(name), bytes).unwrap());
        folder
    }

    fn command(&self, arguments: &[&str]) -> Command {
        let mut command = Command::new(BINARY);
        command.args(arguments).current_dir(&self.0);
        command
    }

    fn run(&self, arguments: &[&str]) -> Output {
        self.command(arguments).output().unwrap()
    }

    /// Runs `program` after the shell commands in `setup`.
    #[cfg(unix)]
    fn run_after(&self, setup: &str, program: &str) -> Output {
        let script = format!("{setup}; exec \"$0\" {program}");
        Command::new("sh").args(["-c", &script, BINARY]).current_dir(&self.0).output().unwrap()
    }

    fn read(&self, name: &str) -> Vec<u8> {
        fs::read(self.0.path().join(name)).unwrap()
    }
}

fn text(bytes: &[u8]) -> &str {
    str::from_utf8(bytes).unwrap()
}

struct SavedForm {
    name: &'static str,
    encode: fn(&str) -> Vec<u8>,
    is_guessed: bool,
}

fn utf16(mark: &str, text: &str, bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    mark.encode_utf16().chain(text.encode_utf16()).flat_map(bytes).collect()
}

const FORMS: [SavedForm; 7] = {
    const fn form(name: &'static str, is_guessed: bool, encode: fn(&str) -> Vec<u8>) -> SavedForm {
        SavedForm { name, encode, is_guessed }
    }
    [
        form("UTF-8", false, |text| text.into()),
        form("marked UTF-8", false, |text| format!("\u{FEFF}{text}").into()),
        form("marked UTF-16LE", false, |text| utf16("\u{FEFF}", text, u16::to_le_bytes)),
        form("marked UTF-16BE", false, |text| utf16("\u{FEFF}", text, u16::to_be_bytes)),
        form("UTF-16LE", true, |text| utf16("", text, u16::to_le_bytes)),
        form("UTF-16BE", true, |text| utf16("", text, u16::to_be_bytes)),
        form("windows-1251", true, |text| WINDOWS_1251.encode(text).0.into()),
    ]
};

/// Saves `files` in each form and with each line end, and runs the first with the last as input.
fn assert_same_in_every_form(files: &[(&str, &str)], expected: &str) {
    for (form, line_end) in FORMS.iter().flat_map(|form| ["\n", "\r\n", "\r"].map(|e| (form, e))) {
        let folder = Folder::with(&[]);
        for (name, text) in files {
            let bytes = (form.encode)(&text.replace('\n', line_end));
            fs::write(folder.0.path().join(name), bytes).unwrap();
        }
        let input = fs::File::open(folder.0.path().join(files[files.len() - 1].0)).unwrap();
        let run = folder.command(&[files[0].0]).stdin(input).output().unwrap();
        let context = format!("{} with {line_end:?}: {}", form.name, text(&run.stderr));
        assert_eq!(text(&run.stdout), expected, "{context}");
        let notes = text(&run.stderr).lines().filter(|line| line.contains(form.name)).count();
        assert_eq!(notes, if form.is_guessed { files.len() + 1 } else { 0 }, "{context}");
    }
}

#[test]
fn bombardo_reads_every_saved_form() {
    let main = r#"; Главный файл
(require "модуль")
(print модуль.$слово (strLength "раз
два"))
(print (load "мои данные.txt") (fsReadLines "мои данные.txt"))
(print (strLength (fsReadText "мои данные.txt")) (fsReadline (fsOpen "мои данные.txt")) (read))
(fsAppendLines "мои данные.txt" `(три))
(print (load "мои данные.txt")) ; конец"#;
    let module = "; Модуль\n(define\u{A0}$слово \"привет\")\n(export $слово)\n\x1A";
    assert_same_in_every_form(
        &[("Главный.BRD", main), ("модуль.brd", module), ("мои данные.txt", "один\nдва\n")],
        "привет7\n(один два)(\"один\" \"два\")\n9одинодин\n(один два три)\n",
    );
}

#[test]
fn scheme_reads_every_saved_form() {
    let main = r#"; Главный файл
(load "модуль.scm")
(define port (open-input-file "мои данные.txt"))
(write (list слово "раз
два" (read-char port) (read port) (read-string 2 port) (read-line port) (read-line))) ; конец"#;
    let module = "; Модуль\n(define\u{A0}слово \"привет\")\n\x1A";
    assert_same_in_every_form(
        &[("Главный.SCM", main), ("модуль.scm", module), ("мои данные.txt", "один\nдва\n")],
        r#"("привет" "раз\nдва" #\о дин "\nд" "ва" "один")"#,
    );
}

#[test]
fn a_named_encoding_is_used_without_a_note() {
    let folder = Folder::with(&[("main.brd", &KOI8_R.encode("(print \"да\")").0)]);
    let run = folder.run(&["--encoding", "koi8-r", "main.brd"]);
    assert_eq!((text(&run.stdout), text(&run.stderr)), ("да\n", ""));
}

#[test]
fn streams_are_flushed_however_the_program_ends() {
    for ending in ["", "(exit 3)", "(error \"failed\")", "(while true null)"] {
        let program =
            format!("(define $s (fsOpen \"out\" `Write `Create)) (fsWrite $s 1) {ending}");
        let folder = Folder::with(&[("main.brd", program.as_bytes())]);
        folder.run(&["--timeout", "0.5", "main.brd"]);
        assert_eq!(folder.read("out"), b"1", "{ending}");
    }
}

#[test]
fn timers_run_while_input_is_awaited() {
    let program = b"(timeoutSet 1 (lambda [] (print `waiting))) (print (read))";
    let folder = Folder::with(&[("main.brd", program)]);
    let mut command = folder.command(&["--timeout", "60", "main.brd"]);
    let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
    let mut lines = BufReader::new(child.stdout.take().unwrap()).lines().map(Result::unwrap);
    assert_eq!(lines.next().unwrap(), "waiting");
    child.stdin.as_ref().unwrap().write_all(b"answer\n").unwrap();
    assert_eq!(lines.next().unwrap(), "answer");
    assert!(child.wait().unwrap().success());
}

#[test]
fn the_timeout_holds_while_input_is_awaited() {
    for (name, program) in [("main.brd", "(read)"), ("main.scm", "(read)")] {
        let folder = Folder::with(&[(name, program.as_bytes())]);
        let (input, _silent) = std::io::pipe().unwrap();
        let run = folder.command(&["--timeout", "0.1", name]).stdin(input).output().unwrap();
        assert!(text(&run.stderr).contains("--timeout"), "{}", text(&run.stderr));
    }
}

#[test]
fn a_closed_pipe_ends_the_program_quietly() {
    let folder = Folder::with(&[("main.brd", b"(while true (try (print 1) (catch $e null)))")]);
    let (_, output) = std::io::pipe().unwrap();
    let run = folder.command(&["--timeout", "60", "main.brd"]).stdout(output).output().unwrap();
    assert_eq!(text(&run.stderr), "");
}

#[cfg(unix)]
mod failures {
    use std::os::unix::process::ExitStatusExt;

    use super::*;

    /// Files may grow to a few kilobytes. A write past that kills the process, unless it is told to
    /// ignore the signal, in which case the write fails as it would on a full disk.
    const SMALL_DISK: &str = "ulimit -c 0; ulimit -f 8";

    fn writing_a_megabyte(function: &str) -> Folder {
        let program = format!(
            "(define $s \"x\") (while [< (strLength $s) 1000000] (set! $s (strConcat $s $s)))
             ({function} \"data\" (list $s))"
        );
        Folder::with(&[("main.brd", program.as_bytes()), ("data", b"old\n")])
    }

    #[test]
    fn a_kill_in_the_middle_of_save_leaves_the_old_file() {
        let folder = writing_a_megabyte("save");
        let run = folder.run_after(SMALL_DISK, "main.brd");
        assert!(run.status.signal().is_some(), "{}", text(&run.stderr));
        assert_eq!(folder.read("data"), b"old\n");
    }

    #[test]
    fn a_full_disk_leaves_the_old_file_and_nothing_else() {
        for function in ["save", "fsWriteText", "fsWriteLines", "fsAppendText", "fsAppendLines"] {
            let folder = writing_a_megabyte(function);
            let run = folder.run_after(&format!("trap '' XFSZ; {SMALL_DISK}"), "main.brd");
            let report = text(&run.stderr);
            assert!(report.contains(&format!("{function}: data: file too large")), "{report}");
            assert_eq!(folder.read("data"), b"old\n");
            assert_eq!(folder.0.path().read_dir().unwrap().count(), 2);
        }
    }

    #[cfg(target_os = "linux")]
    #[test]
    fn output_lost_to_a_full_device_is_an_error() {
        for (setup, program) in [
            ("true", "(save \"/dev/full\" `(1))"),
            ("true", "(fsWrite (fsOpen \"/dev/full\" `Write) 1)"),
            ("true", "((lambda [] (fsWrite (fsOpen \"/dev/full\" `Write) 1))) (gcCollect)"),
            ("exec >/dev/full", "(print 1)"),
        ] {
            let run =
                Folder::with(&[("main.brd", program.as_bytes())]).run_after(setup, "main.brd");
            assert_eq!(run.status.code(), Some(1), "{program}");
            assert!(text(&run.stderr).contains("no space left"), "{}", text(&run.stderr));
        }
    }

    #[test]
    fn streams_that_are_garbage_give_their_descriptors_back() {
        let bombardo = r#"(define $i 0)
            (while [< $i 300]
                (fsWrite (fsOpen "log" `Write `Append) "x")
                (fsOpen "log")
                (fsReadDirectory ".")
                (save "data" (load "main.brd"))
                (set! $i (+ $i 1)))"#;
        let scheme = r#"(do ((i 0 (+ i 1))) ((= i 300))
            (open-input-file "log")
            (call-with-input-file "log" read-char)
            (display i (open-output-file "data")))"#;
        let folder =
            Folder::with(&[("main.brd", bombardo.as_bytes()), ("main.scm", scheme.as_bytes())]);
        for program in ["main.brd", "main.scm"] {
            assert_eq!(text(&folder.run_after("ulimit -n 32", program).stderr), "");
        }
        assert_eq!(folder.read("log").len(), 300);
    }

    #[test]
    fn streams_that_are_kept_run_out_with_an_error() {
        let program = b"(define $all null) (while true (set! $all (cons (fsOpen #path) $all)))";
        let run = Folder::with(&[("main.brd", program)]).run_after("ulimit -n 32", "main.brd");
        assert!(text(&run.stderr).contains("too many open files"), "{}", text(&run.stderr));
    }

    #[test]
    fn the_timeout_holds_on_a_pipe_that_nobody_opens() {
        for program in ["(fsReadText \"pipe\")", "(fsWriteText \"pipe\" \"x\")"] {
            let folder = Folder::with(&[("main.brd", program.as_bytes())]);
            let run = folder.run_after("mkfifo pipe", "--timeout 0.1 main.brd");
            assert!(text(&run.stderr).contains("--timeout"), "{}", text(&run.stderr));
        }
    }
}
