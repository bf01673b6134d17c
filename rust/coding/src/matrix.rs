//! A small dense matrix whose rows are whole kernel lanes.

use crate::kernel;

/// The rows by which memory grows. Most generations in a store stay far below full rank.
fn growth(rows: usize) -> usize {
    4 + rows / 8
}

#[derive(Default)]
pub(crate) struct Matrix {
    elements: Vec<u8>,
    rows: usize,
    width: usize,
}

/// The side of a matrix on which columns come and go.
#[derive(Clone, Copy)]
pub(crate) enum Side {
    Left,
    Right,
}

impl Matrix {
    #[inline]
    pub fn rows(&self) -> usize {
        self.rows
    }

    #[inline]
    pub fn width(&self) -> usize {
        self.width
    }

    #[inline]
    pub fn row(&self, index: usize) -> &[u8] {
        &self.elements[index * self.width..][..self.width]
    }

    #[inline]
    pub fn row_mut(&mut self, index: usize) -> &mut [u8] {
        &mut self.elements[index * self.width..][..self.width]
    }

    #[inline]
    pub fn prefetch(&self) {
        kernel::prefetch(&self.elements[..]);
    }

    /// Appends `factor` times `row`.
    #[inline]
    pub fn push_scaled(&mut self, row: &[u8], factor: u8) {
        let start = self.elements.len();
        if start == self.elements.capacity() {
            self.elements.reserve_exact(growth(self.rows) * self.width);
        }
        self.elements.resize(start + self.width, 0);
        kernel::spread(&mut self.elements[start..], &[factor], row);
        self.rows += 1;
    }

    pub fn pop(&mut self) {
        self.rows -= 1;
        self.elements.truncate(self.rows * self.width);
        if self.elements.capacity() > (self.rows + 2 * growth(self.rows)) * self.width {
            self.elements = self.elements.to_vec();
        }
    }

    /// Adds the first rows, each times its weight, to `sum`. A shorter sum takes the last columns.
    #[inline]
    pub fn combine(&self, weights: &[u8], sum: &mut [u8]) {
        if !sum.is_empty() {
            kernel::combine(
                &self.elements[..weights.len() * self.width],
                self.width,
                weights,
                sum,
            );
        }
    }

    /// Adds the last row, times `factors[i]`, to each row `i` before it.
    #[inline]
    pub fn spread_last(&mut self, factors: &[u8]) {
        let (rows, last) = self.elements.split_at_mut((self.rows - 1) * self.width);
        kernel::spread(rows, factors, last);
    }

    /// As [`Self::spread_last`], with each row's element in `column` as its factor.
    #[inline]
    pub fn eliminate(&mut self, column: usize, factors: &mut [u8]) {
        let (rows, last) = self.elements.split_at_mut((self.rows - 1) * self.width);
        kernel::eliminate(rows, column, factors, last);
    }

    pub fn swap_columns(&mut self, a: usize, b: usize) {
        for row in self.elements.chunks_exact_mut(self.width) {
            row.swap(a, b);
        }
    }

    /// Drops columns or adds zero ones on `side`, and leaves room for up to `capacity` rows.
    pub fn set_width(&mut self, width: usize, side: Side, capacity: usize) {
        let kept = width.min(self.width);
        let (from, to) = match side {
            Side::Left => (self.width - kept, width - kept),
            Side::Right => (0, 0),
        };
        let mut elements =
            Vec::with_capacity(capacity.clamp(self.rows, self.rows + growth(self.rows)) * width);
        elements.resize(self.rows * width, 0);
        if kept > 0 {
            let old_rows = self.elements.chunks_exact(self.width);
            for (new, old) in elements.chunks_exact_mut(width).zip(old_rows) {
                new[to..][..kept].copy_from_slice(&old[from..][..kept]);
            }
        }
        (self.elements, self.width) = (elements, width);
    }
}
