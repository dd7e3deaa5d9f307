//! The last gate outside the wanted span, which has to make some wanted product possible.
//!
//! Let `g` be that gate over the closed span `V`, and `W` the wanted span. The product that it makes
//! possible has a factor `v` in `V`, so one of `g`, `gv` and `gv + g` lies in `W + vV` and not in
//! `V + vV`. For a fixed `v` all three are bilinear in the factors of `g`, so the sieve finds them.

use rustc_hash::FxHashSet;
use xag_core::internal::{Bits, Echelon, eliminate};

use super::closure::Node;
use super::limits::is_first_visit;
use super::products::gray_steps;
use super::sieve::Sieve;
use super::space::{Product, Space, sum};
use crate::exact::goal::{Halt, Monitor};
use crate::exact::shard::BranchQueue;

/// A finished circuit that has one gate outside the wanted span of the closed `node`. With a
/// `limit`, it has at most so many layers over that affine space.
pub(super) fn finish<const W: usize>(
    node: &Node<W>,
    limit: Option<(usize, &Space<W>)>,
    mut tried: FxHashSet<Bits<W>>,
    sieve: &mut Sieve<W>,
    monitor: &mut impl Monitor,
    mut branches: Option<&mut BranchQueue>,
) -> Result<Option<Node<W>>, Halt> {
    let size = node.built.factors().len();
    let (mut openers, mut child) = (Openers::new(node), node.clone());
    for partner in 1..1 << size {
        if branches
            .as_mut()
            .is_some_and(|branches| !branches.take_next())
        {
            continue;
        }
        for &gate in openers.with(partner, sieve, monitor)? {
            let residue = node.wanted.residue(gate[0] & gate[1]);
            if residue.is_zero() || !is_first_visit(&mut tried, residue) {
                continue;
            }
            child.go_back_to(node);
            child.add_gate(gate);
            child.close(usize::MAX, sieve, monitor)?;
            if child.missing() > 0 {
                continue;
            }
            let Some((layers, affine)) = limit else {
                return Ok(Some(child));
            };
            let mut shallow = Node::new(affine.clone(), child.wanted.clone());
            shallow.close(layers, sieve, monitor)?;
            if shallow.missing() == 0 {
                return Ok(Some(shallow));
            }
        }
    }
    Ok(None)
}

/// Finds the gates that make a wanted product possible.
struct Openers<'a, const W: usize> {
    node: &'a Node<W>,
    /// A basis of `W`, modulo `V`.
    missing: Vec<Bits<W>>,
    /// `vV`, modulo `V`.
    multiples: Echelon<W>,
    vectors: Vec<Bits<W>>,
    gates: Vec<Product<W>>,
}

impl<'a, const W: usize> Openers<'a, W> {
    fn new(node: &'a Node<W>) -> Self {
        let mut missing = Echelon::default();
        (node.wanted_residues()).for_each(|residue| _ = missing.insert(residue));
        Self {
            node,
            missing: missing.basis().to_vec(),
            multiples: Echelon::default(),
            vectors: Vec::new(),
            gates: Vec::new(),
        }
    }

    /// The gates that pass the test with `partner` as `v`.
    fn with(
        &mut self,
        partner: usize,
        sieve: &mut Sieve<W>,
        monitor: &mut impl Monitor,
    ) -> Result<&[Product<W>], Halt> {
        let built = &self.node.built;
        let (factors, one) = (built.factors(), built.one());
        let (v, all) = (sum(factors, partner), 1 << (factors.len() - 1));
        self.gates.clear();
        self.multiples.truncate(0);
        monitor.spend((2 * self.node.wanted.rank().pow(2) * W) as u64)?;
        // Where `g` itself passes, it trades places with a product that has `v`. Both planes have a
        // member without the last basis vector, and `v` may be the higher of those two.
        if partner < all {
            self.collect(v, one, 2 << partner.ilog2(), sieve, monitor)?;
        }
        for half in [v, v ^ one] {
            if self.some_output_is_built_on(half ^ one) {
                self.collect(v, half, all, sieve, monitor)?;
            }
        }
        Ok(&self.gates)
    }

    /// A product with the factor `h` is 0 on the rows where `h` is.
    fn some_output_is_built_on(&mut self, rows: Bits<W>) -> bool {
        let built = self.node.built.basis();
        self.vectors.clear();
        (self.vectors).extend(built.iter().chain(&self.missing).map(|&it| it & rows));
        eliminate(&mut self.vectors);
        self.vectors[built.len()..].iter().any(Bits::is_zero)
    }

    /// Adds the gates that pass when they are cut down to `rows`, and have a factor below `end`.
    fn collect(
        &mut self,
        v: Bits<W>,
        rows: Bits<W>,
        end: usize,
        sieve: &mut Sieve<W>,
        monitor: &mut impl Monitor,
    ) -> Result<(), Halt> {
        let (built, factors) = (&self.node.built, self.node.built.factors());
        if self.multiples.rank() == 0 {
            (factors.iter()).for_each(|&it| _ = self.multiples.insert(built.residue(v & it)));
        }
        let residue = |gate: Bits<W>| self.multiples.residue(built.residue(gate & rows));
        let product = |a: usize, b: usize| factors[a] & factors[b] & rows;
        if !sieve.start(
            factors.len(),
            product,
            &[built, &self.multiples],
            &self.missing,
            monitor,
        )? {
            return Ok(());
        }
        while let Some(first) = sieve.next_first(end, monitor)? {
            let low = sum(factors, first);
            // One of the seconds is `first` itself, which would only repeat each plane.
            let mut seconds = Vec::from_iter(sieve.seconds(first));
            seconds.retain(|second| Some(second.ilog2()) != first.checked_ilog2());
            let with_residue = |&second: &usize| {
                let high = sum(factors, second);
                [high, residue(low & high)]
            };
            let seconds = Vec::from_iter(seconds.iter().map(with_residue));
            let [mut high, mut new] = [Bits::ZERO; 2];
            for index in gray_steps(seconds.len()) {
                high ^= seconds[index][0];
                new ^= seconds[index][1];
                self.gates.extend((!new.is_zero()).then_some([low, high]));
            }
            monitor.spend(((10 * W) << seconds.len()) as u64)?;
        }
        Ok(())
    }
}
