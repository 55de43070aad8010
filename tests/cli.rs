//! The `bombardo` command as its users meet it: through arguments, pipes and a terminal.

#[path = "cli/command_line.rs"]
mod command_line;
#[path = "cli/piped.rs"]
mod piped;
#[path = "cli/reports.rs"]
mod reports;
#[path = "cli/support.rs"]
mod support;
#[cfg(unix)]
#[path = "cli/terminal.rs"]
mod terminal;
