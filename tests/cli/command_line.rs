//! Flags and exit statuses.

use std::io::{BufRead, BufReader};
use std::process::Stdio;

use crate::support::{Folder, Run, run};

#[test]
fn everything_after_the_file_goes_to_the_script() {
    let folder = Folder::with(&[("a.brd", "#!/usr/bin/env bombardo\n(print (toString #args))")]);
    let run = folder.run(&["a.brd", "--help", "-e", "--", "b c"], "");
    run.prints("(\"--help\" \"-e\" \"--\" \"b c\")\n");
}

#[test]
fn expressions_run_in_order_and_get_the_arguments() {
    run(&["-e", "(define x 1)", "-e", "(print x (car #args))", "one"], "").prints("1one\n");
}

#[test]
fn a_dash_runs_standard_input() {
    run(&["--lang", "scheme", "-", "x"], "(write (cdr (command-line)))").prints("(\"x\")");
    run(&["-"], "(print 1)\n(car 2)\n(print 3)").fails(1, "1\n", &["<stdin>:2:1"]);
}

#[test]
fn the_flag_outranks_the_extension() {
    let folder = Folder::with(&[("a.SCM", "(display 'a)"), ("b.brd", "(display 'b)")]);
    folder.run(&["a.SCM"], "").prints("a");
    folder.run(&["--lang", "scheme", "b.brd"], "").prints("b");
}

#[test]
fn echo_writes_the_values_of_expressions() {
    let folder = Folder::with(&[("a.scm", "(define x 2) x \"s\"")]);
    folder.run(&["--echo", "a.scm"], "").prints("2\n\"s\"\n");
    run(&["--echo", "--lang", "scheme", "-"], "(+ 1 2)").prints("3\n");
}

#[test]
fn folders_given_come_before_those_of_the_environment() {
    let folder = Folder::with(&[("one/M.brd", "(print 1)"), ("two/M.brd", "(print 2)")]);
    let with = |flags: &[&str]| {
        let mut command = folder.command(&[flags, &["-e", "(require \"M\")"]].concat());
        Run::of(command.env("BOMBARDO_PATH", "two"), "")
    };
    with(&[]).prints("2\n");
    with(&["-I", "one"]).prints("1\n");
}

#[test]
fn check_reads_every_file_and_runs_none() {
    let files = [("a.brd", "(print 1)"), ("b.scm", "#lang sicp\n(f"), ("c.brd", "1)")];
    let folder = Folder::with(&files);
    folder.run(&["--check", "a.brd"], "").prints("");
    let run = folder.run(&["--check", "b.scm", "a.brd", "c.brd", "d.brd"], "");
    run.fails(1, "", &["b.scm:2:1", "c.brd:1:2", "d.brd"]);
}

#[test]
fn an_encoding_can_be_named() {
    let folder = Folder::with(&[]);
    std::fs::write(folder.path().join("a.brd"), b"(print \"\xE4\xE0\")").unwrap();
    folder.run(&["--encoding", "windows-1251", "a.brd"], "").prints("да\n");
}

#[test]
fn wrong_usage_has_status_two() {
    run(&["--frobnicate"], "").fails(2, "", &["--frobnicate"]);
    run(&["--max-memory", "lots"], "").fails(2, "", &["such as 512K"]);
    run(&["--timeout", "0"], "").fails(2, "", &["positive"]);
    run(&["--encoding", "runes"], "").fails(2, "", &["runes"]);
    run(&["--check"], "").fails(2, "", &["FILE"]);
}

#[test]
fn the_command_describes_itself() {
    run(&["--version"], "").prints(concat!("bombardo ", env!("CARGO_PKG_VERSION"), "\n"));
    for arguments in [&["--help"][..], &["--completions", "bash"], &["--completions", "zsh"]] {
        let run = run(arguments, "");
        assert!(run.status == 0 && run.out.contains("--max-memory"), "{run:?}");
    }
}

#[test]
fn a_script_chooses_its_status() {
    run(&["-e", "(print 1) (exit 7) (print 2)"], "").fails(7, "1\n", &[]);
    run(&["missing.brd"], "").fails(1, "", &["missing.brd"]);
}

#[test]
fn a_script_ends_with_its_last_timer() {
    run(&["-e", "(timeoutSet 20 (lambda [] (print 2))) (print 1)"], "").prints("1\n2\n");
}

#[test]
fn open_files_are_flushed_after_an_error() {
    let folder = Folder::with(&[("a.scm", "(write 'kept (open-output-file \"out\")) (car 1)")]);
    folder.run(&["a.scm"], "").fails(1, "", &["car"]);
    assert_eq!(folder.read("out"), "kept");
}

#[test]
#[cfg(target_os = "linux")]
fn a_full_disk_is_reported_once() {
    let (folder, disk) = (Folder::with(&[]), std::fs::File::create("/dev/full").unwrap());
    let run = Run::of(folder.command(&["-e", "(print 1)"]).stdout(disk), "");
    assert_eq!((run.status, run.err.matches("no space").count()), (1, 1), "{run:?}");
}

#[test]
fn a_limit_is_reported_with_its_flag() {
    let runaway = "(print 1) (define f (lambda [] (+ 1 (f)))) (f)";
    let parts = ["memory limit of 20 MiB", "--max-memory", "more calls of f"];
    run(&["--max-memory", "20M", "-e", runaway], "").fails(1, "1\n", &parts);
    let parts = ["time limit of 0.2 s", "--timeout"];
    run(&["--timeout", "0.2", "-e", "(while true 1)"], "").fails(1, "", &parts);
    run(&["--timeout", "0.2", "-e", "(intervalSet 10 (lambda [] 1))"], "").fails(1, "", &parts);
    run(&["--sandbox", "-e", "(fsReadText \"a\")"], "").fails(1, "", &["--sandbox"]);
}

#[test]
#[cfg(target_os = "linux")]
fn the_default_memory_limit_is_half_of_what_there_is() {
    let script = "ulimit -v 2097152; exec \"$0\" --lang scheme -e '(make-vector 200000000)'";
    let mut shell = std::process::Command::new("sh");
    let run = Run::of(shell.args(["-c", script, crate::support::PROGRAM]), "");
    run.fails(1, "", &["memory limit of 1 GiB"]);
}

#[test]
fn the_collector_has_modes_and_statistics() {
    let run = run(&["--gc-stats", "--gc-stress", "--gc-incremental", "-e", "(print 1)"], "");
    run.fails(0, "1\n", &["collections", "peak"]);
}

#[test]
#[cfg(unix)]
fn the_time_limit_ends_a_write_that_nobody_reads() {
    let folder = Folder::with(&[]);
    let mut command =
        folder.command(&["--timeout", "0.5", "-e", "(while true (print 1234567890123456789))"]);
    let mut child = command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    let _unread = child.stdout.take();
    let output = child.wait_with_output().unwrap();
    assert_eq!(output.status.code(), Some(1));
    assert!(String::from_utf8_lossy(&output.stderr).contains("--timeout"), "{output:?}");
}

#[test]
fn a_closed_pipe_ends_the_script_quietly() {
    let folder = Folder::with(&[]);
    let mut command = folder.command(&["-e", "(while true (print 1))"]);
    let mut child = command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    let first = BufReader::new(child.stdout.take().unwrap()).lines().next();
    let output = child.wait_with_output().unwrap();
    assert_eq!(first.unwrap().unwrap(), "1");
    assert_eq!((output.status.code(), output.stderr), (Some(0), Vec::new()));
}

#[test]
#[cfg(unix)]
fn an_interrupted_script_keeps_its_output() {
    use rustix::process::{Pid, Signal, kill_process};
    let script = "(display 1) (display \"ready\n\" (current-error-port)) (let loop () (loop))";
    let folder = Folder::with(&[("a.scm", script)]);
    let mut command = folder.command(&["a.scm"]);
    let mut child = command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    let mut errors = BufReader::new(child.stderr.take().unwrap()).lines();
    assert_eq!(errors.next().unwrap().unwrap(), "ready");
    kill_process(Pid::from_child(&child), Signal::INT).unwrap();
    let output = child.wait_with_output().unwrap();
    assert_eq!((output.status.code(), &*output.stdout), (Some(130), &b"1"[..]));
}
