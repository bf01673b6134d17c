//! Routers, their caches and the links between them: the graph G of section 4.1.

use std::collections::{BTreeMap, BTreeSet};

use netcod_input::limits::check;
use netcod_input::text::composed;
use netcod_input::{Error, Result, quote};

use crate::limits;

/// A router, or the virtual router of a device, in one [`Network`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct RouterId(pub(crate) usize);

impl RouterId {
    /// Counts from 0, in the order in which routers and devices were added.
    pub fn index(self) -> usize {
        self.0
    }
}

/// One direction of a link, the way that chunks travel.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Arc {
    pub from: usize,
    pub to: usize,
    pub cost: f64,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Router {
    pub name: String,
    pub capacity: u64,
    pub is_device: bool,
    pub incoming: Vec<usize>,
    pub outgoing: Vec<usize>,
}

/// Routers with caches, and links with a cost per chunk.
///
/// Methods that take a [`RouterId`] panic on one that this network did not give out.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Network {
    pub(crate) routers: Vec<Router>,
    pub(crate) arcs: Vec<Arc>,
    by_name: BTreeMap<String, RouterId>,
    linked: BTreeSet<(RouterId, RouterId)>,
}

impl Network {
    /// A network with no routers.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds a router that can cache `capacity` chunks. A server's own contents take none of them.
    pub fn add_router(&mut self, name: impl Into<String>, capacity: u64) -> Result<RouterId> {
        let name = composed(&name.into()).into_owned();
        limits::check_name(&name)?;
        check("routers", self.routers.len() + 1, limits::ROUTERS)?;
        check("chunks in a cache", capacity, limits::CAPACITY)?;
        if self.by_name.contains_key(&name) {
            return Err(Error::new(format!("the name {} is repeated", quote(&name))));
        }
        let id = RouterId(self.routers.len());
        self.by_name.insert(name.clone(), id);
        self.routers.push(Router {
            name,
            capacity,
            is_device: false,
            incoming: Vec::new(),
            outgoing: Vec::new(),
        });
        Ok(id)
    }

    /// Adds a link that costs `cost` per chunk in each direction.
    pub fn add_link(&mut self, a: RouterId, b: RouterId, cost: f64) -> Result<()> {
        let cost = limits::check_cost(cost)?;
        check("links", self.linked.len() + 1, limits::LINKS)?;
        self.refuse_device(a, "have a link")?;
        self.refuse_device(b, "have a link")?;
        if a == b {
            return Err(Error::new(format!(
                "{} is linked to itself",
                quote(self.name(a))
            )));
        }
        if !self.linked.insert((a.min(b), a.max(b))) {
            let (a, b) = (quote(self.name(a)), quote(self.name(b)));
            return Err(
                Error::new(format!("the link between {a} and {b} is repeated"))
                    .help("list a link once; it carries chunks both ways"),
            );
        }
        self.add_arc(a, b, cost);
        self.add_arc(b, a, cost);
        Ok(())
    }

    /// Adds a multi-homed device as a virtual router with no cache and free links (section 7).
    ///
    /// Those links lead only towards the device. Were they two-way, as in the paper, other
    /// requesters' chunks would cross the device for free.
    pub fn add_device(
        &mut self,
        name: impl Into<String>,
        attached_to: &[RouterId],
    ) -> Result<RouterId> {
        check(
            "links",
            self.linked.len() + attached_to.len(),
            limits::LINKS,
        )?;
        if attached_to.is_empty() {
            return Err(Error::new("the device is attached to no router"));
        }
        self.refuse_repeats(attached_to, "attachment")?;
        for &router in attached_to {
            self.refuse_device(router, "have a device attached")?;
        }
        let device = self.add_router(name, 0)?;
        self.routers[device.0].is_device = true;
        for &router in attached_to {
            self.linked.insert((router, device));
            self.add_arc(router, device, 0.0);
        }
        Ok(device)
    }

    /// Every router and device, in the order added.
    pub fn routers(&self) -> impl ExactSizeIterator<Item = RouterId> + use<> {
        (0..self.routers.len()).map(RouterId)
    }

    /// Every link once, with its cost. Attachments of devices are not among them.
    pub fn links(&self) -> impl Iterator<Item = (RouterId, RouterId, f64)> {
        let between_routers = self
            .arcs
            .iter()
            .filter(|arc| !self.routers[arc.to].is_device);
        between_routers
            .step_by(2)
            .map(|arc| (RouterId(arc.from), RouterId(arc.to), arc.cost))
    }

    /// The router or device with this name.
    pub fn find(&self, name: &str) -> Option<RouterId> {
        self.by_name.get(&*composed(name)).copied()
    }

    /// The name of a router or device.
    pub fn name(&self, router: RouterId) -> &str {
        &self.routers[router.0].name
    }

    /// The chunks that a router can cache.
    pub fn capacity(&self, router: RouterId) -> u64 {
        self.routers[router.0].capacity
    }

    pub(crate) fn len(&self) -> usize {
        self.routers.len()
    }

    /// The routers from which chunks can come to `router` in one hop.
    pub(crate) fn upstream(&self, router: usize) -> impl Iterator<Item = usize> {
        self.routers[router]
            .incoming
            .iter()
            .map(|&arc| self.arcs[arc].from)
    }

    /// For each router, a label shared by all that it has a path to. A device has its own.
    pub(crate) fn components(&self) -> Vec<usize> {
        let mut labels = vec![usize::MAX; self.len()];
        for start in 0..self.len() {
            let mut pending = vec![start];
            while let Some(router) = pending.pop() {
                if labels[router] == usize::MAX {
                    labels[router] = start;
                    if !self.routers[router].is_device {
                        pending.extend(self.upstream(router));
                    }
                }
            }
        }
        labels
    }

    pub(crate) fn refuse_device(&self, router: RouterId, action: &str) -> Result<()> {
        if self.routers[router.0].is_device {
            let name = quote(self.name(router));
            return Err(Error::new(format!(
                "{name} is a device, and cannot {action}"
            )));
        }
        Ok(())
    }

    pub(crate) fn refuse_repeats(&self, routers: &[RouterId], role: &str) -> Result<()> {
        let mut seen = BTreeSet::new();
        match routers.iter().find(|&&router| !seen.insert(router)) {
            Some(&router) => Err(Error::new(format!(
                "the {role} {} is repeated",
                quote(self.name(router))
            ))),
            None => Ok(()),
        }
    }

    fn add_arc(&mut self, from: RouterId, to: RouterId, cost: f64) {
        self.routers[from.0].outgoing.push(self.arcs.len());
        self.routers[to.0].incoming.push(self.arcs.len());
        self.arcs.push(Arc {
            from: from.0,
            to: to.0,
            cost,
        });
    }
}
