//! The `bombardo` command. It chooses an allocator, which the library leaves to its host.

// valgrind cannot see inside mimalloc, so a build for it passes `--cfg system_allocator`.
#[cfg(not(system_allocator))]
mod allocator;

fn main() {
    #[cfg(not(system_allocator))]
    let fit_to_limit = allocator::fit_to_limit;
    #[cfg(system_allocator)]
    let fit_to_limit = |_| {};
    std::process::exit(bombardo::run_command_line(fit_to_limit));
}
