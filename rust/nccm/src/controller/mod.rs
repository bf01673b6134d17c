//! NCCM's controller (Wang et al., section 3), and the messages between it and the routers.
//!
//! Messages are out of band: they cross no link, and each takes the same delay. The controller
//! knows the topology, capacities, costs and sizes, and of the demand only what was reported.

mod contents;
mod demand;
mod model;
mod numbering;
mod tables;

use std::collections::BTreeMap;

use netcod_core::{Node, Time};
use netcod_input::Result;
use netcod_plan::{Instance, Method, Options, Plan};

pub use self::contents::{Contents, File, Size};
use self::demand::{Demand, Popular};
pub use self::model::{Model, NodeKind, NodeSpec};
use crate::{ContentName, FlowTable, POLICY, Parameters, router};

/// A network's nodes, numbered as in its [`Model`].
pub trait Nodes {
    /// One of them.
    fn node(&mut self, number: usize) -> &mut Node;
}

/// What a controller has done since the start.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Totals {
    /// Messages in either direction.
    pub messages: u64,
    /// Questions about a content that had no flow entry.
    pub queries: u64,
    /// Plans made.
    pub plans: u64,
}

/// A message that arrives, or a router's own timer. Numbers are nodes.
enum Event {
    PeriodEnds,
    Reports(Vec<(usize, Vec<(ContentName, u64)>)>),
    Table(usize, FlowTable),
    Query(usize, ContentName),
    /// The answer to a query or the end of the router's patience, with the query's number.
    Release(usize, ContentName, u64),
}

/// The controller, and the messages on their way to and from it.
///
/// Call [`Self::take_queries`] after a node has handled anything, and [`Self::handle_timer`] at each
/// time that [`Self::poll_wake`] gives.
pub struct Controller {
    parameters: Parameters,
    model: Model,
    demand: Demand,
    /// What the present plan is for.
    popular: Popular,
    plan: Option<(Instance, Plan)>,
    /// As last sent, by node.
    tables: Vec<FlowTable>,
    /// By time, and then in the order in which they were caused.
    events: BTreeMap<(Time, u64), Event>,
    scheduled: u64,
    /// The earliest wake-up that the host holds.
    armed: Time,
    /// The number of each query that a router is waiting on.
    open_queries: BTreeMap<(usize, ContentName), u64>,
    totals: Totals,
}

impl Controller {
    /// Takes control of the nodes.
    pub fn new(parameters: Parameters, model: Model, nodes: &mut impl Nodes) -> Self {
        for (node, users) in model.members() {
            router::join(nodes.node(node), users, parameters.gather);
        }
        let mut controller = Self {
            parameters,
            tables: vec![FlowTable::new(); model.node_count()],
            model,
            demand: Demand::default(),
            popular: Popular::new(),
            plan: None,
            events: BTreeMap::new(),
            scheduled: 0,
            armed: Time::MAX,
            open_queries: BTreeMap::new(),
            totals: Totals::default(),
        };
        controller.schedule(parameters.period, Event::PeriodEnds);
        controller
    }

    /// What it has done since the start.
    pub fn totals(&self) -> Totals {
        self.totals
    }

    /// The present plan and the problem that it solves.
    pub fn plan(&self) -> Option<(&Instance, &Plan)> {
        self.plan.as_ref().map(|(instance, plan)| (instance, plan))
    }

    /// Sends the controller what a node wants to ask it.
    pub fn take_queries(&mut self, now: Time, number: usize, node: &mut Node) {
        while let Some(content) = router::poll_query(node, now) {
            self.totals.queries += 1;
            self.open_queries
                .insert((number, content), self.totals.queries);
            self.send(now, Event::Query(number, content));
            let give_up = Event::Release(number, content, self.totals.queries);
            self.schedule(now + self.parameters.control_timeout, give_up);
        }
    }

    /// A wake-up that the host does not hold yet.
    pub fn poll_wake(&mut self) -> Option<Time> {
        let (&(at, _), _) = self.events.first_key_value()?;
        (at < self.armed).then(|| {
            self.armed = at;
            at
        })
    }

    /// Does what is due, and adds the nodes that it acted on to `touched`.
    pub fn handle_timer(
        &mut self,
        now: Time,
        nodes: &mut impl Nodes,
        touched: &mut Vec<usize>,
    ) -> Result<()> {
        if self.armed <= now {
            self.armed = Time::MAX;
        }
        while let Some(due) = self.events.first_entry().filter(|due| due.key().0 <= now) {
            match due.remove() {
                Event::PeriodEnds => self.end_period(now, nodes),
                Event::Reports(_) | Event::Query(..) if now >= self.parameters.silent_from => {}
                Event::Reports(reports) => self.handle_reports(now, reports)?,
                Event::Query(node, content) => {
                    let query = self.open_queries.get(&(node, content)).copied();
                    self.send(now, Event::Release(node, content, query.unwrap_or(0)));
                }
                Event::Table(node, table) => router::install(nodes.node(node), now, table),
                Event::Release(node, content, query) => {
                    if self.open_queries.get(&(node, content)) == Some(&query) {
                        self.open_queries.remove(&(node, content));
                        router::release(nodes.node(node), now, content);
                        touched.push(node);
                    }
                }
            }
        }
        Ok(())
    }

    fn end_period(&mut self, now: Time, nodes: &mut impl Nodes) {
        let reporters = self.model.members().filter(|(_, users)| !users.is_empty());
        let reports: Vec<_> = reporters
            .map(|(node, _)| (node, router::take_request_counts(nodes.node(node), now)))
            .collect();
        self.totals.messages += reports.len() as u64;
        self.schedule(now + self.parameters.control_delay, Event::Reports(reports));
        self.schedule(now + self.parameters.period, Event::PeriodEnds);
    }

    fn handle_reports(
        &mut self,
        now: Time,
        reports: Vec<(usize, Vec<(ContentName, u64)>)>,
    ) -> Result<()> {
        self.demand.age(self.parameters.memory);
        for (node, counts) in reports {
            for (content, interests) in counts {
                if let Some(size) = self.model.contents.size(content) {
                    let requests = interests as f64 / f64::from(size.packets);
                    self.demand.add(content, node, requests);
                }
            }
        }
        let popular = self.demand.popular(self.parameters.threshold);
        if popular != self.popular {
            self.popular = popular;
            self.replan(now).map_err(|error| error.about(POLICY))?;
        }
        Ok(())
    }

    /// Plans, and sends each node whose table has changed its new one.
    fn replan(&mut self, now: Time) -> Result<()> {
        let mut tables = vec![FlowTable::new(); self.tables.len()];
        self.plan = None;
        if !self.popular.is_empty() {
            let mut options = Options::default();
            options.tolerance = self.parameters.tolerance;
            let instance = self.model.instance(&self.popular)?;
            let plan = instance.solve(Method::Nccm, &options)?;
            for (&name, (id, _)) in self.popular.keys().zip(instance.contents()) {
                tables::add_content(&mut tables, &self.model, name, (&instance, &plan, id));
            }
            self.plan = Some((instance, plan));
            self.totals.plans += 1;
        }
        if self.parameters.deterministic {
            tables::assign_rows(&mut tables, &self.tables);
        }
        for (node, table) in tables.into_iter().enumerate() {
            if table != self.tables[node] {
                self.send(now, Event::Table(node, table.clone()));
                self.tables[node] = table;
            }
        }
        Ok(())
    }

    fn send(&mut self, now: Time, message: Event) {
        self.totals.messages += 1;
        self.schedule(now + self.parameters.control_delay, message);
    }

    fn schedule(&mut self, at: Time, event: Event) {
        self.scheduled += 1;
        self.events.insert((at, self.scheduled), event);
    }
}
