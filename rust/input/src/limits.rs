//! Limits on input, each well above real use, so that a wrong file is refused before it fills memory.

use crate::{Error, Result};

/// Bytes in one input file.
pub const FILE_BYTES: usize = 256 << 20;
/// Bytes in a topology file.
pub const TOPOLOGY_BYTES: usize = 64 << 20;
/// Bytes in a request trace, once it is unpacked.
pub const TRACE_BYTES: u64 = 100 << 30;
/// Requests in a trace.
pub const REQUESTS: u32 = 1_000_000_000;
/// Bytes in a line of a request trace.
pub const LINE_BYTES: usize = 1 << 20;
/// A compressed file may unpack to this many times its size, beyond [`UNPACKED_BYTES`].
pub const EXPANSION: u64 = 500;
/// Bytes that any compressed file may unpack to.
pub const UNPACKED_BYTES: u64 = 16 << 20;
/// Bytes in a video's description, or in one bandwidth trace.
pub const DESCRIPTION_BYTES: usize = 32 << 20;
/// Changes of rate in all of a run's bandwidth traces.
pub const RATE_STEPS: usize = 2_000_000;
/// Levels of nesting in TOML, JSON, XML and GML.
pub const NESTING: usize = 64;
/// Keys and values in a TOML file. The parser takes some hundred bytes for each.
pub const TOML_VALUES: usize = 1_000_000;
/// Nodes in a topology.
pub const NODES: usize = 150_000;
/// Links in a topology.
pub const LINKS: usize = 400_000;
/// Bytes in the name of a node.
pub const NAME_BYTES: usize = 256;
/// Columns in a table.
pub const COLUMNS: usize = 4096;
/// Videos or contents in a catalogue.
pub const CATALOGUE: usize = 10_000_000;
/// Packets in a generation.
pub const GENERATION_SIZE: usize = 1024;
/// Runs in a sweep.
pub const SWEEP_RUNS: usize = 100_000;

/// Refuses a `value` above `limit`. `what` is a plural, such as `"nodes"`.
pub fn check(what: &str, value: impl TryInto<u64>, limit: impl TryInto<u64>) -> Result<()> {
    let value = value.try_into().unwrap_or(u64::MAX);
    let limit = limit.try_into().unwrap_or(u64::MAX);
    if value > limit {
        return Err(Error::new(format!(
            "too many {what}: {value} is over the limit of {limit}"
        )));
    }
    Ok(())
}
