//! Turns a schedule into gates: brings each factor onto one qubit, and each product to its outputs.

use xag_core::Signal;

use crate::coordinates::{Coordinates, FORCED, Outlook, Row, Rules, UNIT, sum};
use crate::gate::{Gate, Ports};
use crate::pebbling::Plan;
use crate::schedule::{Schedule, Step};
use crate::tape::Tape;
use crate::timetable::{Action, Event, Future, events};

/// A CNOT that is not forced must pay for itself and for its undoing.
const WORTHWHILE: i64 = 2 * UNIT + 1;
/// A longer sum is gathered at once, or a chain of XORs would take quadratic time.
const MAX_ROW: usize = 128;

/// The choices that no rule gets right for all circuits.
#[derive(Clone, Copy)]
pub(crate) struct Style {
    /// How many steps ahead the sums are known.
    pub(crate) horizon: usize,
    /// A sum with several readers is gathered at once if it has more qubits than this.
    pub(crate) max_shared: usize,
    /// A shorter one takes the CNOTs that gain this much.
    pub(crate) eagerness: i64,
    pub(crate) outlook: Outlook,
}

pub(crate) struct Router<'a> {
    schedule: &'a Schedule<'a>,
    plan: &'a Plan,
    ports: Ports,
    style: Style,
    /// It has a row for each node that is yet to be read.
    tape: Tape,
    /// For the step of each AND, where that stands on the tape.
    positions: Vec<usize>,
    /// For the step of each delivery, the output qubits to add it to. CNOTs among those change such
    /// a row as they would change a sum with source and target swapped.
    targets: Coordinates,
    output_cnots: Vec<Gate>,
    is_negated: bool,
    /// The factors and the ancilla of an AND that waits for the XORs above it, which tell whether it
    /// can be in place.
    pending: Option<[u32; 3]>,
    in_place: usize,
}

impl<'a> Router<'a> {
    pub(crate) fn new(schedule: &'a Schedule, plan: &'a Plan, ports: Ports, style: Style) -> Self {
        let (network, steps) = (schedule.network, schedule.steps.len());
        let mut targets = Coordinates::new(steps, style.outlook);
        for (due, step) in schedule.steps.iter().enumerate() {
            if let (&Step::Deliver(number), false) = (step, ports.is_phase) {
                let outputs = network.deliveries[number].outputs.iter();
                let qubits = outputs.map(|output| ports.inputs as u32 + output);
                targets.set(due, Row::new(qubits.collect(), due));
            }
        }
        let values = Coordinates::new(network.xag.nodes(), style.outlook);
        Self {
            schedule,
            plan,
            ports,
            style,
            tape: Tape::new(values, ports.qubits()),
            positions: vec![0; steps],
            targets,
            output_cnots: Vec::new(),
            is_negated: false,
            pending: None,
            in_place: 0,
        }
    }

    pub(crate) fn work(&self) -> usize {
        self.tape.values.work + self.targets.work + self.tape.gates.len()
    }

    pub(crate) fn ancillas(&self) -> usize {
        self.tape.peak
    }

    /// The ANDs that were added to a qubit in use.
    pub(crate) fn in_place(&self) -> usize {
        self.in_place
    }

    /// The gates, unless there are over `max_gates` or they take over `max_work`.
    pub(crate) fn run(&mut self, max_gates: usize, max_work: usize) -> Option<Vec<Gate>> {
        // A sum is let go only once the XORs that read it are done.
        let horizon = match self.plan.in_place {
            0 => self.style.horizon,
            _ => usize::MAX,
        };
        for event in events(self.schedule, &self.plan.rewinds, horizon) {
            self.handle(&event);
            if self.tape.gates.len() > max_gates || self.work() > max_work {
                return None;
            }
        }
        self.settle();
        self.tape.rewind(0);
        let mut gates = std::mem::take(&mut self.tape.gates);
        gates.extend(self.output_cnots.iter().rev());
        if self.is_negated {
            // The sign of the whole shows once the oracle is controlled.
            gates.extend([Gate::X(0), Gate::Z(0), Gate::X(0), Gate::Z(0)]);
        }
        Some(gates)
    }

    fn handle(&mut self, event: &Event) {
        (self.tape.values.now, self.targets.now) = (event.time, event.time);
        if !matches!(event.action, Action::Xor(_)) {
            self.settle();
        }
        match (event.action, &event.reads[..]) {
            (Action::Input(node), _) => self.set(node, vec![node as u32 - 1], event.future),
            (Action::Xor(node), reads) => {
                let mut row = Row::new(self.qubits_of_sum(reads), event.future.due);
                (reads.iter()).for_each(|&(term, _)| row.is_inverted ^= self.is_inverted(term));
                self.tape.values.set(node, row);
            }
            (Action::Rewind(rewind), _) => self.tape.rewind(self.positions[rewind.start]),
            (Action::Step(Step::Hold(node)), &[(a, _), (b, _)]) => {
                let ([a, b], ancilla) = (self.gather_factors(a, b), self.tape.new_ancilla());
                self.positions[event.time] = self.tape.position();
                match self.in_place < self.plan.in_place {
                    true => self.pending = Some([a, b, ancilla]),
                    false => self.tape.apply(Gate::And(a, b, ancilla)),
                }
                self.set(node, vec![ancilla], event.future);
            }
            (_, &[(a, _), (b, _)]) => self.deliver_product(a, b, event.time),
            (_, reads) => (reads.iter()).for_each(|it| self.deliver_sum(it.0, event.time)),
        }
        for &(signal, future) in &event.reads {
            match future.reads {
                0 => self.tape.values.set(signal.node(), Row::default()),
                _ => self.tape.values.set_due(signal.node(), future.due),
            }
        }
        if let (Action::Xor(node), 2) = (event.action, event.reads.len()) {
            self.tidy(node, event.future.reads > 1);
        }
    }

    fn settle(&mut self) {
        if let Some(and) = self.pending.take() {
            self.in_place += usize::from(self.tape.make_in_place(and));
        }
    }

    /// By halves, since a flat sum would take quadratic time term by term.
    fn qubits_of_sum(&self, terms: &[(Signal, Future)]) -> Vec<u32> {
        match *terms {
            [] => Vec::new(),
            [(a, _)] => self.row(a).qubits.clone(),
            [(a, _), (b, _)] => sum(&self.row(a).qubits, &self.row(b).qubits),
            _ => {
                let (low, high) = terms.split_at(terms.len() / 2);
                sum(&self.qubits_of_sum(low), &self.qubits_of_sum(high))
            }
        }
    }

    /// Shortens a new sum before its readers take it over.
    fn tidy(&mut self, node: usize, is_shared: bool) {
        let length = self.tape.values.row(node).qubits.len();
        if self.pending.is_some() && length <= MAX_ROW {
            return;
        }
        self.settle();
        if length > MAX_ROW || is_shared && length > self.style.max_shared {
            self.tape.shorten(node, Rules::NONE, FORCED);
        } else if is_shared {
            self.tape.shorten(node, Rules::NONE, self.style.eagerness);
        }
    }

    fn set(&mut self, node: usize, qubits: Vec<u32>, future: Future) {
        if future.reads > 0 {
            self.tape.values.set(node, Row::new(qubits, future.due));
        }
    }

    fn row(&self, signal: Signal) -> &Row {
        self.tape.values.row(signal.node())
    }

    /// Whether `signal` is 1 more than the sum of its qubits.
    fn is_inverted(&self, signal: Signal) -> bool {
        self.row(signal).is_inverted != signal.is_inverted()
    }

    /// The two qubits that then hold the factors, which are neither constant nor equal nor opposite.
    fn gather_factors(&mut self, a: Signal, b: Signal) -> [u32; 2] {
        let mut factors = [a, b];
        factors.sort_by_key(|&factor| self.row(factor).qubits.len());
        self.tape.shorten(factors[0].node(), Rules::NONE, FORCED);
        let first = self.row(factors[0]).qubits[0];
        let rules = Rules {
            is_fixed: &|qubit| qubit == first,
            goal: None,
        };
        self.tape.shorten(factors[1].node(), rules, FORCED);
        factors.map(|factor| {
            let qubit = self.row(factor).qubits[0];
            if self.is_inverted(factor) {
                self.tape.apply(Gate::X(qubit));
            }
            qubit
        })
    }

    fn deliver_product(&mut self, a: Signal, b: Signal, time: usize) {
        let [a, b] = self.gather_factors(a, b);
        let gate = match self.ports.is_phase {
            true => Gate::Cz(a, b),
            false => Gate::Toffoli(a, b, self.take_targets(time, FORCED)[0]),
        };
        self.tape.gates.push(gate);
    }

    fn deliver_sum(&mut self, signal: Signal, time: usize) {
        if self.ports.is_phase {
            self.is_negated ^= self.is_inverted(signal);
            let qubits = self.row(signal).qubits.clone();
            return self.tape.gates.extend(qubits.into_iter().map(Gate::Z));
        }
        let is_constant = self.row(signal).qubits.is_empty();
        let targets = self.take_targets(time, if is_constant { i64::MAX } else { WORTHWHILE });
        let least_gain = match targets.len() {
            1 => WORTHWHILE,
            _ => FORCED,
        };
        self.tape.shorten(signal.node(), Rules::NONE, least_gain);
        let (sources, is_inverted) = (self.row(signal).qubits.clone(), self.is_inverted(signal));
        for target in targets {
            let cnots = sources.iter().map(|&source| Gate::Cnot(source, target));
            (self.tape.gates).extend(cnots.chain(is_inverted.then_some(Gate::X(target))));
        }
    }

    /// The qubits that the delivery at `time` goes to, after the CNOTs that gain `least_gain`.
    fn take_targets(&mut self, time: usize, least_gain: i64) -> Vec<u32> {
        while let Some((target, source)) = self.targets.shorten(time, Rules::NONE, least_gain) {
            self.tape.gates.push(Gate::Cnot(source, target));
            self.output_cnots.push(Gate::Cnot(source, target));
        }
        let qubits = self.targets.row(time).qubits.clone();
        self.targets.set(time, Row::default());
        qubits
    }
}
