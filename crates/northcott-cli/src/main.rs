//! The `northcott` command.

fn main() -> std::process::ExitCode {
    northcott_cli::main(std::env::args_os()).into()
}
