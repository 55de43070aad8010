use std::io::{self, Write};
use std::sync::{Arc, Mutex};

use bombardo::{Error, Interpreter, Language, Value};

pub const LANGUAGES: [Language; 2] = [Language::Bombardo, Language::Scheme];

pub fn scheme() -> Interpreter {
    Interpreter::builder().language(Language::Scheme).build()
}

/// It collects at every safe point.
pub fn stressed(language: Language) -> Interpreter {
    Interpreter::builder().language(language).gc_stress(true).build()
}

#[track_caller]
pub fn written(interpreter: &mut Interpreter, text: &str) -> String {
    let value: Value = interpreter.eval(text).unwrap();
    interpreter.written(&value).unwrap()
}

#[track_caller]
pub fn failure(interpreter: &mut Interpreter, text: &str) -> Error {
    interpreter.eval::<()>(text).unwrap_err()
}

pub fn live_objects(interpreter: &mut Interpreter) -> usize {
    // The symbol table lets go of a dead symbol only after the collection that finds it.
    interpreter.collect();
    interpreter.collect();
    interpreter.gc_stats().objects
}

#[derive(Clone, Default)]
pub struct Capture(Arc<Mutex<Vec<u8>>>);

impl Capture {
    pub fn text(&self) -> String {
        String::from_utf8(self.0.lock().unwrap().clone()).unwrap()
    }
}

impl Write for Capture {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.lock().unwrap().write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
