//! libCacheSim's binary format, oracleGeneral. Each record is, in little-endian order, a time in
//! seconds (4 bytes), an id (8), a size (4), and the place of the object's next request (8).

use super::{Reader, Request, Size};
use crate::stream::Bytes;
use crate::{Error, Result};

const RECORD: usize = 24;

fn field<const N: usize>(record: &[u8; RECORD], at: usize) -> [u8; N] {
    *record[at..]
        .first_chunk()
        .expect("it lies within the record")
}

/// No text has such numbers where the next request's place stands.
pub(super) fn is_oracle(bytes: &Bytes) -> bool {
    let (records, _) = bytes.held.as_chunks::<RECORD>();
    let is_place = |record| {
        matches!(
            i64::from_le_bytes(field(record, 16)),
            -1 | 1..0x100_0000_0000 | i64::MAX
        )
    };
    !records.is_empty() && records.iter().take(1000).all(is_place)
}

impl Reader<'_> {
    pub(super) fn read_oracle(&mut self, mut bytes: Bytes) -> Result<()> {
        let options = self.options;
        if [
            &options.time,
            &options.client,
            &options.object,
            &options.size,
        ]
        .into_iter()
        .any(Option::is_some)
        {
            let error = Error::new("the trace is in oracleGeneral, whose columns are fixed");
            return Err(error.help("leave workload.columns out"));
        }
        let power = options
            .time_unit
            .as_deref()
            .and_then(super::power_of)
            .unwrap_or(9);
        self.trace.size_column = (!options.ignores_sizes).then(|| "size".to_owned());
        loop {
            let (records, rest) = bytes.held.as_chunks::<RECORD>();
            for record in records {
                let time =
                    u64::from(u32::from_le_bytes(field(record, 0))) * 10_u64.pow(power as u32);
                let size = match options.ignores_sizes {
                    true => Size::Unknown,
                    false => Size::Bytes(u32::from_le_bytes(field(record, 12)).into()),
                };
                let object =
                    self.objects
                        .numbered(u64::from_le_bytes(field(record, 4)), size, 0)?;
                self.add(Request {
                    time: (!options.ignores_times).then_some(time),
                    client: None,
                    object,
                })?;
            }
            if bytes.has_ended {
                self.trace.hash = bytes.hash();
                let cut = || {
                    Error::new("the oracleGeneral trace ends within a record, so it is cut short")
                };
                return rest.is_empty().then_some(()).ok_or_else(cut);
            }
            let taken = records.len() * RECORD;
            bytes.held.drain(..taken);
            bytes.read_on()?;
        }
    }
}
