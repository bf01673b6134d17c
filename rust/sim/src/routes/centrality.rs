//! Which nodes lie on many shortest paths.

/// Betweenness by hops (Brandes, 2001), scaled so that the most central node has 1.
pub fn betweenness(neighbours: &[Vec<usize>]) -> Vec<f64> {
    let count = neighbours.len();
    let mut centrality = vec![0.0; count];
    for start in 0..count {
        let (mut depth, mut paths) = (vec![usize::MAX; count], vec![0.0; count]);
        (depth[start], paths[start]) = (0, 1.0);
        let mut order = vec![start];
        let mut visited = 0;
        while let Some(&node) = order.get(visited) {
            visited += 1;
            for &next in &neighbours[node] {
                if depth[next] == usize::MAX {
                    depth[next] = depth[node] + 1;
                    order.push(next);
                }
                if depth[next] == depth[node] + 1 {
                    paths[next] += paths[node];
                }
            }
        }
        let mut dependency = vec![0.0; count];
        for &node in order[1..].iter().rev() {
            for before in neighbours[node]
                .iter()
                .copied()
                .filter(|&before| depth[before] + 1 == depth[node])
            {
                dependency[before] += paths[before] / paths[node] * (1.0 + dependency[node]);
            }
            centrality[node] += dependency[node];
        }
    }
    let most = centrality.iter().copied().fold(f64::MIN_POSITIVE, f64::max);
    centrality.into_iter().map(|value| value / most).collect()
}
