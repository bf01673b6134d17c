//! Caching experiments for network-coded Named Data Networking.
//!
//! This is the `netcod` command as a library. A program that adds its own policies, strategies,
//! transports or adaptations to a [`Registry`] and calls [`main`] has every subcommand, with them in it.

#[doc(hidden)]
pub mod allocator;
mod commands;
mod execute;
mod frontend;
mod install;
mod terminal;
mod worker;

use std::process::ExitCode;

use clap::Parser;
pub use netcod_core::registry::Registry;
pub use netcod_core::{self as core, adaptation, policies, policy, registry, strategy, transport};
pub use netcod_sim as sim;

#[derive(Parser)]
#[command(name = "netcod", version, about)]
struct Cli {
    #[command(subcommand)]
    command: commands::Command,
}

/// Runs the command line with the parts in `registry`. Gives 0 when done, 2 for bad input, and
/// 1 for anything else.
pub fn main(registry: Registry) -> ExitCode {
    // With a handler, a write past `ulimit -f` fails with an error, and does not kill the program.
    let _ = signal_hook::flag::register(libc::SIGXFSZ, Default::default());
    match Cli::parse().command.run(&registry) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            terminal::tell(&error);
            ExitCode::from(error.exit_code())
        }
    }
}
