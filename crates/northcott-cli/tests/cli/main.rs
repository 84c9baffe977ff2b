//! The tests of the command.

mod commands;
mod common;
mod files;
mod jobs;
mod manual;
mod paper;
mod process;
mod terminal;
