//! How to mix payloads, as they were received, into the rows of the echelon form.
//!
//! Elimination is applied to this small matrix and never to the payloads themselves.

use crate::kernel::LANE;
use crate::matrix::{Matrix, Side};
use crate::row::Row;

/// The weights of the first payloads held. The rest of the row is padding.
pub(super) struct Weights {
    row: Row,
    len: usize,
}

impl From<Row> for Weights {
    #[inline(always)]
    fn from(row: Row) -> Self {
        Self {
            len: row.len(),
            row,
        }
    }
}

impl std::ops::Deref for Weights {
    type Target = [u8];

    #[inline]
    fn deref(&self) -> &[u8] {
        &self.row[..self.len]
    }
}

/// Row `i` weighs the payloads held to give the payload of the echelon form's row `i`.
#[derive(Default)]
pub(super) struct Transform {
    matrix: Matrix,
    columns: usize,
}

impl Transform {
    pub fn rows(&self) -> usize {
        self.matrix.rows()
    }

    pub fn row(&self, index: usize) -> &[u8] {
        &self.matrix.row(index)[..self.columns]
    }

    /// Appends a column for a new payload, and the row `scale` × (it + the rows times `weights`).
    pub fn push(&mut self, weights: &[u8], scale: u8, generation_size: usize) {
        if self.columns == self.matrix.width() {
            let width = self.columns + LANE;
            self.matrix
                .set_width(width, Side::Right, width.min(generation_size));
        }
        let mut row = Row::zeros(self.matrix.width());
        row[self.columns] = 1;
        self.matrix.combine(weights, &mut row);
        self.matrix.push_scaled(&row, scale);
        self.columns += 1;
    }

    /// Adds the last row, times `factors[i]`, to each row `i` before it.
    pub fn spread_last(&mut self, factors: &[u8]) {
        self.matrix.spread_last(factors);
    }

    pub fn pop(&mut self) {
        self.matrix.pop();
    }

    /// Turns weights of the rows into weights of the payloads.
    #[inline(always)]
    pub fn combine(&self, weights: &[u8]) -> Weights {
        let mut combined = Weights {
            row: Row::zeros(self.matrix.width()),
            len: self.columns,
        };
        self.matrix.combine(weights, &mut combined.row);
        combined
    }
}
