//! What cannot be mixed with a catalogue, or with a controller.

use netcod_core::ObjectId;
use netcod_input::{Error, Result, Warning, limits};

use super::{Experiment, Role};
use crate::scenario::Document;
use crate::workload::Item;

impl Experiment {
    pub(super) fn check_catalogue(&mut self, document: &Document) -> Result<()> {
        let Some(catalogue) = &self.drawn.catalogue else {
            return Ok(());
        };
        let routers = self.drawn.capacities.len();
        let is_as_drawn = |(node, role): (usize, &Role)| match node / routers {
            0 => role.is_router(),
            1 => *role == Role::Client,
            _ => *role == Role::Source,
        };
        if !self.roles.iter().enumerate().all(is_as_drawn) {
            let error = Error::new("the waxman generator chooses the sources and clients itself");
            return Err(document.locate("nodes", error.help("leave [nodes] out")));
        }
        let is_set = |key| {
            document
                .table
                .get("workload")
                .is_some_and(|w| w.get(key).is_some())
        };
        for key in ["zipf", "plateau", "shift_every"] {
            if is_set(key) {
                self.warnings.push(Warning::new(format!(
                    "workload.{key} has no effect: each client asks evenly for the files drawn for it"
                )));
            }
        }
        for key in ["arrivals", "rate", "start_window"] {
            if is_set(key) && catalogue.round.is_some() {
                let message = format!("workload.{key} has no effect: topology.rounds is true");
                self.warnings.push(Warning::new(message));
            }
        }
        Ok(())
    }

    /// A controller plans for every store or for none.
    pub(super) fn check_controller(&mut self, document: &Document) -> Result<()> {
        let caching = &self.config.caching;
        let (is_controlled, name) = (caching.policy.needs_controller(), caching.policy.name());
        for (place, entry) in caching.exceptions.iter().enumerate() {
            if let Some(other) = entry.policy.as_ref().filter(|other| other.capacity(1) > 0)
                && other.needs_controller() != is_controlled
            {
                let name = if is_controlled { name } else { other.name() };
                let error = Error::new(format!("{name} cannot run beside another policy"))
                    .help("its controller plans for all stores; only no-cache may be an exception");
                return Err(document.locate(&format!("stores.{place}.policy"), error));
            }
        }
        if is_controlled && self.config.workload.video_copy.is_some() {
            let error = Error::new(format!(
                "{name} plans for segments of one size, and a video.file gives each its own"
            ));
            return Err(document.locate(
                "video.file",
                error.help("list video.representations in its place"),
            ));
        }
        if is_controlled && let Item::Video(video, _) = &self.config.workload.item {
            let checked = limits::check(
                "representations for its controller",
                video.representations().len(),
                ObjectId::REPRESENTATIONS,
            );
            checked.map_err(|error| document.locate("policy", error.about(name)))?;
        }
        if is_controlled && self.config.protocol.generation_size == 1 {
            let message = format!("without coding, {name} caches only whole contents");
            let help = "the parts of contents that it plans are left out; use coded forwarding";
            self.warnings.push(Warning::new(message).help(help));
        }
        Ok(())
    }
}
