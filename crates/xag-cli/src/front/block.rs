//! An arithmetic block, polished and with named ports.

use std::time::Duration;

use xag_blocks::{Block, Operation};
use xag_core::{BitVector, Stop, Xag};
use xag_io::Netlist;
use xag_opt::Optimizer;

use super::exit::{Exit, Failure, Result};

/// The optimizer needs some 200 bytes a gate, and seconds for each million just to start and stop.
const MAX_POLISHED_GATES: usize = 2_000_000;
const MIN_TIME_TO_LOWER: Duration = Duration::from_secs(10);

pub struct Order {
    pub operation: Operation,
    pub bits: usize,
    pub signed: bool,
    pub modulus: Option<BitVector>,
    pub max_and_depth: Option<usize>,
    pub timeout: Option<Duration>,
}

pub struct Built {
    pub netlist: Netlist,
    /// A bound from the degree, or 0.
    pub least_and_depth: usize,
    pub note: Option<&'static str>,
}

impl Order {
    pub fn build(&self, optimizer: Optimizer, interrupted: &Stop) -> Result<Built> {
        let after =
            |limit: Option<Duration>| limit.into_iter().fold(interrupted.clone(), Stop::or_after);
        let stop = after(self.timeout);
        // However short the timeout, a block gets some time to reach its depth.
        let to_lower = after(self.timeout.map(|limit| limit.max(MIN_TIME_TO_LOWER)));
        let block = Block::new(self.operation, self.bits).with_signed(self.signed);
        let block = self
            .modulus
            .iter()
            .cloned()
            .fold(block, Block::with_modulus);
        let built = match self.max_and_depth {
            Some(limit) => block.build_within(limit, &to_lower),
            None => block.build(),
        };
        let built = built.map_err(|error| Failure::new(Exit::BadInput, error))?;
        let (circuit, least_and_depth, note) = if stop.is_due() {
            (built, 0, None)
        } else if built.gates().len() > MAX_POLISHED_GATES {
            let note = "a block this large is written as built; `xag optimize` may shrink it";
            (built, 0, Some(note))
        } else {
            let optimizer =
                (self.max_and_depth.into_iter()).fold(optimizer, Optimizer::with_max_and_depth);
            let result = optimizer.with_stop(stop).run(&built);
            let result = result.map_err(|error| Failure::new(Exit::Failed, error))?;
            (result.circuit, result.least_and_depth, None)
        };
        Ok(Built {
            netlist: self.named(circuit, &block)?,
            least_and_depth,
            note,
        })
    }

    /// The ports come from a Verilog header, so that they are vectors in every format that has any.
    fn named(&self, circuit: Xag, block: &Block) -> Result<Netlist> {
        let (bits, operation) = (self.bits, self.operation);
        let outputs = match operation {
            Operation::Divide => vec![("q", bits), ("r", bits)],
            _ => vec![("y", circuit.outputs().len())],
        };
        let port = |direction: &str, (name, width): (&str, usize)| match width {
            1 if name == "s" => format!("{direction} {name}"),
            _ => format!("{direction} [{}:0] {name}", width - 1),
        };
        let inputs = ["a", "b", "s"].into_iter().zip(block.operand_widths());
        let mut ports: Vec<String> = inputs.map(|input| port("input", input)).collect();
        ports.extend(outputs.iter().map(|&output| port("output", output)));
        let body: String = outputs
            .iter()
            .map(|(name, _)| format!("assign {name} = 0; "))
            .collect();
        let (name, sign) = (
            operation.name().replace('-', "_"),
            if self.signed { "_signed" } else { "" },
        );
        let header = format!(
            "module {name}{bits}{sign}({}); {body}endmodule",
            ports.join(", ")
        );
        Netlist::parse(header.as_bytes())
            .and_then(|ports| ports.with_xag(circuit))
            .map_err(|error| Failure::new(Exit::Failed, error))
    }
}
