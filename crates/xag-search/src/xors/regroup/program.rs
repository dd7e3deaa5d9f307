//! The XORs of a circuit as one linear program, from its inputs and ANDs to its factors and outputs.

use fastrand::Rng;
use xag_core::internal::{Bits, earliest_levels};
use xag_core::{Gate, Signal, Xag};

use crate::random::Draw;

/// Node 0 is the constant 0. The inputs follow, and then the gates.
pub(super) type Node = u32;

/// No path leads from an input to an output that is due before the input arrives. So the ANDs around
/// the program keep their depths, and close no cycle.
#[derive(Clone)]
pub(super) struct Program {
    pub(super) arrivals: Vec<i32>,
    pub(super) gates: Vec<[Node; 2]>,
    pub(super) outputs: Vec<Node>,
    pub(super) deadlines: Vec<i32>,
}

impl Program {
    /// The program, and whether each of its outputs is inverted on the way to its reader.
    pub(super) fn of(xag: &Xag) -> (Self, Vec<bool>) {
        let (levels, first_gate) = (earliest_levels(xag, &[]), 1 + xag.inputs() + xag.ands());
        let mut images = Vec::from_iter((0..=xag.inputs()).map(|node| Signal::new(node, false)));
        let (mut arrivals, mut gates, mut reads) = (vec![0; xag.inputs()], Vec::new(), Vec::new());
        for gate in xag.gates() {
            let ([a, b], level) = (gate.mapped(&images).fanins(), levels[images.len()] as i32);
            images.push(if gate.is_and() {
                reads.extend([(a, level - 1), (b, level - 1)]);
                arrivals.push(level);
                Signal::new(arrivals.len(), false)
            } else {
                gates.push([a.node() as Node, b.node() as Node]);
                Signal::new(
                    first_gate + gates.len() - 1,
                    a.is_inverted() != b.is_inverted(),
                )
            });
        }
        let read = |output: &Signal| (output.mapped(&images), levels[output.node()] as i32);
        reads.extend(xag.outputs().iter().map(read));
        let program = Self {
            arrivals,
            gates,
            outputs: reads.iter().map(|read| read.0.node() as Node).collect(),
            deadlines: reads.iter().map(|read| read.1).collect(),
        };
        (
            program,
            reads.iter().map(|read| read.0.is_inverted()).collect(),
        )
    }

    pub(super) fn first_gate(&self) -> usize {
        1 + self.arrivals.len()
    }

    /// The circuit `old`, whose program had these `inverters`, with this one instead.
    pub(super) fn in_place_of(&self, old: &Xag, inverters: &[bool]) -> Xag {
        let (first_and, first_gate) = (1 + old.inputs(), self.first_gate());
        let mut levels = [&[0], &self.arrivals[..]].concat();
        for gate in &self.gates {
            levels.push(levels[gate[0] as usize].max(levels[gate[1] as usize]));
        }
        let mut order = Vec::from_iter(first_and..levels.len());
        order.sort_by_key(|&node| levels[node]);
        let mut images = Vec::from_iter((0..levels.len()).map(|node| Signal::new(node, false)));
        let read = |images: &[Signal], output: usize| {
            images[self.outputs[output] as usize].invert_if(inverters[output])
        };
        let mut xag = Xag::new(old.inputs());
        for node in order {
            images[node] = xag.add_gate(match node.checked_sub(first_gate) {
                Some(gate) => {
                    let [a, b] = self.gates[gate].map(|fanin| images[fanin as usize]);
                    Gate::Xor(a, b)
                }
                None => {
                    let factor = 2 * (node - first_and);
                    Gate::And(read(&images, factor), read(&images, factor + 1))
                }
            });
        }
        for output in 2 * (first_gate - first_and)..self.outputs.len() {
            xag.add_output(read(&images, output));
        }
        xag.simplified()
    }

    /// Every wire reversed, and time with them. A fan-out becomes a random tree of gates.
    pub(super) fn transposed(&self, rng: &mut Rng) -> Self {
        let mut summands = vec![Vec::new(); self.first_gate() + self.gates.len()];
        for (input, &output) in (1..).zip(&self.outputs) {
            summands[output as usize].push(input);
        }
        let (mut gates, mut outputs) = (Vec::new(), vec![0; self.arrivals.len()]);
        for node in (1..summands.len()).rev() {
            let mut terms = std::mem::take(&mut summands[node]);
            while terms.len() > 1 {
                gates.push([(); 2].map(|()| terms.swap_remove(rng.below(terms.len()))));
                terms.push((self.outputs.len() + gates.len()) as Node);
            }
            match node.checked_sub(self.first_gate()) {
                Some(gate) => (self.gates[gate].iter())
                    .for_each(|&fanin| summands[fanin as usize].extend(&terms)),
                None => outputs[node - 1] = terms.pop().unwrap_or(0),
            }
        }
        let reversed = |times: &[i32]| times.iter().map(|time| -time).collect();
        Self {
            arrivals: reversed(&self.deadlines),
            gates,
            outputs,
            deadlines: reversed(&self.arrivals),
        }
    }

    /// By every column of both matrices.
    pub(super) fn computes_the_same_as(&self, other: &Self) -> bool {
        type Columns = Bits<4>;
        let mut values = Vec::new();
        let mut columns = |program: &Self, first: usize| -> Vec<Columns> {
            values.clear();
            values.resize(program.first_gate(), Columns::ZERO);
            for (column, value) in values[first..]
                .iter_mut()
                .take(Columns::CAPACITY)
                .enumerate()
            {
                *value = Columns::unit(column);
            }
            for &[a, b] in &program.gates {
                values.push(values[a as usize] ^ values[b as usize]);
            }
            program
                .outputs
                .iter()
                .map(|&node| values[node as usize])
                .collect()
        };
        let mut firsts = (1..self.first_gate()).step_by(Columns::CAPACITY);
        firsts.all(|first| columns(self, first) == columns(other, first))
    }
}
