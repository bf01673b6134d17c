//! The controller's parameters. The description of the policy `nccm` gives their defaults and ranges.

use netcod_core::Time;
use netcod_core::registry::{Settings, Value};

/// The keys `policies.nccm.*`.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Parameters {
    /// How often routers report their requests.
    pub period: Time,
    /// The share of all requests from which a router's content is popular.
    pub threshold: f64,
    /// The weight that earlier reports keep at each new one.
    pub memory: f64,
    /// A control message's delay, each way.
    pub control_delay: Time,
    /// How long a request waits for the controller before it takes the ordinary routes.
    pub control_timeout: Time,
    /// When the controller stops answering.
    pub silent_from: Time,
    /// Whether cached chunks have Vandermonde coding vectors, and not random ones.
    pub deterministic: bool,
    /// How long a store or server holds a planned reply, for other requests to share it.
    pub gather: Time,
    /// Planning stops within this share of the lower bound.
    pub tolerance: f64,
    /// Whether the controller computes a route for each query.
    pub route_queries: bool,
}

impl Parameters {
    /// `None` if `settings` lack one, as when a program has put its own policy in the place of ours.
    pub fn from_settings(settings: &Settings) -> Option<Self> {
        let values = settings.get(crate::POLICY)?;
        let number = |name| match values.get(name) {
            Some(&Value::Number(number)) => Some(number),
            _ => None,
        };
        let time = |name| number(name).map(Time::from_secs_f64);
        Some(Self {
            period: time("period")?,
            threshold: number("threshold")?,
            memory: number("memory")?,
            control_delay: time("control_delay")?,
            control_timeout: time("control_timeout")?,
            silent_from: time("silent_from")?,
            deterministic: *values.get("deterministic")? == Value::Flag(true),
            gather: time("gather")?,
            tolerance: number("tolerance")?,
            route_queries: values.get("route_queries") == Some(&Value::Flag(true)),
        })
    }
}
