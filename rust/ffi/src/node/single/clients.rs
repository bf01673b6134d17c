//! A single node's clients and fetchers.

use netcod_core::hosting::PrefixId;
use netcod_core::{ObjectId, Time};
use netcod_input::{Error, Result};
use netcod_sim::standalone::Standalone;

use super::{CodedNode, SingleNode};
use crate::node::attributes;
use crate::node::bridge::{ClientSettings, FetchRequest, InterestTotals};

impl CodedNode {
    pub(in crate::node) fn start_client(
        &mut self,
        now_ns: u64,
        client: u32,
        given: &ClientSettings,
    ) {
        self.at(now_ns, |single| {
            let settings = single.read_client(given)?;
            let (first, most) = (given.first_title, ObjectId::TITLES - settings.titles());
            if first > most {
                let error = Error::new(format!("must be from 0 to {most}, not {first}")).help(
                    format!("FirstTitle + Titles is at most {}", ObjectId::TITLES),
                );
                return Err(error.about(format!("{}::FirstTitle", given.class_name)));
            }
            let stream = u64::from(client) << 32 | u64::from(single.settings.node);
            let (start, prefix) = (single.now, PrefixId(given.prefix));
            let jobs = settings.jobs(first, single.settings.seed, stream);
            let jobs = jobs.map(move |(after, job)| (start + after, job));
            single.endpoint.add_jobs(client, prefix, Box::new(jobs));
            Ok(())
        });
    }

    pub(in crate::node) fn fetch(
        &mut self,
        now_ns: u64,
        client: u32,
        given: &ClientSettings,
        request: &FetchRequest,
    ) {
        self.at(now_ns, |single| {
            let title = single.title_of_own(&request.name.components)?;
            let timeout = match request.timeout_ns {
                0 => Time::MAX,
                nanos => Time::from_nanos(nanos),
            };
            let job = single.read_client(given)?.job().with_tag(client);
            let job = job.into_transfer(title, request.ticket, timeout);
            single
                .endpoint
                .node
                .start_job(single.now, job)
                .map_err(Error::new)
        });
    }

    pub(in crate::node) fn stop_client(&mut self, now_ns: u64, client: u32) {
        self.at(now_ns, |single| {
            single.endpoint.stop_jobs(single.now, client);
            Ok(())
        });
    }

    pub(in crate::node) fn interest_totals(&self, client: u32) -> InterestTotals {
        self.nodes.read(|single| {
            let totals = single.endpoint.node.client_totals_of(client);
            InterestTotals {
                answered: totals.answered,
                windows: totals.windows,
                round_trips_ns: totals.round_trips.as_nanos(),
                repeats: totals.repeats,
            }
        })
    }
}

impl SingleNode {
    fn read_client(&mut self, given: &ClientSettings) -> Result<Standalone> {
        let inherited = self.settings.attributes.iter();
        let inherited = inherited.filter(|a| ["Profile", "PacketSize"].contains(&&*a.name));
        let attributes = given.attributes.iter().chain(inherited);
        let settings = attributes::keys(&given.class_name, attributes)?.read(&crate::registry())?;
        self.warnings
            .extend(settings.warnings.iter().map(ToString::to_string));
        self.links.is_client = true;
        self.could_adapt |= settings.could_adapt();
        Ok(settings)
    }
}
