//! Words for the user on standard error.

use std::io::{self, Write};

pub fn say(line: &str) {
    // If standard error is closed, the exit status is all that is left.
    _ = writeln!(io::stderr(), "{line}");
}

pub fn note(message: &str) {
    say(&format!("note: {message}"));
}
