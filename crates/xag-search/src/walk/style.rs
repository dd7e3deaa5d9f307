//! The manners in which a walk goes.

/// What a walk keeps low among circuits with equally many ANDs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Cost {
    /// The length of the sums besides the wires, for a window that has to go back with few XORs.
    Length,
    /// The wires between gates. Left alone, every gate comes to read all earlier ones, and then
    /// none can change.
    Wires,
}

/// A mix of moves, and how readily they are taken.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Style {
    pub(crate) cost: Cost,
    /// What a move may add to the cost, on average.
    pub(crate) temperature: f32,
    /// The selectors that are tried for each new AND.
    pub(crate) selectors: usize,
    /// The chance that a selector is a factor of the old gate.
    pub(crate) keep_factor_percent: usize,
    /// The chance that the gates which only the old one reads are rebuilt with it.
    pub(crate) regroup_percent: usize,
    /// The chance that a move may add an AND, and whether that is divided by the number of gates.
    pub(crate) climb_percent: usize,
    pub(crate) climbs_per_gate: bool,
    /// The most ANDs above the best circuit.
    pub(crate) max_excess: usize,
    /// Whether the walk also strives for early outputs, where it has a timing.
    pub(crate) hastens: bool,
}
