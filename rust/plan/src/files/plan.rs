//! The plan file.

use std::collections::BTreeSet;

use netcod_input::{Error, Result, Text, quote, text};
use serde_json::json;

use super::instance::router;
use super::json::{self, Value, number};
use crate::placement::{check_amount, check_fit};
use crate::{Instance, Method, Path, Placement, Plan, limits};

const FORMAT: u64 = 1;

impl Plan {
    /// The plan as JSON, with the names of the `instance` that it was made for.
    pub fn to_json(&self, instance: &Instance) -> String {
        let router = |id| instance.network.name(id);
        let content = |id| instance.content(id).name();
        let cached = |(at, id, chunks)| json!({"router": router(at), "content": content(id), "chunks": number(chunks)});
        let mut tables = Vec::new();
        for at in instance.network.routers() {
            for entry in self.flow_table(at) {
                let interface =
                    |&(to, chunks)| json!({"neighbour": router(to), "chunks": number(chunks)});
                tables.push(json!({
                    "router": router(at),
                    "content": content(entry.content),
                    "cached": number(entry.cached),
                    "interfaces": entry.interfaces.iter().map(interface).collect::<Vec<_>>(),
                }));
            }
        }
        let path = |path: &Path| {
            let routers: Vec<_> = path.routers.iter().map(|&id| router(id)).collect();
            json!({"routers": routers, "chunks": number(path.chunks)})
        };
        let mut flows = Vec::new();
        for (id, _) in instance.contents() {
            for flow in self.flows(id) {
                let paths: Vec<_> = flow.paths.iter().map(path).collect();
                flows.push(json!({"content": content(id), "requester": router(flow.requester), "paths": paths}));
            }
        }
        json::write(&json!({
            "format": FORMAT,
            "version": env!("CARGO_PKG_VERSION"),
            "method": self.method.map_or("given", Method::name),
            "cost": self.cost(),
            "bandwidth_cost": self.bandwidth_cost(),
            "cache_cost": self.cache_cost(),
            "lower_bound": self.lower_bound(),
            "gap": self.gap(),
            "timed_out": self.timed_out,
            "iterations": self.iterations.len(),
            "placement": self.placement().iter().map(cached).collect::<Vec<_>>(),
            "flow_tables": tables,
            "flows": flows,
        }))
    }
}

impl Placement {
    /// Reads the `placement` of a plan file, which needs no other key.
    pub fn read(path: impl AsRef<std::path::Path>, instance: &Instance) -> Result<Self> {
        Self::parse(&text::read(path)?, instance)
    }

    /// Like [`Placement::read`], from JSON text.
    pub fn parse(text: &Text, instance: &Instance) -> Result<Self> {
        let network = &instance.network;
        let top = Value::top(text, "a plan", FORMAT)?.record_with(&["placement"], |_, _| Ok(()))?;
        let mut placement = Self::empty(instance);
        let (mut seen, mut used) = (BTreeSet::new(), vec![0.0; network.len()]);
        for item in top
            .required("placement")?
            .items("cached amounts", limits::MULTIPLIERS)?
        {
            let record = item.record(&["router", "content", "chunks"])?;
            let at = router(network, record.required("router")?)?;
            let name = record.required("content")?.string()?;
            let content = item.check(instance.find(&name).ok_or_else(|| {
                Error::new(format!("unknown content {}", quote(&name))).suggest(
                    &name,
                    instance.contents.iter().map(|content| content.name()),
                )
            }))?;
            if !seen.insert((at, content)) {
                let message = format!(
                    "{} at {} is repeated",
                    quote(&name),
                    quote(network.name(at))
                );
                return Err(item.locate(Error::new(message)));
            }
            let chunks = record.required("chunks")?.number()?;
            used[at.0] += chunks;
            item.check(check_amount(instance, at, content, chunks))?;
            item.check(check_fit(
                network.name(at),
                used[at.0],
                network.capacity(at),
            ))?;
            placement.set(at, content, chunks);
        }
        Ok(placement)
    }
}
