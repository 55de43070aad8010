//! The console and files, for both languages.
//!
//! All text that comes in passes through one decoder, so source files, streams and standard input
//! agree on encodings and line ends. Nothing here waits for input without heeding the deadline and
//! interrupts.

mod console;
mod decode;
mod detect;
mod feed;
mod files;
mod input;
mod output;
mod replace;
#[cfg(test)]
pub mod tests;

pub use console::{
    Channel, Console, flush, with_stdin, write as write_console, write_err, write_out,
};
#[cfg(any(test, fuzzing))]
pub use decode::decode_all;
pub use detect::is_read_as_utf8;
pub use files::{FilePath, attempt, file_error, host_source, read_source, read_text, source};
pub use input::{Input, or_retry};
pub use output::{Output, WriteMode, append_text, flush_streams};
pub use replace::replace_file;

/// What an object that owns an [`Input`] or an [`Output`] should count for its buffers.
pub const STREAM_BYTES: usize = 2 * CHUNK;

/// How much is read or written at a time.
const CHUNK: usize = 16 << 10;

/// Locks a mutex whose data stays sound if a host's reader or writer has panicked under it.
pub fn lock<T>(mutex: &std::sync::Mutex<T>) -> std::sync::MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(std::sync::PoisonError::into_inner)
}
