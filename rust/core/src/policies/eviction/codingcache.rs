//! CodingCache: mix the victim into the packets of its generation that stay (Wu, Li and Xie,
//! "CodingCache: multipath-aware CCN cache with network coding", ICN 2013, as Saltarin et al.,
//! "PopNetCod", section II, describe it).
//!
//! The store does that mixing whenever it evicts part of a generation. What is left to a policy is
//! the choice of victim, which here is LRU's. So the results are those of `lru`.

use super::lru::Lru;
use crate::part::{Description, Role};

pub(crate) fn description() -> Description {
    let summary = "Another name for lru";
    Description::new("codingcache", Role::Eviction, summary, |_| Lru::default())
}
