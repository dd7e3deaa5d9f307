//! An arithmetic block, polished and with named ports.

use std::time::Duration;

use xag_blocks::internal::{estimated_gates, is_irreducible, small_inverse, with_small_inverse};
use xag_blocks::{Block, Operation};
use xag_core::{BitVector, Function, Stop, Xag};
use xag_io::{Format, Netlist};
use xag_opt::Optimizer;
use xag_synth::Synthesizer;
use xag_synth::xors::Effort;

use super::exit::{Exit, Failure, Result};

/// The optimizer needs some 200 bytes a gate, and seconds for each million just to start and stop.
const MAX_POLISHED_GATES: usize = 2_000_000;
const MIN_TIME_TO_LOWER: Duration = Duration::from_secs(10);
/// In a field up to this width, the inverse is made from its table.
const MAX_TABULATED_BITS: usize = 8;

pub struct Order {
    pub operation: Operation,
    pub bits: usize,
    pub signed: bool,
    pub modulus: Option<BitVector>,
    pub count: Option<usize>,
    pub max_and_depth: Option<usize>,
    pub timeout: Option<Duration>,
    /// In which the block is to be written, if that is known.
    pub format: Option<Format>,
}

pub struct Built {
    pub netlist: Netlist,
    /// A bound from the degree, or 0.
    pub least_and_depth: usize,
    pub notes: Vec<&'static str>,
}

/// The small inverse at the heart of a block, if its table shows a circuit with fewer ANDs.
fn cheaper_inverse(block: &Block, stop: &Stop) -> Option<Xag> {
    let plain = small_inverse(block, MAX_TABULATED_BITS)?.build().ok()?;
    let function = Function::new(plain.truth_tables().ok()?).ok()?;
    let synthesizer = Synthesizer::new().with_xor_effort(Effort::None);
    let found = synthesizer.with_stop(stop.clone()).structure(&function)?;
    (found.circuit).filter(|circuit| circuit.ands() < plain.ands() && circuit.computes(&function))
}

impl Order {
    /// `accept` may refuse the block before any time goes into polishing it.
    pub fn build(
        &self,
        optimizer: Optimizer,
        interrupted: &Stop,
        accept: impl FnOnce(&Xag) -> Result<()>,
    ) -> Result<Built> {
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
        let block = self.count.into_iter().fold(block, Block::with_count);
        if let Some(gates) = estimated_gates(&block) {
            self.require_memory(gates)?;
        }
        let inverse = cheaper_inverse(&block, interrupted);
        let block = inverse.into_iter().fold(block, with_small_inverse);
        let built = match self.max_and_depth {
            Some(limit) => block.build_within(limit, &to_lower),
            None => block.build(),
        };
        let built = built.map_err(|error| Failure::new(Exit::BadInput, error))?;
        accept(&built)?;
        let mut notes = Vec::new();
        if self.operation == Operation::FieldMultiply
            && self
                .modulus
                .as_ref()
                .is_some_and(|modulus| !is_irreducible(modulus))
        {
            notes.push("the modulus is reducible, so this is no field, but the product in the ring of polynomials modulo it");
        }
        let (circuit, least_and_depth) = if stop.is_due() {
            (built, 0)
        } else if built.gates().len() > MAX_POLISHED_GATES {
            notes.push("a block this large is written as built; `xag optimize` may shrink it");
            (built, 0)
        } else {
            let optimizer =
                (self.max_and_depth.into_iter()).fold(optimizer, Optimizer::with_max_and_depth);
            let result = optimizer.with_stop(stop).run(&built);
            let result = result.map_err(|error| Failure::new(Exit::Failed, error))?;
            (result.circuit, result.least_and_depth)
        };
        Ok(Built {
            netlist: self.named(circuit, &block)?,
            least_and_depth,
            notes,
        })
    }

    /// Asks for the memory in advance, since an allocation that fails later aborts the process.
    fn require_memory(&self, gates: usize) -> Result<()> {
        use Format::*;
        // The other writers lay out all gates anew before they write the first.
        let is_streamed =
            (self.format).is_none_or(|format| matches!(format, Text | Verilog | Blif | Eqn | Dot));
        // The builder's lists grow by doubling.
        let to_build = 32 * (gates as u64).next_power_of_two();
        let bytes = to_build + gates as u64 * if is_streamed { 4 } else { 88 };
        let mut room = Vec::<u8>::new();
        if usize::try_from(bytes).is_ok_and(|bytes| room.try_reserve_exact(bytes).is_ok()) {
            // An allocation that nothing uses may be optimised away.
            std::hint::black_box(&mut room);
            return Ok(());
        }
        Err(Failure::new(
            Exit::BadInput,
            format!(
                "this block has about {:.1} million gates and needs about {:.1} GB of memory, which is not to be had; allow more, or take fewer bits{}",
                gates as f64 / 1e6,
                bytes as f64 / 1e9,
                if is_streamed {
                    ""
                } else {
                    ", or write Verilog or BLIF, which need less"
                },
            ),
        ))
    }

    /// The ports come from a Verilog header, so that they are vectors in every format that has any.
    fn named(&self, circuit: Xag, block: &Block) -> Result<Netlist> {
        let (bits, operation) = (self.bits, self.operation);
        let named = |names: &[&str], widths: Vec<usize>| {
            let names = names.iter().map(|name| name.to_string());
            Vec::from_iter(names.zip(widths))
        };
        let numbered =
            |name| (0..self.count.unwrap_or(0)).map(move |i| (format!("{name}{i}"), bits));
        let operands = named(&["a", "b", "s"], block.operand_widths());
        let (inputs, outputs) = match operation {
            Operation::Sort => (numbered("a").collect(), numbered("y").collect()),
            Operation::Divide => (operands, named(&["q", "r"], vec![bits; 2])),
            _ => (operands, named(&["y"], vec![circuit.outputs().len()])),
        };
        let port = |direction: &str, (name, width): &(String, usize)| match width {
            1 if name == "s" => format!("{direction} {name}"),
            _ => format!("{direction} [{}:0] {name}", width - 1),
        };
        let mut ports = Vec::from_iter(inputs.iter().map(|input| port("input", input)));
        ports.extend(outputs.iter().map(|output| port("output", output)));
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
