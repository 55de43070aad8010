//! The `bombardo` command. It chooses an allocator, which the library leaves to its host.

#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() {
    std::process::exit(bombardo::run_command_line());
}
