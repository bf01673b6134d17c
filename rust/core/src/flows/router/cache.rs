//! The chunks that the controller has placed at a router. They are fetched from a server when they
//! are first asked for (steps 5 to 8 of the paper's Figure 2).

use crate::Generation;
use crate::coding::Packet;
use crate::strategy::NodeAccess;

use super::{Fetch, FlowRouter, Label, content_of};

/// One generation's chunks.
pub(super) struct Placed {
    generation: Generation,
    /// Those with Vandermonde rows, as they arrived, so that a smaller plan keeps the right ones.
    rows: Vec<(u8, Packet)>,
    /// Those that have been asked for.
    coming: Vec<Label>,
    /// Orders that wait for all of those.
    waiting: Vec<u64>,
}

impl Placed {
    fn has_row(&self, row: u8) -> bool {
        self.rows.iter().any(|&(held, _)| held == row)
            || self.coming.contains(&Label::Fill(Some(row)))
    }
}

impl FlowRouter {
    /// Whether the store holds all the chunks that are planned for it, and that is not none.
    pub(super) fn is_filled(&self, node: &NodeAccess, generation: Generation) -> bool {
        let rank = node.store().rank(generation.id);
        rank > 0 && self.entry(generation).is_none_or(|e| rank >= e.cached)
    }

    /// Gives an order a chunk from the store, which is first filled if it has to be.
    pub(super) fn draw(&mut self, node: &mut NodeAccess, number: u64) {
        let Some(order) = self.orders.get(&number) else {
            return;
        };
        let generation = order.interest.generation;
        if self.is_filled(node, generation)
            && let Some(packet) = node.recode(generation)
        {
            return self.supply(node, number, packet, 0);
        }
        let rank = usize::from(node.store().rank(generation.id));
        let placed = self.placed.get(&generation.id);
        let coming = placed.map_or(0, |placed| placed.coming.len());
        let lacking = self.entry(generation);
        if let Some(entry) = lacking.filter(|entry| rank + coming < entry.cached.into()) {
            let mut rows = entry.rows.iter().copied();
            let row = rows.find(|&row| placed.is_none_or(|placed| !placed.has_row(row)));
            self.ask_server(node, number, Label::Fill(row), true);
        } else if let Some(placed) = self.placed.get_mut(&generation.id).filter(|_| coming > 0) {
            placed.waiting.push(number);
        } else {
            self.ask_server(node, number, Label::Repair, false);
        }
    }

    pub(super) fn begin_fill(&mut self, generation: Generation, label: Label) {
        let placed = self.placed.entry(generation.id).or_insert(Placed {
            generation,
            rows: Vec::new(),
            coming: Vec::new(),
            waiting: Vec::new(),
        });
        placed.coming.push(label);
    }

    /// Caches a chunk if the plan still wants it, and gives a combination in which it takes part.
    pub(super) fn fill(
        &mut self,
        node: &mut NodeAccess,
        fetch: &Fetch,
        packet: &Packet,
    ) -> Option<Packet> {
        let generation = fetch.generation;
        let entry = self.table.get(&(content_of(generation), generation.size))?;
        let placed = self.placed.get_mut(&generation.id)?;
        let rank = usize::from(node.store().rank(generation.id));
        let random = rank.saturating_sub(placed.rows.len());
        let is_wanted = match fetch.label {
            Label::Fill(Some(row)) => entry.rows.contains(&row),
            _ => random + entry.rows.len() < entry.cached.into(),
        };
        let recoded = is_wanted.then(|| node.place(generation, packet))??;
        if let Label::Fill(Some(row)) = fetch.label {
            placed.rows.push((row, packet.clone()));
        }
        Some(recoded)
    }

    /// Notes that a fetch was answered or has expired. After the last, those who waited draw again.
    pub(super) fn end_fill(&mut self, node: &mut NodeAccess, fetch: &Fetch) {
        let placed = self.placed.get_mut(&fetch.generation.id);
        let Some(placed) = placed.filter(|_| fetch.fills_store) else {
            return;
        };
        if let Some(place) = placed.coming.iter().position(|&label| label == fetch.label) {
            placed.coming.swap_remove(place);
        }
        if placed.coming.is_empty() {
            for order in std::mem::take(&mut placed.waiting) {
                self.draw(node, order);
            }
        }
    }

    /// Evicts what the table does not place here.
    pub(super) fn evict_unplanned(&mut self, node: &mut NodeAccess) {
        let table = &self.table;
        self.placed.retain(|&id, placed| {
            let generation = placed.generation;
            let entry = table.get(&(content_of(generation), generation.size));
            let (cached, rows) = entry.map_or((0, &[][..]), |entry| (entry.cached, &entry.rows));
            let (rank, had_rows) = (usize::from(node.store().rank(id)), placed.rows.len());
            placed.rows.retain(|(row, _)| rows.contains(row));
            if had_rows == 0 {
                node.shrink(id, cached.saturating_sub(rows.len() as u16));
            } else if placed.rows.len() < had_rows || rank + rows.len() > had_rows + cached as usize
            {
                // Eviction leaves a random subspace, which nothing guarantees to be independent.
                node.shrink(id, 0);
                for (_, packet) in &placed.rows {
                    node.place(generation, packet);
                }
            }
            node.store().rank(id) > 0 || !placed.coming.is_empty()
        });
    }
}
