//! Search in circuits of any size: a few ANDs are cut out, walked on, and put back.

mod neighbourhood;
mod pass;
mod regions;
mod select;
mod shapes;
mod site;
mod worker;

pub use pass::Passes;
pub use shapes::Plan;
