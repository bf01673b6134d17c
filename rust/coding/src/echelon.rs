//! A subspace of coding vectors, in reduced row echelon form.
//!
//! Columns are reordered so that row `i` has its pivot at *position* `i`. The matrix is then an
//! identity followed by the free columns, and only the last lanes, which cover the free columns,
//! are stored. At full rank nothing is. A vector of the subspace has the weights of the rows as
//! its first `rank` positions.

use std::borrow::Cow;

use crate::field;
use crate::kernel::LANE;
use crate::matrix::{Matrix, Side};
use crate::row::Row;

pub(crate) struct Echelon {
    size: usize,
    matrix: Matrix,
    /// The positions that do not hold their own column, with the column that they hold. One
    /// random vector in 256 causes an exchange.
    moved: Vec<(u16, u16)>,
}

impl Echelon {
    pub fn new(size: usize) -> Self {
        Self {
            size,
            matrix: Matrix::default(),
            moved: Vec::new(),
        }
    }

    #[inline]
    pub fn size(&self) -> usize {
        self.size
    }

    #[inline]
    pub fn rank(&self) -> usize {
        self.matrix.rows()
    }

    #[inline]
    pub fn is_full(&self) -> bool {
        self.rank() == self.size
    }

    #[inline]
    pub fn prefetch(&self) {
        self.matrix.prefetch();
        crate::prefetch(&self.moved[..]);
    }

    /// Whether [`Self::combine`] changes nothing.
    #[inline]
    pub fn is_identity(&self) -> bool {
        self.is_full() && self.moved.is_empty()
    }

    /// Reorders a coding vector from columns to positions.
    #[inline(always)]
    pub fn by_position<'a>(&self, by_column: &'a Row) -> Cow<'a, Row> {
        let mut vector = Cow::Borrowed(by_column);
        for &(position, column) in &self.moved {
            vector.to_mut()[usize::from(position)] = by_column[usize::from(column)];
        }
        vector
    }

    pub fn position_of(&self, column: usize) -> usize {
        let entry = self
            .moved
            .iter()
            .find(|entry| usize::from(entry.1) == column);
        entry.map_or(column, |entry| entry.0.into())
    }

    fn column_at(&self, position: usize) -> usize {
        let entry = self
            .moved
            .iter()
            .find(|entry| usize::from(entry.0) == position);
        entry.map_or(position, |entry| entry.1.into())
    }

    /// Whether `vector` lies in the subspace, which is not full. The last lane nearly always tells.
    pub fn contains(&self, vector: &Row) -> bool {
        let (rank, width) = (self.rank(), self.matrix.width());
        if rank == 0 {
            return vector.iter().all(|&element| element == 0);
        }
        let mut last_lane = [0; LANE];
        self.matrix.combine(&vector[..rank], &mut last_lane);
        last_lane == vector.tail(LANE)
            && (width == LANE || self.reduce(vector, &mut vector.clone()).is_none())
    }

    /// What is left of `vector` outside the subspace, and its first non-zero position. Only the
    /// free positions of the remainder have a meaning.
    #[inline]
    pub fn reduce(&self, vector: &Row, remainder: &mut Row) -> Option<usize> {
        let rank = self.rank();
        self.matrix
            .combine(&vector[..rank], remainder.tail_mut(self.matrix.width()));
        let offset = remainder[rank..].iter().position(|&element| element != 0)?;
        Some(rank + offset)
    }

    /// Appends a remainder as the last row, and returns the factor that made its pivot 1.
    /// [`Self::clear_pivot_column`] must follow.
    #[inline]
    pub fn push(&mut self, remainder: &mut Row, pivot: usize) -> u8 {
        let rank = self.rank();
        if rank == 0 {
            self.fit_width();
        }
        if pivot != rank {
            remainder.swap(rank, pivot);
            self.exchange(rank, pivot);
        }
        let scale = field::inverse(remainder[rank]);
        self.matrix
            .push_scaled(remainder.tail(self.matrix.width()), scale);
        scale
    }

    /// Restores the reduced form after [`Self::push`], and reports the multiple of the new row
    /// that was added to each older one.
    #[inline]
    pub fn clear_pivot_column(&mut self, factors: &mut [u8]) {
        self.matrix.eliminate(self.stored(self.rank() - 1), factors);
        self.fit_width();
    }

    /// Adds the last row, times `factors[i]`, to each row `i` before it, and removes it.
    pub fn fold_last(&mut self, factors: &[u8]) {
        let (rank, width) = (self.rank(), self.matrix.width());
        if self.size - rank == width {
            self.matrix.set_width(width + LANE, Side::Left, rank);
            for position in rank.saturating_sub(LANE)..rank {
                let column = self.stored(position);
                self.matrix.row_mut(position)[column] = 1;
            }
        }
        self.matrix.spread_last(factors);
        self.matrix.pop();
    }

    /// The coding vector that gives the rows these weights. Weights beyond the rank are zero.
    #[inline(always)]
    pub fn combine(&self, weights: &Row) -> Row {
        let mut vector = weights.clone();
        let stored = vector.tail_mut(self.matrix.width());
        stored.fill(0);
        self.matrix.combine(&weights[..self.rank()], stored);
        if !self.moved.is_empty() {
            let by_position = vector.clone();
            for &(position, column) in &self.moved {
                vector[usize::from(column)] = by_position[usize::from(position)];
            }
        }
        vector
    }

    /// The matrix column that stores `position`.
    #[inline]
    fn stored(&self, position: usize) -> usize {
        position + self.matrix.width() - self.size
    }

    #[inline]
    fn fit_width(&mut self) {
        let width = (self.size - self.rank()).next_multiple_of(LANE);
        if width != self.matrix.width() {
            let rank_at_next_change = (self.size + LANE - width).min(self.size);
            self.matrix
                .set_width(width, Side::Left, rank_at_next_change);
        }
    }

    #[cold]
    fn exchange(&mut self, a: usize, b: usize) {
        self.matrix.swap_columns(self.stored(a), self.stored(b));
        let entries = [(a, self.column_at(b)), (b, self.column_at(a))];
        self.moved.retain(|entry| ![a, b].contains(&entry.0.into()));
        for (position, column) in entries {
            if position != column {
                self.moved.push((position as u16, column as u16));
            }
        }
    }
}
