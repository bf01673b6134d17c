//! What a swappable part is made of: its description, its parameters, its needs, and what it is given when it
//! is made. Nothing here knows a built-in part; [`crate::registry`] lists those.

mod configured;
mod context;
mod description;
mod needs;
mod parameter;

pub use self::configured::Part;
pub use self::context::Context;
pub(crate) use self::context::DEFAULT_WINDOW;
pub use self::description::{Description, Role};
pub use self::needs::{Knowledge, Needs, NextUse};
pub use self::parameter::{Kind, Parameter, Settings, Value};
