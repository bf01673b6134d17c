//! The `netcod` command.

mod allocator;

fn main() -> std::process::ExitCode {
    allocator::keep_freed_memory();
    netcod::main(netcod::Registry::builtin())
}
