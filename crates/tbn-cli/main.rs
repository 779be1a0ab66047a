//! The `tbn` command: arguments, progress and printing.

mod args;
mod commands;
mod failure;
mod inputs;
mod progress;
mod summary;
mod terminal;

use std::process::ExitCode;

use clap::Parser;

use crate::args::Args;
use crate::failure::Failure;

// An epoch allocates hundreds of small tensors, which the system's allocator is slow at.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> ExitCode {
    commands::run(Args::parse().command).unwrap_or_else(|failure: Failure| {
        terminal::say("error", &failure.to_string());
        ExitCode::from(2)
    })
}
