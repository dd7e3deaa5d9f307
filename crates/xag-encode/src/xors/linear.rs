//! Is there a program of so many XORs for given sums? After Fuhs and Schneider-Kamp, with the
//! additions of the paper's Section IV-B.

use xag_core::{AbstractXag, BitVector, Signal, Xag};

use super::counting::{at_most, exactly_two, new_choice, new_variables};
use crate::{ClauseSink, Lit, Model};

/// Sums to be computed by steps that each add two columns or earlier steps.
///
/// ```
/// use xag_core::BitVector;
/// use xag_encode::{Cnf, xors::LinearQuestion};
///
/// let rows = [0b011, 0b111].map(|row| BitVector::from_words(&[row]));
/// let mut cnf = Cnf::new();
/// let encoding = LinearQuestion::new(&rows).encode(2, &mut cnf);
/// // Solve `cnf`, and give the model to `encoding.decode`.
/// assert!(cnf.clauses().len() > 0);
/// ```
#[derive(Clone, Debug)]
pub struct LinearQuestion {
    columns: usize,
    /// Each sum, and the number of columns, from the first on, that may be used on the way to it.
    rows: Vec<(BitVector, usize)>,
    cancellation_free: bool,
    irredundant: bool,
}

impl LinearQuestion {
    /// Asks for `rows`, over the columns up to the last that one of them holds. Rows may be 0,
    /// single columns, or repeated.
    pub fn new(rows: &[BitVector]) -> Self {
        let highest = rows.iter().filter_map(BitVector::highest).max();
        let columns = highest.map_or(0, |column| column + 1);
        Self::with_limits(columns, rows.iter().map(|row| (row.clone(), columns)))
    }

    /// Asks for the linear parts of `circuit`. The columns are its terms. The rows are the two
    /// factors of each step and then the outputs. No factor uses its own step or a later one, at
    /// any depth, so the program and the ANDs together have no cycle.
    pub fn for_circuit(circuit: &AbstractXag) -> Self {
        let columns = circuit.inputs() + circuit.steps().len();
        let steps = circuit.steps().iter().zip(circuit.inputs()..);
        let factors = steps.flat_map(|(factors, term)| factors.clone().map(|sum| (sum, term)));
        let outputs = circuit
            .outputs()
            .iter()
            .map(|(sum, _)| (sum.clone(), columns));
        Self::with_limits(columns, factors.chain(outputs))
    }

    fn with_limits(columns: usize, rows: impl Iterator<Item = (BitVector, usize)>) -> Self {
        Self {
            columns,
            rows: rows.collect(),
            cancellation_free: false,
            irredundant: false,
        }
    }

    /// Whether to forbid steps whose two operands share a column. Off by default.
    #[must_use]
    pub fn with_cancellation_free(mut self, on: bool) -> Self {
        self.cancellation_free = on;
        self
    }

    /// Whether to require that every step is used, and that steps come in a fixed order. This
    /// speeds up refutations, but each then holds only for its exact number of steps. Off by
    /// default.
    #[must_use]
    pub fn with_irredundant(mut self, on: bool) -> Self {
        self.irredundant = on;
        self
    }

    /// Writes the clauses for a program of `steps` steps to `sink`.
    pub fn encode(&self, steps: usize, sink: &mut (impl ClauseSink + ?Sized)) -> LinearEncoding {
        let sources = self.columns..self.columns + steps;
        let reads: Vec<_> = sources
            .map(|sources| new_variables(sink, sources))
            .collect();
        reads.iter().for_each(|step| exactly_two(sink, step));
        let holds = self.propagate(&reads, Merge::Xor, sink);
        let restricted = self.rows.iter().any(|&(_, usable)| usable < self.columns);
        let mut uses = Vec::new();
        if restricted || self.cancellation_free {
            uses = self.propagate(&reads, Merge::Or, sink);
        }
        if self.cancellation_free {
            for (&used, &held) in uses.iter().flatten().zip(holds.iter().flatten()) {
                sink.add_clause(&[!used, held]);
            }
        }
        let mut rows: Vec<Place> = Vec::new();
        let mut places = Vec::new();
        for (index, (row, usable)) in self.rows.iter().enumerate() {
            // Of equal rows, the first has the fewest usable columns.
            if let Some(equal) = self.rows[..index]
                .iter()
                .position(|(other, _)| other == row)
            {
                rows.push(rows[equal].clone());
            } else if row.count_ones() < 2 {
                rows.push(Place::Node(row.highest().map_or(0, |column| column + 1)));
            } else {
                let choice = new_choice(sink, steps);
                for (step, &here) in choice.iter().enumerate() {
                    for (column, held) in holds[step].iter().enumerate() {
                        sink.add_clause(&[!here, held.equals(row.get(column))]);
                    }
                    (*usable..self.columns)
                        .for_each(|column| sink.add_clause(&[!here, !uses[step][column]]));
                }
                places.push(choice.clone());
                rows.push(Place::Step(choice));
            }
        }
        let encoding = LinearEncoding {
            columns: self.columns,
            reads,
            rows,
        };
        if self.irredundant {
            encoding.forbid_redundancy(sink);
            Self::count_helpers(&places, steps, sink);
        }
        encoding
    }

    /// Distinct rows take distinct steps, so only the remaining steps are no rows. A solver would
    /// have to find that out as it does the pigeonhole principle.
    fn count_helpers(places: &[Vec<Lit>], steps: usize, sink: &mut (impl ClauseSink + ?Sized)) {
        let helpers = new_variables(sink, steps);
        for (step, &is_helper) in helpers.iter().enumerate() {
            let here = places.iter().map(|choice| choice[step]);
            let roles: Vec<Lit> = here.chain([is_helper]).collect();
            sink.add_clause(&roles);
            at_most(sink, 1, &roles);
        }
        at_most(sink, steps.saturating_sub(places.len()), &helpers);
    }

    /// For each step and column, a literal that merges the literals of the step's two operands.
    fn propagate(
        &self,
        reads: &[Vec<Lit>],
        merge: Merge,
        sink: &mut (impl ClauseSink + ?Sized),
    ) -> Vec<Vec<Lit>> {
        let mut table: Vec<Vec<Lit>> = Vec::new();
        for step in reads {
            let (columns, steps) = step.split_at(self.columns);
            let entry = |(column, &direct): (usize, &Lit)| {
                steps
                    .iter()
                    .zip(&table)
                    .fold(direct, |total, (&read, earlier)| {
                        merge.with_product(total, read, earlier[column], sink)
                    })
            };
            let entries = columns.iter().enumerate().map(entry).collect();
            table.push(entries);
        }
        table
    }
}

/// XOR gives the columns that a step holds (the paper's psi), OR those that it uses (phi).
#[derive(Clone, Copy)]
enum Merge {
    Xor,
    Or,
}

impl Merge {
    /// A literal for `total` merged with the product of `a` and `b`.
    fn with_product(
        self,
        total: Lit,
        a: Lit,
        b: Lit,
        sink: &mut (impl ClauseSink + ?Sized),
    ) -> Lit {
        let result = sink.new_variable();
        sink.add_clause(&[a, total, !result]);
        sink.add_clause(&[b, total, !result]);
        match self {
            Self::Xor => {
                sink.add_clause(&[a, !total, result]);
                sink.add_clause(&[b, !total, result]);
                sink.add_clause(&[!a, !b, total, result]);
                sink.add_clause(&[!a, !b, !total, !result]);
            }
            Self::Or => {
                sink.add_clause(&[!total, result]);
                sink.add_clause(&[!a, !b, result]);
            }
        }
        result
    }
}

/// Where a row is found.
#[derive(Clone, Debug)]
enum Place {
    /// At the constant or an input.
    Node(usize),
    /// At the step whose literal is true.
    Step(Vec<Lit>),
}

/// The variables of one [`LinearQuestion`] in one sink.
#[derive(Clone, Debug)]
pub struct LinearEncoding {
    columns: usize,
    /// For each step, whether it reads each column and each earlier step.
    reads: Vec<Vec<Lit>>,
    rows: Vec<Place>,
}

impl LinearEncoding {
    /// The program that `model` describes, less unused steps: an input for each column and an
    /// output for each row.
    pub fn decode(&self, model: &Model) -> Xag {
        let mut program = Xag::new(self.columns);
        for step in &self.reads {
            let mut operands = (step.iter().zip(1..)).filter(|&(&read, _)| model.value(read));
            let [a, b] =
                [(); 2].map(|()| Signal::new(operands.next().map_or(0, |(_, node)| node), false));
            program.xor(a, b);
        }
        for place in &self.rows {
            let node = match place {
                Place::Node(node) => *node,
                Place::Step(choice) => {
                    let step = choice.iter().position(|&here| model.value(here));
                    step.map_or(0, |step| 1 + self.columns + step)
                }
            };
            program.add_output(Signal::new(node, false));
        }
        program.simplified()
    }

    fn forbid_redundancy(&self, sink: &mut (impl ClauseSink + ?Sized)) {
        for (index, step) in self.reads.iter().enumerate() {
            let later = &self.reads[index + 1..];
            let mut readers: Vec<Lit> = later.iter().map(|reads| reads[step.len()]).collect();
            for place in &self.rows {
                if let Place::Step(choice) = place {
                    readers.push(choice[index]);
                }
            }
            sink.add_clause(&readers);
            // Steps rise strictly by their higher operand, then by their lower.
            let Some(next) = later.first() else { continue };
            for high in 0..step.len() {
                sink.add_clause(&[&[!step[high]], &next[high..]].concat());
                for low in 0..high {
                    let pair = [!step[high], !step[low]];
                    sink.add_clause(&[&pair, &next[low + 1..high], &next[high + 1..]].concat());
                }
            }
        }
    }
}
