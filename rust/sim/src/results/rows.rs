//! The rows of a run's CSV files. docs/results.md defines each column; a value over nothing is empty.

use netcod_input::Result;
use netcod_input::table::{self, text_cell};

use super::Added;
use crate::Role;

/// A value that can stand in a CSV cell.
trait Cell: Sized {
    fn write(&self) -> String;
    fn read(row: &table::Row, column: &str) -> Result<Self>;
}

impl Cell for u64 {
    fn write(&self) -> String {
        self.to_string()
    }
    fn read(row: &table::Row, column: &str) -> Result<Self> {
        row.count(column)
    }
}

impl Cell for f64 {
    fn write(&self) -> String {
        self.to_string()
    }
    fn read(row: &table::Row, column: &str) -> Result<Self> {
        row.number(column)
    }
}

impl Cell for String {
    fn write(&self) -> String {
        text_cell(self)
    }
    fn read(row: &table::Row, column: &str) -> Result<Self> {
        row.text(column).map(unguarded)
    }
}

impl Cell for Role {
    fn write(&self) -> String {
        self.name().to_owned()
    }
    fn read(row: &table::Row, column: &str) -> Result<Self> {
        let text = row.text(column)?;
        let roles = [Role::Source, Role::Core, Role::Edge, Role::Client];
        let role = roles
            .into_iter()
            .find(|role| role.name().eq_ignore_ascii_case(text));
        role.ok_or_else(|| row.error(format!("unknown role \"{text}\"")))
    }
}

impl<T: Cell> Cell for Option<T> {
    fn write(&self) -> String {
        self.as_ref().map(T::write).unwrap_or_default()
    }
    fn read(row: &table::Row, column: &str) -> Result<Self> {
        row.has(column).then(|| T::read(row, column)).transpose()
    }
}

impl<T: Cell> Cell for Added<T> {
    fn write(&self) -> String {
        self.0.write()
    }
    fn read(row: &table::Row, column: &str) -> Result<Self> {
        Cell::read(row, column).map(Self)
    }
}

/// The reverse of [`text_cell`].
fn unguarded(cell: &str) -> String {
    cell.get(1..)
        .filter(|name| text_cell(name) == cell)
        .unwrap_or(cell)
        .to_owned()
}

pub(super) trait Row: Sized {
    const COLUMNS: &[&str];
    /// These come last, after any shares, so that no released column moves. Older files lack them.
    const ADDED_COLUMNS: &[&str];
    fn cells(&self) -> Vec<String>;
    /// `representations` names the `share_*` columns, for the rows that have them.
    fn read(row: &table::Row, representations: &[String]) -> Result<Self>;
    const HAS_SHARES: bool;
}

pub(super) fn share_column(representation: &str) -> String {
    format!("share_{representation}")
}

macro_rules! row {
    ($(#[$doc:meta])* $name:ident { $($field:ident: $kind:ty,)* } $($shares:ident)? $(+ { $($added:ident: $added_kind:ty,)* })?) => {
        $(#[$doc])*
        #[derive(Clone, Debug, PartialEq)]
        #[non_exhaustive]
        #[allow(missing_docs)]
        pub struct $name {
            $(pub $field: $kind,)*
            $(pub $shares: Vec<(String, f64)>,)?
            $($(pub $added: Added<$added_kind>,)*)?
        }

        impl Row for $name {
            const COLUMNS: &[&str] = &[$(stringify!($field)),*];
            const ADDED_COLUMNS: &[&str] = &[$($(stringify!($added)),*)?];
            const HAS_SHARES: bool = !stringify!($($shares)?).is_empty();

            fn cells(&self) -> Vec<String> {
                let cells = [$(self.$field.write()),*].into_iter();
                $(let cells = cells.chain(self.$shares.iter().map(|(_, share)| share.write()));)?
                $(let cells = cells.chain([$(self.$added.write()),*]);)?
                cells.collect()
            }

            fn read(row: &table::Row, _representations: &[String]) -> Result<Self> {
                Ok(Self {
                    $($field: Cell::read(row, stringify!($field))?,)*
                    $($shares: _representations
                        .iter()
                        .map(|name| Ok((name.clone(), row.number(&share_column(name))?)))
                        .collect::<Result<_>>()?,)?
                    $($($added: Cell::read(row, stringify!($added))?,)*)?
                })
            }
        }
    };
}

row! {
    /// A row of routers.csv.
    RouterRow {
        router: String,
        tier: Role,
        policy: String,
        capacity: Option<u64>,
        hit_rate: Option<f64>,
        interests_received: u64,
        interests_sent: u64,
        store_hits: u64,
        aggregated: u64,
        interests_expired: u64,
        data_received: u64,
        data_sent: u64,
        data_dropped: u64,
        store_packets: u64,
    }
}

row! {
    /// A row of clients.csv.
    ClientRow {
        client: String,
        segments_delivered: u64,
        segments_verified: u64,
        segments_corrupt: u64,
        goodput_mean_bps: Option<f64>,
        download_mean_seconds: Option<f64>,
        startup_mean_seconds: Option<f64>,
        stalls: u64,
        stall_seconds: f64,
        interests_sent: u64,
        interests_expired: u64,
        packets: u64,
        packets_wasted: u64,
    } representation_share + {
        window_mean: f64,
        round_trip_mean_seconds: f64,
        repeats: u64,
        bitrate_mean_bps: f64,
        switches: u64,
        stall_share: f64,
    }
}

row! {
    /// A row of seconds.csv: what happened in the second that ends at `second`.
    SecondRow {
        second: f64,
        hit_rate: Option<f64>,
        hit_rate_edge: Option<f64>,
        hit_rate_core: Option<f64>,
        hit_rate_edge_median: Option<f64>,
        hit_rate_core_median: Option<f64>,
        source_packets: u64,
        client_packets: u64,
        client_packets_wasted: u64,
        segments_delivered: u64,
        goodput_mean_bps: Option<f64>,
        store_packets: u64,
        pit_entries: u64,
    } representation_share + {
        window_mean: f64,
        round_trip_mean_seconds: f64,
        repeats: u64,
    }
}

row! {
    /// A row of links.csv: what was sent in one direction of a link.
    LinkRow {
        from: String,
        from_role: Role,
        to: String,
        interests: u64,
        data: u64,
        bytes: u64,
    } + {
        nacks: u64,
        queue_drops: u64,
        utilisation: f64,
    }
}

row! {
    /// A row of segments.csv: all deliveries of the segments that bear one number.
    SegmentRow {
        segment: u64,
        delivered: u64,
        goodput_mean_bps: Option<f64>,
        player_goodput_median_bps: Option<f64>,
    } representation_share
}

impl LinkRow {
    /// What `to` starts with for a shared medium.
    pub const MEDIUM: &str = "(medium ";

    /// What `to` is for the medium of this number, which counts from 0.
    pub fn medium_name(number: u32) -> String {
        format!("{}{})", Self::MEDIUM, number + 1)
    }
}
