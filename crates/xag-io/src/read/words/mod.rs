//! Word-level designs, as Verilog and Yosys's JSON give them: gates, with arithmetic cells between.

mod advice;
mod cell;
mod design;
mod elaborate;
pub(super) mod keep;
mod parts;
mod power;
mod ranges;
mod rewrite;
mod selection;
mod shift;
mod sums;

pub(super) use self::advice::{USE_LIBERTY, USE_YOSYS, YosysLine};
pub(super) use self::cell::Kind;
pub(super) use self::design::{Design, resized};
pub(super) use self::selection::Selection;
