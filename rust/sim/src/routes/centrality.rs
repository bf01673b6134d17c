//! Which nodes lie on many shortest paths.

use super::Graph;

impl Graph {
    /// Each node's betweenness by hops (Brandes, 2001), scaled so that the most central node has 1.
    pub fn centrality(&self) -> Vec<f64> {
        let neighbours = (0..self.ports.len()).map(|node| self.neighbours(node).collect());
        betweenness(&Vec::from_iter(neighbours))
    }
}

fn betweenness(neighbours: &[Vec<usize>]) -> Vec<f64> {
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn centrality_of_a_path_is_the_pairs_that_each_node_separates() {
        let graph = Graph::of_channels(5, (0..4).map(|node| vec![node, node + 1]));
        assert_eq!(graph.centrality(), [0.0, 0.75, 1.0, 0.75, 0.0]);
    }
}
