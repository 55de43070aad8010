//! Reading from something that may block, on a helper thread, so that the machine never does.
//!
//! The thread reads only while bytes are wanted. It therefore takes nothing from a line editor on
//! the same terminal, and a fast writer cannot fill the memory through it.

use std::io::{self, ErrorKind, IsTerminal, Read};
use std::sync::{Arc, Condvar, Mutex, PoisonError};
use std::task::Poll;

use super::{CHUNK, lock};
use crate::gc::Signal;

/// Opening may block too, as it does on a named pipe.
type Opener = Box<dyn FnOnce() -> io::Result<Box<dyn Read + Send>> + Send>;

pub(super) struct Feed {
    /// Taken when the thread starts.
    opener: Option<Opener>,
    is_stdin: bool,
    is_terminal: bool,
    shared: Arc<Shared>,
}

#[derive(Default)]
struct Shared {
    state: Mutex<State>,
    asked: Condvar,
}

#[derive(Default)]
struct State {
    /// The thread reads while fewer bytes than this have arrived.
    wanted: usize,
    arrived: Vec<u8>,
    end: Option<io::Result<()>>,
    waiting: Vec<Arc<Signal>>,
    is_abandoned: bool,
}

impl Feed {
    pub fn new(open: impl FnOnce() -> io::Result<Box<dyn Read + Send>> + Send + 'static) -> Self {
        Feed {
            opener: Some(Box::new(open)),
            is_stdin: false,
            is_terminal: false,
            shared: Arc::default(),
        }
    }

    pub fn stdin() -> Self {
        let mut feed = Feed::new(|| Ok(Box::new(io::stdin())));
        feed.is_stdin = true;
        feed.is_terminal = io::stdin().is_terminal();
        feed
    }

    /// Whether the system is known to hold bytes, or their end, for the thread to take.
    pub fn is_stocked(&self) -> bool {
        self.is_stdin && stdin_is_readable(0) == Some(true)
    }

    pub fn is_terminal(&self) -> bool {
        self.is_terminal
    }

    /// Moves what has arrived to `bytes` and gives how much that was, which is 0 at the end. If
    /// nothing has, asks for `wanted` bytes; `signal` is raised as soon as there are any.
    pub fn take(
        &mut self,
        bytes: &mut Vec<u8>,
        wanted: usize,
        signal: &Arc<Signal>,
    ) -> io::Result<Poll<usize>> {
        if let Some(opener) = self.opener.take() {
            let (shared, is_terminal) = (self.shared.clone(), self.is_terminal);
            let thread = std::thread::Builder::new().name("input".into());
            if let Err(error) = thread.spawn(move || shared.serve(opener, is_terminal)) {
                self.shared.deliver(Err(error));
            }
        }
        let mut state = lock(&self.shared.state);
        let count = state.arrived.len();
        if count > 0 {
            bytes.extend(std::mem::take(&mut state.arrived));
            state.wanted = state.wanted.saturating_sub(count);
            return Ok(Poll::Ready(count));
        }
        if let Some(end) = &mut state.end {
            return std::mem::replace(end, Ok(())).map(|()| Poll::Ready(0));
        }
        if !state.waiting.iter().any(|waiting| Arc::ptr_eq(waiting, signal)) {
            state.waiting.push(signal.clone());
        }
        state.wanted = wanted;
        self.shared.asked.notify_one();
        Ok(Poll::Pending)
    }

    /// Withdraws the request, and lets a terminal be read again after its end of input.
    pub fn release(&self) {
        let mut state = lock(&self.shared.state);
        state.wanted = 0;
        if self.is_terminal {
            state.end = None;
        }
    }
}

impl Drop for Feed {
    fn drop(&mut self) {
        lock(&self.shared.state).is_abandoned = true;
        self.shared.asked.notify_one();
    }
}

impl Shared {
    fn serve(&self, opener: Opener, is_terminal: bool) {
        let mut reader = match opener() {
            Ok(reader) => reader,
            Err(error) => return self.deliver(Err(error)),
        };
        let mut chunk = vec![0; 4 * CHUNK];
        while self.await_request() {
            if is_terminal && !(line_is_typed() && lock(&self.state).wanted > 0) {
                continue;
            }
            match reader.read(&mut chunk) {
                Err(error) if error.kind() == ErrorKind::Interrupted => {}
                read => self.deliver(read.map(|count| &chunk[..count])),
            }
        }
    }

    /// Gives `false` if no request will ever come.
    fn await_request(&self) -> bool {
        let is_idle = |state: &mut State| {
            !state.is_abandoned && (state.end.is_some() || state.arrived.len() >= state.wanted)
        };
        let state = self.asked.wait_while(lock(&self.state), is_idle);
        !state.unwrap_or_else(PoisonError::into_inner).is_abandoned
    }

    fn deliver(&self, read: io::Result<&[u8]>) {
        let mut state = lock(&self.state);
        match read {
            Ok([]) => state.end = Some(Ok(())),
            Ok(bytes) => state.arrived.extend_from_slice(bytes),
            Err(error) => state.end = Some(Err(error)),
        }
        state.waiting.drain(..).for_each(|signal| signal.raise());
    }
}

/// Waits a moment for the terminal. Unlike a blocked read, this can be given up.
fn line_is_typed() -> bool {
    stdin_is_readable(200) != Some(false)
}

/// Waits for less than a second. `None` if the system cannot tell.
#[cfg(unix)]
fn stdin_is_readable(milliseconds: u16) -> Option<bool> {
    use rustix::event::{PollFd, PollFlags, Timespec, poll};
    let moment = Timespec { tv_sec: 0, tv_nsec: (i32::from(milliseconds) * 1_000_000).into() };
    match poll(&mut [PollFd::new(&io::stdin(), PollFlags::IN)], Some(&moment)) {
        Ok(count) => Some(count > 0),
        Err(rustix::io::Errno::INTR) => Some(false),
        Err(_) => None,
    }
}

#[cfg(not(unix))]
fn stdin_is_readable(_: u16) -> Option<bool> {
    None
}
