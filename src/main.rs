//! The `bombardo` command. It chooses an allocator, which the library leaves to its host.

// valgrind cannot see inside mimalloc, so a build for it passes `--cfg system_allocator`.
#[cfg(not(system_allocator))]
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() {
    std::process::exit(bombardo::run_command_line());
}
