//! The `northcott` command.

/// The work for one small ideal is mostly short allocations, which this makes faster than the system's does.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> std::process::ExitCode {
    northcott_cli::main(std::env::args_os()).into()
}
