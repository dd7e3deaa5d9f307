//! Word-level designs, as Verilog and Yosys's JSON give them: gates, with arithmetic cells between.

mod cell;
mod design;
mod elaborate;
mod sums;

pub(super) use self::cell::Kind;
pub(super) use self::design::{Design, resized};

/// The mend for all that a design may hold and the readers do not take.
pub(super) const USE_YOSYS: &str = "let Yosys flatten it, and give out.json: \
    yosys -p 'read_verilog in.v; prep -flatten -auto-top; memory; opt; write_json out.json'";
