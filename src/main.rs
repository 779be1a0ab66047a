//! The `tbn` program.

use std::process::ExitCode;

// An epoch allocates hundreds of small tensors, which the system's allocator is slow at.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> ExitCode {
    tbn::cli::main(std::env::args_os()).into()
}
