//! A session at a terminal.
//!
//! The line editor blocks, so it has a thread of its own, and reads only when the session asks for
//! an entry. Meanwhile the session fires timers and answers the editor's questions, and what the
//! program prints goes through the editor, which draws the unfinished line again below it.

use std::io::{IsTerminal, Write};
use std::ops::ControlFlow::{self, Break, Continue};
use std::path::PathBuf;
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::sync::{Arc, Mutex};
use std::time::Duration;

use rustyline::error::ReadlineError;
use rustyline::history::DefaultHistory;
use rustyline::{
    ColorMode, CompletionType, Config, EventHandler, ExternalPrinter, KeyCode, KeyEvent, Modifiers,
};

use super::editor::{Assistant, NewLine, Typing};
use super::{Flow, Session, finish_line, help, procedures, scope};
use crate::cli::terminal::{self, complain};
use crate::cli::{FAILURE, SUCCESS, report};
use crate::gc::Source;
use crate::io::{self, Console, lock};
use crate::{ErrorKind, InterruptHandle};

const HISTORY_SIZE: usize = 10_000;

type Editor = rustyline::Editor<Assistant, DefaultHistory>;

/// From the editor to the session.
pub enum Message {
    Entered(rustyline::Result<String>),
    Complete(String, Sender<Vec<String>>),
    Usage(String, Sender<Option<String>>),
}

/// Holds a way to the editor while it shows a prompt.
type Detour = Arc<Mutex<Option<Sender<String>>>>;

/// Standard output or standard error, when it is the terminal.
struct Shared<W> {
    direct: W,
    detour: Detour,
}

impl<W: Write> Write for Shared<W> {
    fn write(&mut self, bytes: &[u8]) -> std::io::Result<usize> {
        match &*lock(&self.detour) {
            Some(editor) if editor.send(String::from_utf8_lossy(bytes).into()).is_ok() => {
                Ok(bytes.len())
            }
            _ => self.direct.write(bytes),
        }
    }

    fn flush(&mut self) -> std::io::Result<()> {
        self.direct.flush()
    }
}

fn new_editor(typing: &Typing, session: Sender<Message>) -> rustyline::Result<Editor> {
    let has_colour = terminal::has_colour(&std::io::stdout());
    let config = Config::builder()
        .max_history_size(HISTORY_SIZE)?
        .completion_type(CompletionType::List)
        .completion_show_all_if_ambiguous(true)
        .color_mode(if has_colour { ColorMode::Enabled } else { ColorMode::Disabled });
    let mut editor = Editor::with_config(config.build())?;
    editor.set_helper(Some(Assistant { typing: typing.clone(), session, is_final: false.into() }));
    for (key, may_submit) in [
        (KeyEvent(KeyCode::Enter, Modifiers::NONE), true),
        (KeyEvent::ctrl('J'), true),
        (KeyEvent(KeyCode::Enter, Modifiers::ALT), false),
    ] {
        let handler = NewLine { typing: typing.clone(), may_submit };
        editor.bind_sequence(key, EventHandler::Conditional(Box::new(handler)));
    }
    Ok(editor)
}

fn history_file() -> Option<PathBuf> {
    let folder = dirs::state_dir().or_else(dirs::data_local_dir)?.join("bombardo");
    std::fs::create_dir_all(&folder).ok()?;
    Some(folder.join("history"))
}

/// The editor's thread. It reads one entry for each request.
fn edit(mut editor: Editor, requests: Receiver<()>, interrupt: InterruptHandle) {
    let Some(Assistant { typing, session, .. }) = editor.helper() else { return };
    let (typing, session) = (typing.clone(), session.clone());
    // A history that cannot be read is not written either, lest it be replaced.
    let history = history_file().filter(|file| !file.exists() || editor.load_history(file).is_ok());
    for () in requests {
        let entered = editor.readline(&typing.prompt());
        match &entered {
            Ok(text) if text.trim().is_empty() => {}
            Ok(text) => {
                _ = editor.add_history_entry(text);
                _ = history.as_ref().map(|file| editor.append_history(file));
            }
            // A timer's callback may be keeping the session busy.
            Err(_) => interrupt.interrupt(),
        }
        _ = session.send(Message::Entered(entered));
    }
}

/// Passes text to the editor from another thread, since that can block until the next prompt.
fn spawn_printer(mut printer: impl ExternalPrinter + Send + 'static) -> Sender<String> {
    let (sender, texts) = mpsc::channel::<String>();
    std::thread::spawn(move || {
        while let Ok(mut text) = texts.recv() {
            text.extend(texts.try_iter());
            text.extend((!text.ends_with('\n')).then_some('\n'));
            _ = printer.print(text);
        }
    });
    sender
}

pub(super) fn converse(session: &mut Session) -> Flow {
    let (typing, detour) = (Typing::default(), Detour::default());
    let ((to_session, messages), (to_editor, requests)) = (mpsc::channel(), mpsc::channel());
    let mut editor = match new_editor(&typing, to_session) {
        Ok(editor) => editor,
        Err(error) => return give_up(&error),
    };
    let printer = editor.create_external_printer().ok().map(spawn_printer);
    let interrupt = session.host.interpreter.interrupt_handle();
    std::thread::spawn(move || edit(editor, requests, interrupt));
    session.host.interpreter.enter(|cx| {
        let console = cx.service::<Console>();
        let output = Shared { direct: std::io::stdout(), detour: detour.clone() };
        console.set_output(Box::new(output), true);
        if std::io::stderr().is_terminal() {
            let errors = Shared { direct: std::io::stderr(), detour: detour.clone() };
            console.set_error(Box::new(errors));
        }
    });
    if !session.host.options.has_program() {
        let greeted = session.say(&procedures::banner(session.language()));
        session.settle(greeted)?;
    }
    loop {
        let flushed = session.host.interpreter.attempt(|cx| {
            cx.service::<Console>().release_input();
            finish_line(cx).and_then(|()| io::flush(cx))
        });
        session.settle(flushed)?;
        *lock(&typing.0) = session.language();
        lock(&detour).clone_from(&printer);
        let modes = terminal::Modes::save();
        _ = to_editor.send(());
        let entered = await_entry(session, &messages);
        *lock(&detour) = None;
        if entered.is_break() {
            modes.restore();
        }
        match entered? {
            Ok(text) => session.run_entry(Source::new("<repl>", &text))?,
            Err(ReadlineError::Interrupted) => {}
            Err(ReadlineError::Eof) => return Flow::Break(SUCCESS),
            Err(error) => return give_up(&error),
        }
    }
}

fn give_up(error: &ReadlineError) -> Flow {
    complain(&format!("error: the terminal cannot be read: {error}\n"));
    Flow::Break(FAILURE)
}

/// Serves timers and the editor until an entry is made, or a timer's callback exits.
fn await_entry(
    session: &mut Session,
    messages: &Receiver<Message>,
) -> ControlFlow<i32, rustyline::Result<String>> {
    let language = session.language();
    let interpreter = &mut session.host.interpreter;
    loop {
        match messages.recv_timeout(interpreter.next_timer().unwrap_or(Duration::MAX)) {
            Ok(Message::Entered(entered)) => {
                // The editor has ended any line that a timer left open, and its Ctrl-C is spent.
                interpreter.enter(|cx| {
                    cx.service::<Console>().take_unfinished_line();
                    cx.heap().signal.take_interrupt();
                });
                return Continue(entered);
            }
            Ok(Message::Complete(prefix, reply)) => {
                _ = reply.send(interpreter.enter(|cx| scope::completions(cx, language, &prefix)));
            }
            Ok(Message::Usage(name, reply)) => {
                _ = reply.send(interpreter.enter(|cx| help::usage(cx, language, &name)));
            }
            Err(RecvTimeoutError::Disconnected) => return Break(FAILURE),
            Err(RecvTimeoutError::Timeout) => {
                let Err(error) = interpreter.fire_due_timers() else { continue };
                if let ErrorKind::Exit(status) = error.kind() {
                    return Break(status);
                }
                let mut text = report::render(&error, &session.host.options);
                if interpreter.next_timer().is_some() {
                    interpreter.cancel_timers();
                    text += "note: all timers were stopped, so that this does not repeat\n";
                }
                interpreter.enter(|cx| _ = io::write_err(cx, &text));
            }
        }
    }
}
