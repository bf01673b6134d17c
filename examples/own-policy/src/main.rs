//! `netcod` with one more policy.

mod own;

fn main() -> std::process::ExitCode {
    let mut registry = netcod::Registry::builtin();
    own::register(&mut registry);
    netcod::main(registry)
}
