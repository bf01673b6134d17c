//! What an Interest's label means under a controller.

/// What an Interest asks for. Its Data repeats it. A mark of 0 is an ordinary Interest.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Label {
    /// A fresh chunk from a server, for a download.
    Repair,
    /// A fresh chunk from a server, for a cache: this Vandermonde row, or a random one.
    Fill(Option<u8>),
    /// The chunk that has this sequence number on the link.
    Planned(u16),
}

const REPAIR: u16 = 1;
const RANDOM_FILL: u16 = 2;
const FIRST_ROW: u16 = 256;
const FIRST_PLANNED: u16 = 512;

impl Label {
    pub fn from_mark(mark: u16) -> Option<Self> {
        match mark {
            REPAIR => Some(Self::Repair),
            RANDOM_FILL => Some(Self::Fill(None)),
            FIRST_ROW..FIRST_PLANNED => Some(Self::Fill(Some((mark - FIRST_ROW) as u8))),
            FIRST_PLANNED.. => Some(Self::Planned(mark - FIRST_PLANNED)),
            _ => None,
        }
    }

    pub fn mark(self) -> u16 {
        match self {
            Self::Repair => REPAIR,
            Self::Fill(None) => RANDOM_FILL,
            Self::Fill(Some(row)) => FIRST_ROW + u16::from(row),
            Self::Planned(sequence) => FIRST_PLANNED.checked_add(sequence).unwrap_or(REPAIR),
        }
    }
}
