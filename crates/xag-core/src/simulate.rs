//! Bit-parallel simulation.

use crate::truth_table::variable_word;
use crate::{Error, Function, Gate, MAX_INPUTS, Signal, TruthTable, Xag};

/// Words simulated in one sweep over the gates: a cache line for each node.
const BLOCK: usize = 8;

#[inline]
fn value<const N: usize>(values: &[[u64; N]], signal: Signal) -> [u64; N] {
    let inversion = u64::from(signal.is_inverted()).wrapping_neg();
    let words = &values[signal.node()];
    std::array::from_fn(|word| words[word] ^ inversion)
}

#[inline]
fn evaluate<const N: usize>(values: &[[u64; N]], gate: Gate) -> [u64; N] {
    let [a, b] = gate.fanins();
    let (a, b) = (value(values, a), value(values, b));
    match gate {
        Gate::And(..) => std::array::from_fn(|word| a[word] & b[word]),
        Gate::Xor(..) => std::array::from_fn(|word| a[word] ^ b[word]),
    }
}

impl Xag {
    /// The outputs on 64 input patterns at once: bit `k` of every word belongs to pattern `k`.
    ///
    /// # Panics
    /// Unless there is one word for each input.
    pub fn simulate(&self, inputs: &[u64]) -> Vec<u64> {
        assert_eq!(inputs.len(), self.inputs(), "one word for each input");
        let mut values = Vec::with_capacity(self.nodes());
        values.extend([0].iter().chain(inputs).map(|&word| [word]));
        self.gates()
            .iter()
            .for_each(|&gate| values.push(evaluate(&values, gate)));
        self.outputs()
            .iter()
            .map(|&output| value(&values, output)[0])
            .collect()
    }

    /// The table of each output.
    pub fn truth_tables(&self) -> Result<Vec<TruthTable>, Error> {
        match self.inputs() {
            0..=8 => Ok(self.tables_in_blocks::<1>()),
            9..=MAX_INPUTS => Ok(self.tables_in_blocks::<BLOCK>()),
            inputs => Err(Error::TooManyInputs(inputs)),
        }
    }

    /// Whether the circuit has the ports of `function`, and its values on every row that matters.
    pub fn computes(&self, function: &Function) -> bool {
        let agrees = |(found, wanted): (&TruthTable, &TruthTable)| match function.care() {
            Some(care) => (&(found ^ wanted) & care).is_zero(),
            None => found == wanted,
        };
        self.inputs() == function.inputs()
            && self.outputs().len() == function.outputs().len()
            && self
                .truth_tables()
                .is_ok_and(|tables| tables.iter().zip(function.outputs()).all(agrees))
    }

    /// The inputs beyond a block are constant in each sweep. The highest changes most often, and a
    /// sweep leaves out the gates that depend only on inputs that did not change.
    fn tables_in_blocks<const N: usize>(&self) -> Vec<TruthTable> {
        let words = 1usize << self.inputs().saturating_sub(6);
        let outer_inputs = (words / N).ilog2();
        let levels = self.levels(outer_inputs as usize);
        let mut order: Vec<usize> = (1 + self.inputs()..self.nodes()).collect();
        order.sort_by_key(|&node| levels[node]);
        let slots = &self.shared_slots(&order, &levels);
        let mut columns = vec![0; words * self.outputs().len()];
        let mut values = vec![[0; N]; slots.iter().map(|slot| slot.node() + 1).max().unwrap_or(0)];
        let steps: Vec<(Gate, Signal)> = (order.iter())
            .map(|&node| (self.gate_at(node).mapped(slots), slots[node]))
            .collect();
        for sweep in 0..words / N {
            let block = sweep
                .reverse_bits()
                .unbounded_shr(usize::BITS - outer_inputs);
            let (first, changed) = (
                N * block,
                outer_inputs.saturating_sub(sweep.trailing_zeros()),
            );
            for (index, input) in values[1..=self.inputs()].iter_mut().enumerate() {
                *input = std::array::from_fn(|offset| variable_word(index, first + offset));
            }
            let unchanged = order.partition_point(|&node| u32::from(levels[node]) < changed);
            for &(gate, slot) in &steps[unchanged..] {
                values[slot.node()] = evaluate(&values, gate);
            }
            for (column, output) in columns.chunks_mut(words).zip(self.outputs()) {
                column[first..first + N].copy_from_slice(&value(&values, output.mapped(slots)));
            }
        }
        let table = |column: &[u64]| TruthTable::from_word_fn(self.inputs(), |word| column[word]);
        columns.chunks(words).map(table).collect()
    }

    fn gate_at(&self, node: usize) -> Gate {
        self.gates()[node - 1 - self.inputs()]
    }

    /// For each node, the highest of the last `outer_inputs` inputs that it reads, counted from 1.
    fn levels(&self, outer_inputs: usize) -> Vec<u8> {
        let mut levels = Vec::with_capacity(self.nodes());
        levels.resize(1 + self.inputs() - outer_inputs, 0);
        levels.extend(1..=outer_inputs as u8);
        for gate in self.gates() {
            let [a, b] = gate.fanins().map(|fanin| levels[fanin.node()]);
            levels.push(a.max(b));
        }
        levels
    }

    /// A place for each node's value, when the gates are evaluated in this `order`. A gate's place
    /// is used again after its last reader, which keeps a large circuit in the cache. A gate that a
    /// higher level reads keeps its place, since that level is swept more often.
    fn shared_slots(&self, order: &[usize], levels: &[u8]) -> Vec<Signal> {
        let mut readers = vec![0u32; self.nodes()];
        for &node in order {
            for read in self.gate_at(node).fanins().map(Signal::node) {
                readers[read] += 1 + u32::from(levels[read] < levels[node]);
            }
        }
        (self.outputs().iter()).for_each(|output| readers[output.node()] += 1);
        let (mut slots, mut free, mut fresh) = (self.identity_images(), Vec::new(), self.inputs());
        slots.resize(self.nodes(), Signal::FALSE);
        for &node in order {
            for read in self.gate_at(node).fanins().map(Signal::node) {
                readers[read] -= 1;
                free.extend((readers[read] == 0 && read > self.inputs()).then_some(slots[read]));
            }
            slots[node] = free.pop().unwrap_or_else(|| {
                fresh += 1;
                Signal::new(fresh, false)
            });
        }
        slots
    }
}
