//! Rebuilds the wide quadratic parts of a circuit: as products or squares of polynomials or in a
//! field, or else by their ranks.
//!
//! Such a part is a set of ANDs whose factors share terms, and of which the rest of the circuit reads
//! only a few sums.

mod hashes;
mod parts;

use fastrand::Rng;
use rustc_hash::{FxHashMap, FxHashSet};
use xag_check::internal::Proved;
use xag_core::internal::{Basis, Bits, earliest_levels};
use xag_core::{BitVector, Gate, MAX_INPUTS, Signal, Stop, Xag};
use xag_search::Splicer;
use xag_synth::internal::Quadratic;

use hashes::Sums;
use parts::{Part, Parts};

/// The most independent factors in a part, and the most independent sums that are read of it.
const MAX_RANK: usize = 512;
/// A hash has a word to spare, so that it hides no independence.
const WORDS: usize = MAX_RANK / 64 + 1;
/// The hashes take 150 bytes for each.
const MAX_GATES: usize = 2_000_000;

type Hash = Bits<WORDS>;

/// A cheaper circuit for a part.
struct Replacement {
    part: Part,
    /// The circuit's inputs, each a factor of an AND: its node and its side.
    factors: Vec<(usize, usize)>,
    circuit: Xag,
    /// The AND that each output stands in for. The others give way to 0. Those are not their values,
    /// but every sum that is read keeps its own.
    stand_ins: Vec<usize>,
}

/// The same function with no more ANDs and no greater AND depth.
pub(crate) fn rebuilt(xag: Proved, seed: u64, stop: &Stop) -> Proved {
    if xag.gates().len() > MAX_GATES {
        return xag;
    }
    let (mut rng, depths) = (Rng::with_seed(seed), earliest_levels(&xag, &[]));
    let parts = Parts::new(&xag);
    let mut parts = [parts.arrays(&mut rng), parts.by_depth(&depths)].concat();
    let mut seen = FxHashSet::default();
    parts.retain(|part| seen.insert(part.clone()));
    if parts.is_empty() {
        return xag;
    }
    let hashed = Hashed {
        sums: Sums::new(&xag, &mut rng),
        readers: hashes::readers(&xag, &mut rng),
        xag: &xag,
    };
    let (mut replacements, mut is_taken) = (Vec::new(), vec![false; xag.nodes()]);
    for part in parts.into_iter().take_while(|_| !stop.is_due()) {
        if part.iter().all(|&and| !is_taken[and])
            && let Some(found) = hashed.replacement(part, &mut rng, stop)
        {
            found.part.iter().for_each(|&and| is_taken[and] = true);
            replacements.push(found);
        }
    }
    let result = replaced(&xag, &replacements);
    if result.and_depth() <= xag.and_depth() {
        return result;
    }
    // Each new output waits for the latest bit of the operands, which the old ones need not have done.
    replacements.retain(|it| it.part.iter().all(|&and| depths[and] == depths[it.part[0]]));
    Some(replaced(&xag, &replacements))
        .filter(|result| result.and_depth() <= xag.and_depth())
        .unwrap_or(xag)
}

/// Some hashes, each as a sum of the first independent ones.
struct Coordinates {
    /// The places of those.
    basis: Vec<usize>,
    sums: Vec<Hash>,
}

impl Coordinates {
    /// `None` if more than `most` are independent.
    fn of(hashes: impl Iterator<Item = Hash>, most: usize) -> Option<Self> {
        let (mut span, mut known) = (Basis::<WORDS, WORDS>::default(), FxHashMap::default());
        let (mut basis, mut sums) = (Vec::new(), Vec::new());
        for (place, hash) in hashes.enumerate() {
            sums.push(*known.entry(hash).or_insert_with(|| span.coordinates(hash)));
            basis.resize(span.members.len(), place);
            (basis.len() <= most.min(MAX_RANK)).then_some(())?;
        }
        Some(Self { basis, sums })
    }
}

/// The sums that are read of a part.
struct PartFunction {
    quadratic: Quadratic,
    /// The outputs that are 1 at 0.
    inverted: Hash,
    /// The places of its inputs among the factors.
    inputs: Vec<usize>,
    ands: usize,
}

impl PartFunction {
    /// With fewer than two ANDs for each input, there is nothing to gain.
    fn as_product(&self, rng: &mut Rng, stop: &Stop) -> Option<(String, Xag)> {
        (2 * self.inputs.len() <= self.ands).then_some(())?;
        match self.quadratic.as_linear() {
            Some(core) => Some(("a linear map".into(), core)),
            None => self.quadratic.as_bilinear(rng, stop)?.as_product(rng, stop),
        }
    }

    /// Windows do better on few inputs.
    fn by_ranks(&self, stop: &Stop) -> Option<(String, Xag)> {
        (self.inputs.len() > MAX_INPUTS && !stop.is_due()).then_some(())?;
        Some(("low ranks".into(), self.quadratic.by_ranks(self.ands - 1)?))
    }

    /// `core` with the constants of the outputs.
    fn circuit(&self, core: &Xag) -> Xag {
        let mut circuit = Xag::new(core.inputs());
        let arguments = Vec::from_iter((0..core.inputs()).map(|index| circuit.input(index)));
        for (index, output) in circuit.append(core, &arguments).into_iter().enumerate() {
            circuit.add_output(output.invert_if(self.inverted.get(index)));
        }
        circuit
    }
}

struct Hashed<'a> {
    xag: &'a Xag,
    sums: Sums<WORDS>,
    readers: Vec<Hash>,
}

impl Hashed<'_> {
    fn replacement(&self, part: Part, rng: &mut Rng, stop: &Stop) -> Option<Replacement> {
        let reads = Coordinates::of(
            part.iter().map(|&and| self.readers[and]),
            2 * part.len() / 3,
        )?;
        let gates = part.iter().filter_map(|&and| self.xag.gate(and));
        let factors = Vec::from_iter(gates.flat_map(Gate::fanins));
        let together = self.function(&factors, &vec![false; factors.len()], &reads, stop)?;
        // One operand may be a linear function of the other, as in a cube.
        let apart = || self.function(&factors, &operands(&factors)?, &reads, stop);
        let (function, (description, core)) = if let Some(found) = together.as_product(rng, stop) {
            (together, found)
        } else if let Some(function) = apart()
            && let Some(found) = function.as_product(rng, stop)
        {
            (function, found)
        } else {
            let found = together.by_ranks(stop)?;
            (together, found)
        };
        let (before, after) = (part.len(), core.ands());
        tracing::debug!(before, after, "found {description}");
        (after < before).then(|| Replacement {
            factors: (function.inputs.iter())
                .map(|place| (part[place / 2], place % 2))
                .collect(),
            stand_ins: reads.basis.iter().map(|&place| part[place]).collect(),
            circuit: function.circuit(&core),
            part,
        })
    }

    /// The `factors` come in pairs. Those that are `apart` count as independent of the others.
    fn function(
        &self,
        factors: &[Signal],
        apart: &[bool],
        reads: &Coordinates,
        stop: &Stop,
    ) -> Option<PartFunction> {
        // The earliest factors are most likely the operands' own bits.
        let mut places = Vec::from_iter(0..factors.len());
        places.sort_by_key(|&place| factors[place].node());
        let hash = |&place: &usize| {
            let mut hash = self.sums.of(factors[place]).0;
            hash.0.rotate_left(usize::from(apart[place]));
            hash
        };
        // By its rank, each sum that is read takes at most half an AND for each variable.
        let ands = factors.len() / 2;
        let most = (ands / 2).max((2 * ands - 1) / reads.basis.len().max(1));
        let variables = Coordinates::of(places.iter().map(hash), most)?;
        let inputs = Vec::from_iter(variables.basis.iter().map(|&index| places[index]));
        let has_one = |place: usize| self.sums.of(factors[place]).1;
        let with_one: Hash = (0..inputs.len())
            .filter(|&it| has_one(inputs[it]))
            .collect();
        let mut forms = vec![(BitVector::new(), false); factors.len()];
        for (&place, sum) in places.iter().zip(variables.sums) {
            let is_inverted = has_one(place) != ((sum & with_one).count_ones() % 2 == 1);
            forms[place] = (BitVector::from_words(&sum.0), is_inverted);
        }
        let mut quadratic = Quadratic::zero(inputs.len(), reads.basis.len());
        let mut inverted = Hash::ZERO;
        for ([(a, not_a), (b, not_b)], &readers) in forms.as_chunks().0.iter().zip(&reads.sums) {
            let outputs = BitVector::from_words(&readers.0);
            quadratic.add_product(a, b, &outputs);
            for (linear, _) in [(a, not_b), (b, not_a)].into_iter().filter(|it| *it.1) {
                quadratic.add_product(linear, linear, &outputs);
            }
            inverted ^= readers.only_if(*not_a && *not_b);
            if stop.is_due() {
                return None;
            }
        }
        Some(PartFunction {
            quadratic,
            inverted,
            inputs,
            ands,
        })
    }
}

/// The operand of each of these factors, if every pair has one of each.
fn operands(factors: &[Signal]) -> Option<Vec<bool>> {
    let mut partners = FxHashMap::<usize, Vec<usize>>::default();
    for (place, factor) in factors.iter().enumerate() {
        partners
            .entry(factor.node())
            .or_default()
            .push(factors[place ^ 1].node());
    }
    let (mut sides, mut open) = (FxHashMap::default(), vec![(factors[0].node(), false)]);
    while let Some((node, side)) = open.pop() {
        (*sides.entry(node).or_insert(side) == side).then_some(())?;
        open.extend(
            partners
                .remove(&node)
                .into_iter()
                .flatten()
                .map(|other| (other, !side)),
        );
    }
    factors
        .iter()
        .map(|factor| sides.get(&factor.node()).copied())
        .collect()
}

fn replaced(xag: &Proved, replacements: &[Replacement]) -> Proved {
    if replacements.is_empty() {
        return xag.clone();
    }
    let mut splicer = Splicer::new("bilinear parts", xag);
    for one in replacements {
        // An AND is gone if all that it added to some sums has cancelled, or was in another part.
        if one.part.iter().any(|&and| splicer.gate(and).is_none()) {
            continue;
        }
        let factor = |&(and, side): &(usize, usize)| Some(splicer.gate(and)?.fanins()[side]);
        let inputs: Vec<Signal> = one.factors.iter().filter_map(factor).collect();
        let outputs = splicer.append(&one.circuit, &inputs);
        let stand_in = |&and: &usize| {
            let place = one.stand_ins.binary_search(&and);
            (and, place.map_or(Signal::FALSE, |place| outputs[place]))
        };
        splicer.replace_products(&Vec::from_iter(one.part.iter().map(stand_in)));
    }
    splicer.finish()
}
