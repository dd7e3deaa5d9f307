//! The kinds of window that a pass chooses from.

use crate::walk::{Cost, Style};

/// What a pass is for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Plan {
    /// The smallest windows only.
    Quick,
    /// Each shape of window, by how well it has paid.
    Adaptive,
    /// The same, but a window adds XORs only for a gain. Trees of ANDs are then not blurred.
    Frugal,
    /// Small windows, for the sake of their XORs.
    FewerXors,
    /// Small windows, for earlier outputs with no more ANDs. It needs a depth limit.
    Earlier,
}

impl Plan {
    pub(super) fn is_adaptive(self) -> bool {
        matches!(self, Self::Adaptive | Self::Frugal)
    }
}

/// Where a walk begins.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Start {
    AsItIs,
    /// With an output from the class tables.
    Rewritten,
    /// With outputs built anew by splitting their rows.
    Rebuilt,
}

/// The most leaves of a window with truth tables. A wider one has only flips.
pub(super) const MAX_TABLE_LEAVES: usize = 16;

/// The size of a window, and the walk in it.
#[derive(Clone, Copy, Debug)]
pub(super) struct Shape {
    pub(super) leaves: usize,
    pub(super) ands: usize,
    /// The terms of the neighbourhood that the window is chosen from.
    pub(super) terms: usize,
    pub(super) start: Start,
    pub(super) flips_per_and: usize,
    pub(super) moves_per_and: usize,
    /// A factor on the usual temperature.
    pub(super) heat: f32,
    /// Whether the walk ends with moves for earlier outputs.
    pub(super) hastens: bool,
}

impl Shape {
    const fn new(leaves: usize, ands: usize, terms: usize, moves_per_and: usize) -> Self {
        Self {
            leaves,
            ands,
            terms,
            start: Start::AsItIs,
            flips_per_and: 0,
            moves_per_and,
            heat: 1.0,
            hastens: false,
        }
    }

    const fn from(self, start: Start) -> Self {
        Self { start, ..self }
    }

    const fn with_flips(self, flips_per_and: usize) -> Self {
        Self {
            flips_per_and,
            ..self
        }
    }

    const fn heated(self, heat: f32) -> Self {
        Self { heat, ..self }
    }

    /// Such a window leaves long sums behind, so it comes late in a run.
    pub(super) fn is_large(&self) -> bool {
        self.ands >= 64
    }

    pub(super) fn style(&self) -> Style {
        Style {
            temperature: STYLE.temperature * self.heat,
            ..STYLE
        }
    }
}

const STYLE: Style = Style {
    cost: Cost::Length,
    temperature: 0.5,
    selectors: 8,
    keep_factor_percent: 10,
    regroup_percent: 75,
    climb_percent: 10,
    climbs_per_gate: false,
    max_excess: 1,
    hastens: false,
};

pub(super) const SHAPES: [Shape; 14] = [
    Shape::new(4, 12, 24, 2),
    Shape::new(6, 16, 48, 3),
    Shape::new(6, 16, 48, 3).from(Start::Rewritten),
    Shape::new(6, 20, 64, 24),
    Shape::new(8, 32, 96, 6),
    Shape::new(8, 24, 96, 6).from(Start::Rebuilt),
    Shape::new(8, 32, 96, 48).with_flips(50).heated(1.5),
    Shape::new(10, 36, 128, 8).from(Start::Rebuilt),
    Shape::new(11, 44, 160, 8),
    Shape::new(11, 44, 160, 48).heated(1.5),
    Shape::new(15, 44, 190, 16),
    Shape::new(48, 63, 190, 0).with_flips(200),
    Shape::new(12, 480, 512, 4),
    Shape::new(10, 480, 512, 4).from(Start::Rebuilt),
];

/// The shapes of [`Plan::Earlier`], by their places.
pub(super) const EARLIER_SHAPES: [usize; 3] = [1, 4, 8];
