//! The `netcod` command.

use netcod::allocator::{self, Allocator};

#[global_allocator]
static ALLOCATOR: Allocator = Allocator;

fn main() -> std::process::ExitCode {
    allocator::keep_freed_memory();
    netcod::main(netcod::Registry::builtin())
}
