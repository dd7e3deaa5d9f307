//! Single steps towards less AND depth, and how far they can go.

mod degree;
mod free;
mod prefixes;
mod steps;

#[cfg(test)]
pub(crate) use degree::degree_by_diagram;
pub(crate) use degree::least_depth;
pub(crate) use free::at_no_cost;
pub(crate) use prefixes::with_prefix_networks;
pub(crate) use steps::taken;
