//! The REPL through a pseudo-terminal. The tests look at the screen of a terminal emulator, so they
//! see what a user would.

use std::io::{Read, Write};
use std::process::Child;
use std::sync::Arc;
use std::sync::mpsc::{self, Receiver};
use std::time::{Duration, Instant};

use pty_process::blocking::{Command, Pty, open};

use crate::support::Folder;

const ROWS: u16 = 60;
const COLUMNS: u16 = 72;
/// Only a failing test waits this long.
const PATIENCE: Duration = Duration::from_secs(20);
const SCHEME: &[&str] = &["--lang", "scheme"];

struct Terminal {
    pty: Arc<Pty>,
    child: Child,
    output: Receiver<Vec<u8>>,
    emulator: vt100::Parser,
    folder: Arc<Folder>,
}

impl Terminal {
    fn start(arguments: &[&str]) -> Self {
        let folder = Arc::new(Folder::with(&[("notes.brd", "(define noted 7)")]));
        Self::of(folder.command(arguments), folder)
    }

    fn of(command: std::process::Command, folder: Arc<Folder>) -> Self {
        let (pty, far_end) = open().unwrap();
        pty.resize(pty_process::Size::new(ROWS, COLUMNS)).unwrap();
        let (pty, child) = (Arc::new(pty), Command::from(command).spawn(far_end).unwrap());
        let (reader, (sender, output)) = (pty.clone(), mpsc::channel());
        std::thread::spawn(move || {
            let mut chunk = [0; 4096];
            while let Ok(count @ 1..) = (&*reader).read(&mut chunk) {
                _ = sender.send(chunk[..count].to_vec());
            }
        });
        let emulator = vt100::Parser::new(ROWS.try_into().unwrap(), COLUMNS.try_into().unwrap(), 0);
        let mut terminal = Terminal { pty, child, output, emulator, folder };
        terminal.ends_with(">");
        terminal
    }

    fn send(&mut self, keys: &str) -> &mut Self {
        (&*self.pty).write_all(keys.as_bytes()).unwrap();
        self
    }

    fn text(&self) -> String {
        let rows = self.emulator.screen().rows(0, COLUMNS);
        rows.map(|row| row.trim_end().to_owned()).collect::<Vec<_>>().join("\n").trim_end().into()
    }

    #[track_caller]
    fn wait(&mut self, wanted: &str, is_there: impl Fn(&Self) -> bool) -> &mut Self {
        let deadline = Instant::now() + PATIENCE;
        while !is_there(self) {
            let bytes =
                self.output.recv_timeout(deadline.saturating_duration_since(Instant::now()));
            let Ok(bytes) = bytes else { panic!("no `{wanted}` on the screen:\n{}", self.text()) };
            self.emulator.process(&bytes);
        }
        self
    }

    #[track_caller]
    fn shows(&mut self, text: &str) -> &mut Self {
        self.wait(text, |terminal| terminal.text().contains(text))
    }

    #[track_caller]
    fn ends_with(&mut self, text: &str) -> &mut Self {
        self.wait(text, |terminal| terminal.text().ends_with(text))
    }

    fn has_colour(&self) -> bool {
        let cells = (0..ROWS).flat_map(|row| (0..COLUMNS).map(move |column| (row, column)));
        let mut cells = cells.filter_map(|(row, column)| self.emulator.screen().cell(row, column));
        cells.any(|cell| cell.fgcolor() != vt100::Color::Default)
    }

    fn status(&mut self) -> Option<i32> {
        self.child.wait().unwrap().code()
    }
}

impl Drop for Terminal {
    fn drop(&mut self) {
        _ = self.child.kill().and_then(|()| self.child.wait());
    }
}

#[test]
fn a_session_greets_echoes_and_ends() {
    let mut terminal = Terminal::start(&[]);
    terminal.shows(":help").send("(print \"Hacked!\")\r").ends_with("\nHacked!\nnull\nbombardo>");
    terminal.send("(car 1)\r").shows("<repl>:1:1").ends_with("\nbombardo>");
    assert_eq!(terminal.send("\x04").status(), Some(0));
    assert_eq!(Terminal::start(SCHEME).send("(exit 3)\r").status(), Some(3));
}

#[test]
fn an_open_form_goes_on_with_indentation() {
    let mut terminal = Terminal::start(SCHEME);
    terminal.send("(list #\\) \")\" ; )\r2)\r");
    terminal.ends_with("scheme> (list #\\) \")\" ; )\n              2)\n(#\\) \")\" 2)\nscheme>");
}

#[test]
fn a_paste_is_one_entry_and_keeps_its_layout() {
    let mut terminal = Terminal::start(SCHEME);
    terminal.send("\x1b[200~(define (f)\r 5)\r(f)\x1b[201~\r");
    terminal.ends_with("scheme> (define (f)\n 5)\n(f)\n5\nscheme>");
}

#[test]
fn lines_typed_ahead_are_not_lost() {
    Terminal::start(SCHEME).send("(define x 20)\r(+ x 1)\r(* _ 2)\r").ends_with("\n42\nscheme>");
}

#[test]
fn a_result_is_laid_out_to_the_width() {
    Terminal::start(SCHEME)
        .send("(iota 30 100)\r")
        .ends_with(" 117\n 118 119 120 121 122 123 124 125 126 127 128 129)\nscheme>");
}

#[test]
fn tab_completes_names_paths_modules_and_files() {
    let mut terminal = Terminal::start(&[]);
    terminal.send("(define obj (table `(field 7)))\robj.fi\t").ends_with("> obj.field");
    for (typed, completed) in [
        ("(strConc", "(strConcat"),
        ("(require \"Itera", "(require \"Iterators"),
        ("(fsReadText \"not", "(fsReadText \"notes.brd"),
        (":load no", ":load notes.brd"),
        (":exp", ":expand"),
    ] {
        terminal.send("\x15").send(typed).send("\t").shows(&format!("> {completed}"));
    }
    Terminal::start(SCHEME).send("(import (scheme proc\t").shows("(scheme process-context");
}

#[test]
fn a_hint_shows_the_parameters() {
    let mut terminal = Terminal::start(SCHEME);
    terminal.send("(define (area width height) 1)\r(area 1 ").ends_with("; (area width height)");
    terminal.send("(substring ").shows("; (substring string start [end])");
}

#[test]
fn the_matching_bracket_is_marked() {
    let is_marked = |terminal: &Terminal| {
        let screen = terminal.emulator.screen();
        screen.cell(screen.cursor_position().0, 11).is_some_and(vt100::Cell::inverse)
    };
    Terminal::start(SCHEME).send("(f (g \"(\")").wait("a marked bracket", is_marked);
}

#[test]
fn colour_follows_no_color() {
    let mut coloured = Terminal::start(&[]);
    assert!(coloured.has_colour());
    let mut command = coloured.folder.command(&[]);
    command.env("NO_COLOR", "1");
    let mut plain = Terminal::of(command, coloured.folder.clone());
    assert!(!plain.send("(car \"a\")\r").shows("^^^").has_colour());
    assert_eq!(coloured.send(":quit\r").status(), Some(0));
}

#[test]
fn ctrl_c_clears_the_line_or_stops_the_work() {
    let mut terminal = Terminal::start(&[]);
    terminal.send("(define kept 42)\r(half typed").shows("(half typed");
    terminal.send("\x03").ends_with("\nbombardo>");
    for (mark, work) in [(1, "(while true 1)"), (2, "(sleep 1000000)"), (3, "(read)")] {
        terminal.send(&format!("(block (print {mark}) {work})\r")).ends_with(&format!("\n{mark}"));
        terminal.send("\x03").ends_with("\nbombardo>");
    }
    terminal.shows("interrupted").send("kept\r").ends_with("> kept\n42\nbombardo>");
}

#[test]
fn ctrl_c_stops_a_long_built_in() {
    let mut terminal = Terminal::start(SCHEME);
    terminal.send("(begin (display \"go\\n\") (expt 7 500000000))\r").ends_with("\ngo");
    terminal.send("\x03").shows("interrupted").ends_with("\nscheme>");
}

#[test]
fn a_timer_prints_above_the_line_being_typed() {
    let mut terminal = Terminal::start(&[]);
    let timer = "(intervalSet 20 (lambda [] (if (fsExists? \"go\") (print (* 11 11)))))\r";
    terminal.send(timer).send("12345").ends_with("\nbombardo> 12345");
    std::fs::write(terminal.folder.path().join("go"), "").unwrap();
    terminal.ends_with("\n121\nbombardo> 12345").send("6\r").shows("\n123456\n");
}

#[test]
fn a_timer_that_fails_or_hangs_leaves_the_session_usable() {
    let mut terminal = Terminal::start(&[]);
    terminal.send("(intervalSet 200 (lambda [] (car 1)))\r").shows("timers were stopped");
    terminal.send("(timeoutSet 200 (lambda [] (print (* 11 11)) (while true 1)))\r").shows("\n121");
    terminal.send("\x03").shows("interrupted").send("(+ 40 2)\r").shows("\n42\n");
}

#[test]
fn an_unfinished_line_of_output_survives_the_prompt() {
    Terminal::start(SCHEME).send("(display (* 6 7))\r").ends_with("\n42\nscheme>");
}

#[test]
fn history_outlives_the_session() {
    let mut first = Terminal::start(SCHEME);
    first.send("(+ 40\r2)\r").ends_with("\n42\nscheme>").send("\x04").status();
    let mut second = Terminal::of(first.folder.command(SCHEME), first.folder.clone());
    second.send("\x1b[A\r").ends_with("\n42\nscheme>");
}
