//! Takes out of a failing case whatever proptest's shrinking has left in.
//!
//! That goes over the pieces once, and dropping a node there rewires the nodes after it. Here each
//! piece is dropped with nothing else changed, until none can go.

use crate::case::{Case, is_client, is_router, is_source};

pub fn reduce(mut case: Case, still_fails: impl Fn(&Case) -> bool) -> Case {
    while let Some(smaller) = with_one_piece_less(&case).into_iter().find(&still_fails) {
        case = smaller;
    }
    case
}

fn with_one_piece_less(case: &Case) -> Vec<Case> {
    let mut cases = [
        without_each(case, |case| &mut case.stores),
        without_each(case, |case| &mut case.failures),
        without_each(case, |case| &mut case.media),
        without_each(case, |case| &mut case.requests),
        without_each(case, |case| &mut case.links),
        with_each_router_merged(case),
    ]
    .concat();
    // netcod would fill these gaps with defaults of its own, which the rules do not know.
    cases.retain(|smaller| {
        smaller.requests.is_empty() == case.requests.is_empty()
            && !smaller.nodes(is_source).is_empty()
            && !smaller.nodes(is_client).is_empty()
            && smaller
                .requests
                .iter()
                .all(|it| smaller.nodes(is_client).contains(&&*it.client))
    });
    cases
}

/// Shortens paths: a link goes, and the router at its one end becomes the node at its other.
fn with_each_router_merged(case: &Case) -> Vec<Case> {
    let merge = |[router, peer]: [&String; 2]| {
        let mut smaller = case.clone();
        let ends = smaller.links.iter_mut().flat_map(|link| &mut link.ends);
        ends.filter(|end| *end == router)
            .for_each(|end| end.clone_from(peer));
        smaller.links.retain(|link| link.ends[0] != link.ends[1]);
        smaller
    };
    let pairs = case
        .links
        .iter()
        .map(|link| &link.ends)
        .flat_map(|[a, b]| [[a, b], [b, a]]);
    pairs
        .filter(|[router, peer]| is_router(router) && !is_client(peer))
        .map(merge)
        .collect()
}

fn without_each<T>(case: &Case, list: fn(&mut Case) -> &mut Vec<T>) -> Vec<Case> {
    let without = |place| {
        let mut smaller = case.clone();
        list(&mut smaller).remove(place);
        smaller
    };
    (0..list(&mut case.clone()).len()).map(without).collect()
}
