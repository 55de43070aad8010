//! Ends a program that is past its time limit but cannot notice, because it is waiting to write to
//! a pipe that nobody reads.

use std::io::{stderr, stdout};
use std::os::fd::AsFd;
use std::thread;
use std::time::Duration;

use rustix::event::{PollFd, PollFlags, Timespec, poll};

use super::FAILURE;

/// How long past the limit a slow reader may take, so that it still gets all the output so far.
const GRACE: Duration = Duration::from_secs(2);
const LOOKS: u32 = 20;

pub fn watch(timeout: Duration) {
    // Without the thread, only this one wait outlasts the limit.
    _ = thread::Builder::new().name("stall".into()).spawn(move || {
        thread::sleep(timeout);
        let mut stalled = 0;
        while stalled < LOOKS {
            thread::sleep(GRACE / LOOKS);
            stalled = if is_full(stdout()) || is_full(stderr()) { stalled + 1 } else { 0 };
        }
        if !is_full(stderr()) {
            let seconds = timeout.as_secs_f64();
            let report = format!(
                "error: the time limit of {seconds} s was reached while nothing read the output\n  \
                 = help: raise the limit with --timeout\n"
            );
            _ = rustix::io::write(stderr(), report.as_bytes());
        }
        std::process::exit(FAILURE);
    });
}

fn is_full(output: impl AsFd) -> bool {
    poll(&mut [PollFd::new(&output, PollFlags::OUT)], Some(&Timespec::default())) == Ok(0)
}
