//! Turns a plan, which counts in whole contents, into flow entries for their generations.

use std::collections::{BTreeMap, BTreeSet};

use netcod_plan::{ContentId, Flow, Instance, Plan, RouterId};

use super::model::Model;
use super::numbering::{Chunk, Numbering, Route};
use crate::{ContentName, FlowTable, Input};

/// Adds one content's entries to the nodes' tables. Each generation gets its share of the plan.
/// On a link that carries the content already, the new chunks are numbered after the old.
pub(super) fn add_content(
    tables: &mut [FlowTable],
    model: &Model,
    name: ContentName,
    (instance, plan, id): (&Instance, &Plan, ContentId),
) {
    let content = instance.content(id);
    for size in model.contents.generation_sizes(name) {
        let key = (name, size);
        let share = |chunks: f64| chunks * f64::from(size) / f64::from(content.chunks());
        // Rounded down, so that no store is given more than fits. `None` for a server.
        let cached = |router: RouterId| {
            let chunks = share(plan.placement().chunks(router, id)) as u16;
            (!content.servers().contains(&router)).then_some(chunks)
        };
        for router in instance.network().routers() {
            if let Some(chunks @ 1..) = cached(router) {
                tables[model.node(router)].entry(key).or_default().cached = chunks;
            }
        }

        let flows = plan.flows(id);
        let whole = |flow| whole_routes(model, flow, size, share, cached);
        let routes: Vec<_> = flows.iter().map(whole).collect();
        let (numbering, last_hops) = Numbering::new(&routes);
        let numbered = |chunk: &Chunk| {
            let entry = tables[chunk.from].get(&key);
            let old = entry.and_then(|entry| entry.supplied.get(&model.face(chunk.from, chunk.to)));
            let sequence = old.map_or(0, Vec::len) + usize::from(chunk.sequence);
            let sequence = u16::try_from(sequence).unwrap_or(u16::MAX);
            Input::Neighbour(model.face(chunk.to, chunk.from), sequence)
        };
        let numbered: Vec<Input> = numbering.chunks.iter().map(numbered).collect();
        let input = |chunk: Option<usize>| chunk.map_or(Input::Store, |chunk| numbered[chunk]);
        for chunk in &numbering.chunks {
            let entry = tables[chunk.from].entry(key).or_default();
            let supplied = entry.supplied.entry(model.face(chunk.from, chunk.to));
            let inputs = chunk.inputs.iter().copied().map(input).collect();
            supplied.or_default().push(inputs);
        }
        for (flow, last_hops) in flows.iter().zip(last_hops) {
            let entry = tables[model.node(flow.requester)].entry(key).or_default();
            entry.local = last_hops.into_iter().map(input).collect();
            entry.local.resize(size.into(), Input::Server);
        }
    }
}

/// One requester's routes for a generation, nearest first, each with a whole number of chunks.
/// What rounding takes from a cache is added to a route from a server, if the flow has one.
fn whole_routes(
    model: &Model,
    flow: &Flow,
    size: u16,
    share: impl Fn(f64) -> f64,
    cached: impl Fn(RouterId) -> Option<u16>,
) -> Vec<Route> {
    let mut paths: Vec<_> = flow.paths.iter().collect();
    paths.sort_by_key(|path| path.source());
    let (mut routes, mut drawn) = (Vec::new(), BTreeMap::new());
    let (mut sum, mut rounded, mut lacking, mut from_server) = (0.0, 0, size, None);
    for path in paths {
        sum += share(path.chunks);
        let before = std::mem::replace(&mut rounded, size.min(sum.round() as u16));
        let mut chunks = rounded - before;
        match cached(path.source()) {
            Some(held) => {
                let drawn = drawn.entry(path.source()).or_insert(0);
                chunks = chunks.min(held - *drawn);
                *drawn += chunks;
            }
            None => from_server = Some(routes.len()),
        }
        lacking -= chunks;
        let nodes = path.routers.iter().map(|&r| model.node(r)).collect();
        routes.push(Route { nodes, chunks });
    }
    if let Some(route) = from_server {
        routes[route].chunks += lacking;
    }
    routes.sort_by_key(|route| route.nodes.len());
    routes
}

/// Gives the cached chunks of each generation different Vandermonde rows, as far as the 256 go.
/// A router keeps those that it had `before`, so that it need not fetch them again.
pub(super) fn assign_rows(tables: &mut [FlowTable], before: &[FlowTable]) {
    let mut taken = BTreeSet::new();
    for (table, before) in tables.iter_mut().zip(before) {
        for (key, entry) in table {
            let old_rows = before.get(key).into_iter().flat_map(|entry| &entry.rows);
            entry.rows = old_rows.copied().take(entry.cached.into()).collect();
            taken.extend(entry.rows.iter().map(|&row| (*key, row)));
        }
    }
    for (key, entry) in tables.iter_mut().flatten() {
        let lacking = usize::from(entry.cached) - entry.rows.len();
        let free = (0..=u8::MAX).filter(|&row| taken.insert((*key, row)));
        entry.rows.extend(free.take(lacking));
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::FlowEntry;

    #[test]
    fn rows_are_never_shared_are_kept_across_plans_and_run_out_at_256() {
        let content = ContentName {
            title: 0,
            representation: 0,
        };
        let plan = |cached: [u16; 3], before: &[FlowTable]| {
            let mut tables = cached.map(|cached| {
                let mut entry = FlowEntry::default();
                entry.cached = cached;
                FlowTable::from([((content, 200), entry)])
            });
            assign_rows(&mut tables, before);
            tables
        };
        let rows =
            |tables: &[FlowTable; 3]| tables.clone().map(|t| t[&(content, 200)].rows.clone());
        let first = plan([2, 3, 0], &vec![FlowTable::new(); 3]);
        assert_eq!(rows(&first), [vec![0, 1], vec![2, 3, 4], vec![]]);
        let second = plan([3, 1, 2], &first);
        assert_eq!(rows(&second), [vec![0, 1, 3], vec![2], vec![4, 5]]);
        let third = rows(&plan([200, 100, 2], &second));
        assert_eq!(third.each_ref().map(Vec::len), [200, 54, 2]);
        assert_eq!(third.iter().flatten().collect::<BTreeSet<_>>().len(), 256);
    }
}
