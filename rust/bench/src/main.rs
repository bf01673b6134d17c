//! Benchmarks. Each subcommand is one module, and measures both sides of a ratio in one run.

mod chain;
mod coding;
mod engine;
mod machine;
mod measure;
mod ndnsim;
mod plan;
mod policies;
mod programs;
mod release;
mod sweep;

use std::process::ExitCode;

use clap::Parser;
use netcod::allocator::{self, Allocator};

#[global_allocator]
static ALLOCATOR: Allocator = Allocator;

type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;

/// Benchmarks of netcod beside its peers
#[derive(Parser)]
#[command(name = "netcod-bench", version)]
enum Command {
    /// Encode, recode and decode, beside rlnc-simdx, rlnc and ISA-L
    Coding(coding::Args),
    /// The coding work of a chain of routers, with and without payloads
    Chain(chain::Args),
    /// The embedded engine: payloads, and ten times the network, time or catalogue
    Engine(engine::Args),
    /// A hop in our ndnSIM host, beside stock ndnSIM and the embedded engine
    Ndnsim(ndnsim::Args),
    /// The NCCM planner, beside HiGHS on the whole problem
    Plan(plan::Args),
    /// Each policy's cost per packet, with a small store and a large one
    Policies(policies::Args),
    /// This netcod beside an older one, at the paper's size and at ten times the network
    Release(release::Args),
    /// A sweep with two jobs, beside two separate runs side by side
    Sweep(sweep::Args),
}

fn main() -> ExitCode {
    allocator::keep_freed_memory();
    let command = Command::parse();
    if let Err(error) = netcod_coding::check_kernel_request() {
        eprintln!("error: {error}");
        return ExitCode::from(2);
    }
    if cfg!(debug_assertions) {
        eprintln!("warning: this is a debug build; use --release for figures that mean anything");
    }
    let result = match command {
        Command::Coding(args) => coding::run(&args),
        Command::Chain(args) => chain::run(&args),
        Command::Engine(args) => engine::run(&args),
        Command::Ndnsim(args) => ndnsim::run(&args),
        Command::Plan(args) => plan::run(&args),
        Command::Policies(args) => policies::run(&args),
        Command::Release(args) => release::run(&args),
        Command::Sweep(args) => sweep::run(&args),
    };
    if let Err(error) = result {
        eprintln!("error: {error}");
        return ExitCode::FAILURE;
    }
    ExitCode::SUCCESS
}
