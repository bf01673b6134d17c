//! Picks nodes by name, pattern, degree or tier.

use std::collections::HashMap;

use netcod_input::{Error, Result, Topology, units};
use wildmatch::WildMatch;

use super::Graph;
use super::Role;

pub(super) struct Selector<'a> {
    pub topology: &'a Topology,
    pub graph: &'a Graph,
    /// The nodes that may be picked, and what to call them in an error.
    pub among: Vec<usize>,
    pub called: &'static str,
    /// Known once sources and clients are chosen.
    pub roles: Option<&'a [Role]>,
}

impl<'a> Selector<'a> {
    /// For any node, before roles are known.
    pub fn of_all(topology: &'a Topology, graph: &'a Graph) -> Self {
        let among = (0..topology.nodes.len()).collect();
        Self {
            topology,
            graph,
            among,
            called: "node",
            roles: None,
        }
    }

    /// The nodes that any of `rules` picks, in order. A rule that picks none is an error.
    pub fn select(&self, rules: &[String]) -> Result<Vec<usize>> {
        let mut picked = Vec::new();
        let name = |node: usize| self.topology.nodes[node].name.as_str();
        let named: HashMap<&str, usize> =
            self.among.iter().map(|&node| (name(node), node)).collect();
        for rule in rules {
            let found = match named.get(rule.trim()) {
                Some(&node) => vec![node],
                None => self.matching(rule.trim())?,
            };
            if found.is_empty() {
                let names = self.among.iter().map(|&node| name(node));
                let message = format!("no {} matches \"{rule}\"", self.called);
                return Err(Error::new(message).suggest(rule, names));
            }
            picked.extend(found);
        }
        picked.sort_unstable();
        picked.dedup();
        Ok(picked)
    }

    pub fn by_name(&self, test: impl Fn(&str) -> bool) -> Vec<usize> {
        self.filter(|node| test(&self.topology.nodes[node].name))
    }

    /// The nodes of a tier, a degree, a neighbour or a pattern.
    pub fn matching(&self, rule: &str) -> Result<Vec<usize>> {
        let keyword = rule.to_lowercase().replace(' ', "");
        let tier = [Role::Edge, Role::Core]
            .into_iter()
            .find(|role| role.name() == keyword);
        if let Some((tier, roles)) = tier.zip(self.roles) {
            Ok(self.filter(|node| roles[node] == tier))
        } else if let Some(test) = keyword
            .strip_prefix("degree")
            .filter(|t| t.starts_with(['<', '=', '>']))
        {
            self.by_degree(test)
        } else if let Some((_, pattern)) = rule
            .split_once('=')
            .filter(|_| keyword.starts_with("beside="))
        {
            let pattern = WildMatch::new(pattern.trim());
            let is_named = |node: usize| pattern.matches(&self.topology.nodes[node].name);
            Ok(self.filter(|node| self.graph.neighbours(node).any(is_named)))
        } else {
            let pattern = WildMatch::new(rule);
            Ok(self.by_name(|name| pattern.matches(name)))
        }
    }

    fn by_degree(&self, test: &str) -> Result<Vec<usize>> {
        let bound = test.trim_start_matches(['<', '=', '>']);
        let linked = self
            .among
            .iter()
            .map(|&node| self.graph.degree(node))
            .filter(|&degree| degree > 0);
        let value = match bound {
            "min" => linked.min().unwrap_or(1),
            "max" => linked.max().unwrap_or(1),
            number => units::parse_count(number)? as usize,
        };
        let degrees = match &test[..test.len() - bound.len()] {
            "=" | "==" => value..value.saturating_add(1),
            "<" => 1..value,
            "<=" => 1..value.saturating_add(1),
            ">" => value.saturating_add(1)..usize::MAX,
            ">=" => value..usize::MAX,
            other => {
                let error = Error::new(format!("unknown comparison \"{other}\""));
                return Err(error.help("use =, <, <=, > or >="));
            }
        };
        Ok(self.filter(|node| degrees.contains(&self.graph.degree(node))))
    }

    fn filter(&self, test: impl Fn(usize) -> bool) -> Vec<usize> {
        self.among
            .iter()
            .copied()
            .filter(|&node| test(node))
            .collect()
    }
}
