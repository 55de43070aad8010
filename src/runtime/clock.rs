//! The time that timers and waits go by.

use std::cell::Cell;
use std::time::{Duration, Instant};

/// A service. A virtual clock stands still while the program computes, and jumps when it would sleep.
pub struct Clock {
    start: Instant,
    virtual_time: Cell<Option<Duration>>,
}

impl Default for Clock {
    fn default() -> Self {
        Clock { start: Instant::now(), virtual_time: Cell::new(None) }
    }
}

impl Clock {
    /// The time since the interpreter first asked.
    pub fn now(&self) -> Duration {
        self.virtual_time.get().unwrap_or_else(|| self.start.elapsed())
    }

    pub fn is_virtual(&self) -> bool {
        self.virtual_time.get().is_some()
    }

    /// Makes the clock virtual, if it is not, and sets it.
    pub fn set_virtual(&self, time: Duration) {
        self.virtual_time.set(Some(time));
    }
}
