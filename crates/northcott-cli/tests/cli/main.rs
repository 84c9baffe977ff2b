//! The tests of the command.

mod commands;
mod common;
mod paper;
mod process;
