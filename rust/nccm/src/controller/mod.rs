//! NCCM's controller (Wang et al., section 3), and the messages between it and the routers.
//!
//! Messages are out of band: they cross no link, and each takes the same delay. The controller
//! knows the topology, capacities, costs and sizes, and of the demand only what was reported.

mod contents;
mod demand;
mod model;
mod numbering;
mod queries;
mod tables;

use std::collections::{BTreeMap, BTreeSet};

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
    /// Entries that add routes to a table.
    Entries(usize, FlowTable),
    Query(usize, ContentName),
    /// The controller has waited long enough for more queries about this content.
    Gathered(ContentName),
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
    /// The present plan's tables, by node.
    planned: Vec<FlowTable>,
    /// As last sent, by node: the plan's, and the routes for this period's queries.
    tables: Vec<FlowTable>,
    /// By time, and then in the order in which they were caused.
    events: BTreeMap<(Time, u64), Event>,
    scheduled: u64,
    /// The earliest wake-up that the host holds.
    armed: Time,
    /// The number of each query that a router is waiting on.
    open_queries: BTreeMap<(usize, ContentName), u64>,
    /// The routers whose queries are to be routed together.
    gathering: BTreeMap<ContentName, BTreeSet<usize>>,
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
            planned: vec![FlowTable::new(); model.node_count()],
            tables: vec![FlowTable::new(); model.node_count()],
            model,
            demand: Demand::default(),
            popular: Popular::new(),
            plan: None,
            events: BTreeMap::new(),
            scheduled: 0,
            armed: Time::MAX,
            open_queries: BTreeMap::new(),
            gathering: BTreeMap::new(),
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
                Event::Reports(_) | Event::Query(..) | Event::Gathered(_)
                    if now >= self.parameters.silent_from => {}
                Event::Reports(reports) => self.handle_reports(now, reports)?,
                Event::Query(node, content) => self.handle_query(now, node, content),
                Event::Gathered(content) => {
                    let routed = self.route_gathered(now, content);
                    routed.map_err(|error| error.about(POLICY))?;
                }
                Event::Entries(node, entries) => router::extend(nodes.node(node), now, entries),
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
            self.replan().map_err(|error| error.about(POLICY))?;
        }
        self.send_planned(now);
        Ok(())
    }

    fn replan(&mut self) -> Result<()> {
        let mut tables = vec![FlowTable::new(); self.tables.len()];
        self.plan = None;
        if !self.popular.is_empty() {
            let instance = self.model.instance(&self.popular)?;
            let plan = instance.solve(Method::Nccm, &self.options())?;
            for (&name, (id, _)) in self.popular.keys().zip(instance.contents()) {
                tables::add_content(&mut tables, &self.model, name, (&instance, &plan, id));
            }
            self.plan = Some((instance, plan));
            self.totals.plans += 1;
        }
        if self.parameters.deterministic {
            tables::assign_rows(&mut tables, &self.tables);
        }
        self.planned = tables;
        Ok(())
    }

    /// Sends the plan's table to each node that has another, which also ends the routes for queries.
    fn send_planned(&mut self, now: Time) {
        for node in 0..self.tables.len() {
            if self.tables[node] != self.planned[node] {
                self.tables[node] = self.planned[node].clone();
                self.send(now, Event::Table(node, self.tables[node].clone()));
            }
        }
    }

    fn options(&self) -> Options {
        let mut options = Options::default();
        options.tolerance = self.parameters.tolerance;
        options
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
