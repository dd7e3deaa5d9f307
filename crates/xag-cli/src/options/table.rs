//! How a function is read, and which of its rows matter.

use clap::Args;
use xag_core::Function;
use xag_io::{FunctionParser, parse_care};

use super::in_range;
use crate::front::exit::{Failure, Result};
use crate::front::given::restricted;

#[derive(Args, Clone)]
pub(crate) struct TableOptions {
    /// The functions are lookup tables, such as 12,5,6,11,... or C56B90AD3EF84712
    #[arg(long)]
    sbox: bool,

    /// A lookup table may have fewer than 2^n entries; the rows after its last one are free
    #[arg(long, requires = "sbox")]
    incomplete: bool,

    /// The number of outputs, where the entries of a table do not show it
    #[arg(long, value_name = "M", value_parser = in_range(1..=64))]
    outputs: Option<usize>,

    /// A truth table of the rows that matter
    #[arg(long, value_name = "TABLE")]
    care: Option<String>,
}

impl TableOptions {
    pub(crate) fn parser(&self) -> FunctionParser {
        FunctionParser::new()
            .with_sbox(self.sbox)
            .with_incomplete(self.incomplete)
            .with_outputs(self.outputs)
    }

    /// The function with its care set, and notes on how that was read.
    pub(crate) fn function(&self, given: &Function) -> Result<(Function, Vec<String>)> {
        let Some(text) = &self.care else {
            return Ok((given.clone(), Vec::new()));
        };
        let (care, notes) = parse_care(text, given.inputs())
            .map_err(|error| Failure::bad_input("--care", error))?;
        Ok((restricted(given.clone(), care)?, notes))
    }

    pub(crate) fn has_care(&self) -> bool {
        self.care.is_some()
    }
}
