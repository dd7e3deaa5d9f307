//! Proves that two signals of a circuit are equal, looking at as little of it as will do.

use std::collections::BTreeSet;

use xag_core::{Gate, Signal, Stop, Xag};
use xag_encode::ClauseSink;
use xag_solvers::{Answer, Backend, Limits};

use super::cone::Cone;
use crate::Error;
use crate::simulate::gate_of;

/// The gates of the first cone that is tried. Each further one has four times as many.
const FIRST_CONE: usize = 48;
/// The XORs that are multiplied out in search of terms that cancel.
const EXPANSION_LIMIT: usize = 2000;
/// The gates that are encoded between two looks at the clock.
const GATES_PER_CHECK: usize = 1 << 14;

pub(crate) enum Proof {
    Equal,
    /// The signals differ when these inputs, given by their indices, have these values.
    Differ(Vec<(usize, bool)>),
    Unknown,
}

/// How hard one proof tries.
#[derive(Clone, Copy)]
pub(crate) struct Reach {
    pub(crate) conflicts: u64,
    /// The gates of the largest cone.
    pub(crate) gates: usize,
}

/// Where a proof need not look, or not soon.
#[derive(Clone, Copy, Default)]
pub(crate) struct Scope<'a> {
    /// These nodes are taken for free, so no counterexample is found.
    pub(crate) leaves: &'a [usize],
    /// For each node, or for none: whether both signals are likely to rest on it.
    pub(crate) is_shared: &'a [bool],
}

pub(crate) struct Prover<'a> {
    pub(crate) backend: &'a dyn Backend,
    pub(crate) stop: &'a Stop,
    /// Roughly the nanoseconds spent.
    pub(crate) work: u64,
}

impl Prover<'_> {
    pub(crate) fn prove(
        &mut self,
        xag: &Xag,
        a: Signal,
        b: Signal,
        reach: Reach,
    ) -> Result<Proof, Error> {
        self.prove_within(xag, a, b, reach, Scope::default())
    }

    pub(crate) fn prove_within(
        &mut self,
        xag: &Xag,
        a: Signal,
        b: Signal,
        reach: Reach,
        Scope { leaves, is_shared }: Scope,
    ) -> Result<Proof, Error> {
        let mut difference = Sum::default();
        [a, b].into_iter().for_each(|signal| difference.add(signal));
        if leaves.is_empty() {
            difference = difference.shortest(xag);
        }
        if difference.nodes.is_empty() && !difference.constant {
            return Ok(Proof::Equal);
        }
        let mut size = FIRST_CONE;
        while size <= reach.gates {
            let mut cone = Cone::new(self.backend.solver(), is_shared);
            leaves.iter().for_each(|&leaf| cone.set_free(leaf));
            let differs = cone.sum(difference.nodes.iter().copied(), difference.constant);
            cone.solver.add_clause(&[differs]);
            let mut gates = 0;
            while gates < size && cone.grow(xag) {
                gates += 1;
                if gates % GATES_PER_CHECK == 0 && self.stop.is_due() {
                    return Ok(Proof::Unknown);
                }
            }
            let is_whole = cone.is_whole(xag);
            self.work += 20_000 + (500 + gates.min(4000) as u64 / 4) * gates as u64;
            match cone
                .solver
                .solve(&[], &Limits::new(self.stop).with_conflicts(reach.conflicts))?
            {
                Answer::Unsatisfiable => return Ok(Proof::Equal),
                Answer::Satisfiable(_) if is_whole && !leaves.is_empty() => break,
                Answer::Satisfiable(model) if is_whole => {
                    return Ok(Proof::Differ(cone.inputs_in(&model, xag)));
                }
                Answer::Satisfiable(_) => size *= 4,
                Answer::Unknown => {
                    self.work += reach.conflicts * (5_000 + 5 * gates as u64);
                    break;
                }
            }
        }
        Ok(Proof::Unknown)
    }

    /// Asks the solver of `cone`, which takes in all gates below both signals and keeps what it has
    /// learnt. So `xag` may only have grown since the last call.
    pub(super) fn prove_in(
        &mut self,
        cone: &mut Cone,
        xag: &Xag,
        signals: [Signal; 2],
        conflicts: u64,
    ) -> Result<Proof, Error> {
        let [a, b] = signals;
        let differs = cone.sum(
            [a.node(), b.node()].into_iter(),
            a.is_inverted() != b.is_inverted(),
        );
        while cone.grow(xag) {}
        self.work += 100 * xag.nodes() as u64;
        let limits = Limits::new(self.stop).with_conflicts(conflicts);
        Ok(match cone.solver.solve(&[differs], &limits)? {
            Answer::Unsatisfiable => {
                cone.solver.add_clause(&[!differs]);
                Proof::Equal
            }
            Answer::Satisfiable(model) => Proof::Differ(cone.inputs_in(&model, xag)),
            Answer::Unknown => {
                self.work += conflicts * 20_000;
                Proof::Unknown
            }
        })
    }
}

/// Whether the XOR of `signals` is 0 once their XORs are multiplied out.
pub(super) fn cancels(xag: &Xag, signals: [Signal; 3]) -> bool {
    let mut sum = Sum::default();
    signals.into_iter().for_each(|signal| sum.add(signal));
    let sum = sum.shortest(xag);
    sum.nodes.is_empty() && !sum.constant
}

#[derive(Clone, Default)]
struct Sum {
    nodes: BTreeSet<usize>,
    constant: bool,
}

impl Sum {
    fn add(&mut self, signal: Signal) {
        self.constant ^= signal.is_inverted();
        if signal.node() != 0 && !self.nodes.remove(&signal.node()) {
            self.nodes.insert(signal.node());
        }
    }

    /// The shortest form that the sum takes as its XORs are multiplied out, latest first. SAT is
    /// slow to see that long sums in different orders cancel.
    fn shortest(mut self, xag: &Xag) -> Self {
        let mut best = self.clone();
        let mut next = usize::MAX;
        for _ in 0..EXPANSION_LIMIT {
            let Some(&node) = self.nodes.range(..next).next_back() else {
                break;
            };
            next = node;
            if let Some(Gate::Xor(a, b)) = gate_of(xag, node) {
                self.nodes.remove(&node);
                [a, b].into_iter().for_each(|fanin| self.add(fanin));
                if self.nodes.len() <= best.nodes.len().max(4) {
                    best = self.clone();
                }
            }
            // What is left above `next` are ANDs, which can no longer cancel.
            if self.nodes.range(next..).nth(4).is_some() {
                break;
            }
        }
        best
    }
}

#[cfg(test)]
mod tests {
    use fastrand::Rng;
    use xag_search::Draw;
    use xag_search::samples::random_circuit;
    use xag_solvers::Batsat;

    use super::*;

    #[test]
    fn a_solver_that_is_kept_answers_every_question_rightly() {
        let (mut rng, stop, mut equal) = (Rng::with_seed(0), Stop::never(), 0);
        let mut prover = Prover {
            backend: &Batsat::new,
            stop: &stop,
            work: 0,
        };
        for _ in 0..100 {
            let xag = random_circuit(1 + rng.below(4), 60, 20, &mut rng);
            let (tables, outputs) = (xag.truth_tables().unwrap(), xag.outputs());
            let mut cone = Cone::new(prover.backend.solver(), &[]);
            for _ in 0..50 {
                let [a, b] = [(); 2].map(|()| rng.below(outputs.len()));
                let differs = &tables[a] ^ &tables[b];
                match prover.prove_in(&mut cone, &xag, [outputs[a], outputs[b]], 1000) {
                    Ok(Proof::Equal) => assert!(differs.is_zero()),
                    Ok(Proof::Differ(values)) => {
                        let bits = values.iter().map(|&(input, it)| usize::from(it) << input);
                        assert!(differs.get(bits.sum()));
                    }
                    _ => panic!("no answer"),
                }
                equal += usize::from(a != b && differs.is_zero());
            }
        }
        assert!(equal > 100, "{equal}");
    }
}
