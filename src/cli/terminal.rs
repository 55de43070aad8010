//! What the terminal can show, if there is one.

use std::io::{IsTerminal, Write};

/// Follows `NO_COLOR` and `TERM=dumb`.
pub fn has_colour(stream: &impl IsTerminal) -> bool {
    stream.is_terminal()
        && std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty())
        && std::env::var_os("TERM").is_none_or(|name| name != "dumb")
}

/// The number of columns, if standard output is a terminal.
pub fn width() -> Option<usize> {
    const USUAL: usize = 80;
    let output = Some(std::io::stdout()).filter(IsTerminal::is_terminal)?;
    let size = terminal_size::terminal_size_of(output);
    Some(size.map_or(USUAL, |(columns, _)| columns.0.into()))
}

/// The terminal's modes, for leaving while the line editor still has it.
pub struct Modes {
    #[cfg(unix)]
    saved: Option<rustix::termios::Termios>,
}

impl Modes {
    pub fn save() -> Self {
        Modes {
            #[cfg(unix)]
            saved: rustix::termios::tcgetattr(std::io::stdin()).ok(),
        }
    }

    pub fn restore(&self) {
        const END_BRACKETED_PASTE: &str = "\x1b[?2004l";
        #[cfg(unix)]
        if let Some(saved) = &self.saved {
            use rustix::termios::{OptionalActions, tcsetattr};
            _ = tcsetattr(std::io::stdin(), OptionalActions::Now, saved);
        }
        _ = writeln!(std::io::stdout(), "{END_BRACKETED_PASTE}");
    }
}

/// Writes to standard error. If that fails, there is nowhere to say so.
pub fn complain(text: &str) {
    _ = std::io::stderr().write_all(text.as_bytes());
}

/// As in 9,999,990.
pub fn with_commas(number: usize) -> String {
    match number {
        ..1000 => number.to_string(),
        _ => format!("{},{:03}", with_commas(number / 1000), number % 1000),
    }
}
