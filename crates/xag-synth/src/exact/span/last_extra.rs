//! The last gate outside the wanted span, which has to make some wanted product possible.
//!
//! Let `g` be that gate over the closed span `V`, and `W` the wanted span. The product that it makes
//! possible has a factor `v` in `V`, so one of `g`, `gv` and `gv + g` lies in `W + vV`. For a fixed
//! `v` all three are bilinear in the factors of `g`, and testing a gate costs two XORs.

use rustc_hash::FxHashSet;
use xag_core::internal::{Bits, Echelon, eliminate_tagged};

use super::closure::Node;
use super::limits::is_first_visit;
use super::products::{Bilinear, gray_steps};
use super::space::sum;
use crate::exact::goal::{Halt, Monitor};
use crate::exact::shard::BranchQueue;

/// A finished circuit that has one gate outside the wanted span of the closed `node`.
pub(super) fn finish<const W: usize>(
    node: &Node<W>,
    mut tried: FxHashSet<Bits<W>>,
    monitor: &mut impl Monitor,
    mut branches: Option<&mut BranchQueue>,
) -> Result<Option<Node<W>>, Halt> {
    let factors = node.built.factors();
    let mut scanner = Scanner::new(node);
    let mut hits = Vec::new();
    for partner in 1..1 << factors.len() {
        if branches
            .as_mut()
            .is_some_and(|branches| !branches.take_next())
        {
            continue;
        }
        scanner.scan(partner, &mut hits, monitor)?;
        for masks in hits.drain(..) {
            let gate = masks.map(|mask| sum(factors, mask));
            let residue = node.wanted.residue(gate[0] & gate[1]);
            monitor.spend((100 * W) as u64)?;
            if residue.is_zero()
                || tried.contains(&residue)
                || !scanner.opens_product(gate[0] & gate[1], partner)
            {
                continue;
            }
            is_first_visit(&mut tried, residue);
            let mut child = node.clone();
            child.add_gate(gate);
            child.close(usize::MAX, monitor)?;
            if child.missing() == 0 {
                return Ok(Some(child));
            }
        }
    }
    Ok(None)
}

struct Scanner<'a, const W: usize> {
    node: &'a Node<W>,
    products: Bilinear<W>,
    /// `vV`, modulo `W`.
    multiples: Echelon<W>,
    /// `g` and `gv`, modulo `W + vV`.
    gate: Bilinear<W>,
    gate_times_partner: Bilinear<W>,
    images: Vec<Bits<W>>,
    seconds: Vec<Bits<W>>,
}

impl<'a, const W: usize> Scanner<'a, W> {
    fn new(node: &'a Node<W>) -> Self {
        let mut products = Bilinear::default();
        products.fill_products(node.built.factors(), &node.wanted);
        let (gate, gate_times_partner) = Default::default();
        Self {
            node,
            products,
            multiples: Echelon::default(),
            gate,
            gate_times_partner,
            images: Vec::new(),
            seconds: Vec::new(),
        }
    }

    /// Collects the planes that pass the test with `partner` as `v`.
    fn scan(
        &mut self,
        partner: usize,
        hits: &mut Vec<[usize; 2]>,
        monitor: &mut impl Monitor,
    ) -> Result<(), Halt> {
        let (factors, wanted) = (self.node.built.factors(), &self.node.wanted);
        let (size, v) = (factors.len(), sum(factors, partner));
        self.multiples.truncate(0);
        factors
            .iter()
            .for_each(|&factor| _ = self.multiples.insert(wanted.residue(v & factor)));
        self.gate.fill(size, |a, b| {
            self.multiples.residue(self.products.entry(a, b))
        });
        self.gate_times_partner.fill(size, |a, b| {
            self.multiples
                .residue(wanted.residue(v & factors[a] & factors[b]))
        });
        monitor.spend((size.pow(3) * 2 * W) as u64)?;
        let mut low = 0usize;
        for index in gray_steps(size.saturating_sub(1)) {
            low ^= 1 << index;
            self.gate.add(index);
            self.gate_times_partner.add(index);
            // A factor of `g` opens nothing: its products with `V + g` were there before.
            if low != partner {
                self.scan_high_factors(low, partner, hits);
            }
            monitor.spend((W << size) as u64 / 3)?;
        }
        Ok(())
    }

    #[inline]
    fn scan_high_factors(&self, low: usize, partner: usize, hits: &mut Vec<[usize; 2]>) {
        let pivot = low.ilog2() as usize;
        let (plain, multiplied) = (&self.gate.images, &self.gate_times_partner.images);
        let (mut high, mut g, mut gv) = (0usize, Bits::ZERO, Bits::ZERO);
        // The walk skips the pivot, and is past the masks below it from step `1 << pivot` on.
        for step in 1usize << pivot..1 << (plain.len() - 1) {
            let index = step.trailing_zeros() as usize;
            let index = index + usize::from(index >= pivot);
            high ^= 1 << index;
            g ^= plain[index];
            gv ^= multiplied[index];
            if (g.is_zero() || gv.is_zero() || g == gv) && high != partner && high ^ low != partner
            {
                hits.push([low, high]);
            }
        }
    }

    /// Whether some product with `partner` is in `W + g` but not in `V + g`.
    fn opens_product(&mut self, g: Bits<W>, partner: usize) -> bool {
        let Node { built, wanted, .. } = self.node;
        let v = sum(built.factors(), partner);
        self.seconds.clear();
        self.seconds.push(Bits::ZERO);
        self.seconds.extend(built.factors().iter().chain([&g]));
        self.images.clear();
        self.images.push(wanted.residue(g));
        self.images.extend(
            self.seconds[1..]
                .iter()
                .map(|&second| wanted.residue(v & second)),
        );
        eliminate_tagged(&mut self.images, &mut self.seconds);
        let is_new = |product| {
            [product, product ^ g]
                .iter()
                .all(|&vector| !built.residue(vector).is_zero())
        };
        self.images
            .iter()
            .zip(&self.seconds)
            .any(|(image, &second)| image.is_zero() && is_new(v & second))
    }
}
