//! Running a program through the public API, under the sandbox and limits.

use std::io::{self, Write};
use std::sync::{Arc, Mutex};
use std::time::Duration;

use bombardo::{Builder, ErrorKind};

#[derive(Debug, PartialEq)]
pub struct Run {
    pub output: String,
    /// The message of an uncaught error.
    pub error: Option<String>,
}

#[derive(Clone, Default)]
struct Captured(Arc<Mutex<Vec<u8>>>);

impl Write for Captured {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.lock().expect("no writer panics").write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// `None` if the program passes a limit. Whatever it does, the interpreter must still collect, and
/// run another.
pub fn run(builder: Builder, program: &str, fuel: u64) -> Option<Run> {
    let captured = Captured::default();
    let builder = builder.input(io::empty()).output(captured.clone()).error_output(io::sink());
    let builder = builder.memory_limit(4 << 20).fuel_limit(fuel).time_limit(Duration::from_secs(5));
    let mut interpreter = builder.build();
    let error = interpreter.eval::<()>(program).err();
    interpreter.collect();
    match interpreter.eval::<i64>("42") {
        Err(error) if matches!(error.kind(), ErrorKind::Memory | ErrorKind::Time) => return None,
        answer => assert_eq!(answer.ok(), Some(42), "after {program}"),
    }
    if error.as_ref().is_some_and(|error| error.kind() != ErrorKind::Script) {
        return None;
    }
    interpreter.flush().expect("the output takes everything");
    let bytes = captured.0.lock().expect("no writer panics");
    let output = String::from_utf8_lossy(&bytes).into_owned();
    Some(Run { output, error: error.map(|error| error.message().to_owned()) })
}
