//! The `northcott` command: arguments, output files and exit statuses. The mathematics is in the library.

mod arguments;
mod commands;
mod destination;
mod notes;
mod reports;

use std::io;
use std::process::ExitCode;

use clap::Parser;
use clap::error::ErrorKind;
use northcott::Error;
use signal_hook::consts::{SIGPIPE, SIGXFSZ};

use arguments::Arguments;

const FAILURE: u8 = 1;
const BAD_INPUT: u8 = 2;

fn main() -> ExitCode {
    std::panic::set_hook(Box::new(|panic| {
        let cause = panic.to_string().replace('\n', " ");
        report(&format!("an internal check failed, so the results are incomplete. Please report this: {cause}"));
    }));
    // Past `ulimit -f`, a write then fails with an error, and the process is not killed without a word.
    _ = signal_hook::flag::register(SIGXFSZ, std::sync::Arc::new(false.into()));

    let arguments = match Arguments::try_parse_from(arguments::protect_negative_values(std::env::args_os())) {
        Ok(arguments) => arguments,
        Err(error) => return report_usage(&error),
    };
    match std::panic::catch_unwind(|| commands::run(arguments.command)) {
        Ok(Ok(())) => ExitCode::SUCCESS,
        Ok(Err(error)) => fail(&error),
        Err(_) => FAILURE.into(),
    }
}

fn fail(error: &Error) -> ExitCode {
    if matches!(error, Error::Write(cause) if cause.kind() == io::ErrorKind::BrokenPipe) {
        _ = signal_hook::low_level::emulate_default_handler(SIGPIPE);
    }
    report(&error.to_string());
    if matches!(error, Error::Input(_) | Error::Refused(_)) { BAD_INPUT.into() } else { FAILURE.into() }
}

/// Prints help as clap has it, and an error in two lines.
fn report_usage(error: &clap::Error) -> ExitCode {
    if !error.use_stderr() || error.kind() == ErrorKind::DisplayHelpOnMissingArgumentOrSubcommand {
        error.exit();
    }
    let text = error.render().to_string();
    let cause = text.split("\n\n").filter(|part| !part.starts_with("Usage:") && !part.starts_with("For more"));
    let cause = cause.map(|part| part.split_whitespace().collect::<Vec<_>>().join(" ")).collect::<Vec<_>>().join("; ");
    report(&format!("{}\nAdd --help for the options and examples.", cause.trim_start_matches("error: ")));
    BAD_INPUT.into()
}

fn report(message: &str) {
    notes::say(&format!("error: {message}"));
}
