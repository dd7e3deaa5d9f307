//! Search in circuits of any size: a few ANDs are cut out, walked on, and put back.

mod deadlines;
mod neighbourhood;
mod pass;
mod select;
mod shapes;
mod site;
mod sum_builder;
mod worker;

pub use pass::Passes;
pub use shapes::Plan;
