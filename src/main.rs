//! The `bombardo` command. Only this binary chooses an allocator; the library leaves that to its host.

#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() {
    std::process::exit(bombardo::run_command_line());
}
