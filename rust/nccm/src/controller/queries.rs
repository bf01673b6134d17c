//! The answer to a query about content that is not popular at its router (the paper's Figure 3).
//!
//! With `route_queries`, routers that ask within `gather` of each other get one coded multicast from
//! the servers, at the least cost. It is added to the flow tables, so it disturbs no download.

use netcod_core::Time;
use netcod_input::Result;
use netcod_plan::Method;

use super::demand::Popular;
use super::{Controller, Event, tables};
use crate::{ContentName, FlowTable};

impl Controller {
    pub(super) fn handle_query(&mut self, now: Time, node: usize, content: ContentName) {
        if !self.parameters.route_queries || self.model.contents.size(content).is_none() {
            return self.answer(now, node, content);
        }
        if !self.gathering.contains_key(&content) {
            self.schedule(now + self.parameters.gather, Event::Gathered(content));
        }
        self.gathering.entry(content).or_default().insert(node);
    }

    /// Routes the gathered queries about `content`, and answers them once the routes are in place.
    pub(super) fn route_gathered(&mut self, now: Time, content: ContentName) -> Result<()> {
        let askers = self.gathering.remove(&content).unwrap_or_default();
        // A table that covers the content may have been on its way when the router asked.
        let lacks_route = |&node: &usize| {
            let entries = self.entries(node, content);
            entries.values().all(|entry| entry.local.is_empty())
        };
        let requesters: Vec<usize> = askers.iter().copied().filter(lacks_route).collect();
        if !requesters.is_empty() {
            self.add_multicast(now, content, requesters)?;
        }
        for node in askers {
            self.answer(now, node, content);
        }
        Ok(())
    }

    fn add_multicast(
        &mut self,
        now: Time,
        name: ContentName,
        requesters: Vec<usize>,
    ) -> Result<()> {
        let instance = self.model.instance(&Popular::from([(name, requesters)]))?;
        let plan = instance.solve(Method::NoCache, &self.options())?;
        let nodes = 0..self.tables.len();
        let before: Vec<FlowTable> = nodes.map(|node| self.entries(node, name)).collect();
        for (id, _) in instance.contents() {
            tables::add_content(&mut self.tables, &self.model, name, (&instance, &plan, id));
        }
        for (node, before) in before.into_iter().enumerate() {
            let entries = self.entries(node, name);
            if entries != before {
                self.send(now, Event::Entries(node, entries));
            }
        }
        Ok(())
    }

    /// The part of a node's table that is about `content`.
    fn entries(&self, node: usize, content: ContentName) -> FlowTable {
        let entries = self.tables[node].range((content, 0)..=(content, u16::MAX));
        entries.map(|(&key, entry)| (key, entry.clone())).collect()
    }

    fn answer(&mut self, now: Time, node: usize, content: ContentName) {
        let query = self.open_queries.get(&(node, content)).copied();
        self.send(now, Event::Release(node, content, query.unwrap_or(0)));
    }
}
