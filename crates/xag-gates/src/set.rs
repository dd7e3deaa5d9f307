//! Sets of cells, with their costs.

use std::fmt;
use std::str::FromStr;

use crate::cell::Kind;
use crate::error::Error;

pub(crate) const MAX_COST: u32 = 1000;

/// Each name, its cells, and whether an inverted output is free.
pub(crate) const NAMED_SETS: [(&str, &str, bool); 5] = [
    ("c", "and,or,xor,not", false),
    ("avx2", "and,or,xor,not,andn", false),
    ("neon", "and,or,xor,not,andn,orn,sel", false),
    ("avx512", "and,or,xor,not,andn,lut3", false),
    ("xaig", "and,or,xor,andn,orn,nand,nor,xnor", true),
];

/// The cells that a circuit may use, each with a cost.
///
/// It parses from a list such as `and=4,xor,not`, in which a cell without a cost costs 1. A name
/// stands for its cells, so `avx2,sel=2` adds one, and `c,not=0` makes one free.
///
/// | name | cells |
/// |---|---|
/// | `c`, the default | `and,or,xor,not` |
/// | `avx2` | those and `andn` |
/// | `neon` | those and `orn,sel` |
/// | `avx512` | those of `avx2` and `lut3` |
/// | `xaig` | all of two inputs, and an output may be inverted for free |
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct CellSet {
    text: String,
    costs: [Option<u32>; Kind::ALL.len()],
    inverts_outputs: bool,
}

impl CellSet {
    /// What a cell of this kind costs, if the set has it.
    pub fn cost(&self, kind: Kind) -> Option<u32> {
        self.costs[place(kind)]
    }

    pub(crate) fn inverts_outputs(&self) -> bool {
        self.inverts_outputs
    }

    /// Each cell with its cost, and a `lut3` once for each of its numbers.
    pub(crate) fn cells(&self) -> impl Iterator<Item = (Kind, u32)> {
        let plain = Kind::ALL
            .into_iter()
            .filter(|kind| !matches!(kind, Kind::Lut3(_)));
        let kinds = plain.chain((0..=u8::MAX).map(Kind::Lut3));
        kinds.filter_map(|kind| Some((kind, self.cost(kind)?)))
    }
}

fn place(kind: Kind) -> usize {
    let is_same = |other: &Kind| other.name() == kind.name();
    Kind::ALL.iter().position(is_same).expect("all are listed")
}

impl Default for CellSet {
    fn default() -> Self {
        NAMED_SETS[0].0.parse().expect("a named set")
    }
}

impl FromStr for CellSet {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let text = text.to_ascii_lowercase();
        let entries = Vec::from_iter(text.split(',').map(str::trim));
        let (mut costs, mut inverts_outputs) = ([None; Kind::ALL.len()], false);
        let mut listed = Vec::new();
        for &entry in &entries {
            let (name, cost) = match entry.split_once('=') {
                Some((name, cost)) => {
                    let cost = cost.trim().parse().ok().filter(|&cost| cost <= MAX_COST);
                    (name.trim(), Some(cost.ok_or(Error::BadCost(entry.into()))?))
                }
                None => (entry, None),
            };
            if let Some((_, cells, is_free)) = NAMED_SETS.iter().find(|set| set.0 == name) {
                if cost.is_some() {
                    return Err(Error::BadCost(entry.into()));
                }
                listed.extend(cells.split(',').filter_map(Kind::from_name));
                inverts_outputs |= is_free;
                continue;
            }
            let kind = Kind::from_name(name).ok_or(Error::UnknownCell(name.into()))?;
            listed.push(kind);
            if cost.is_some_and(|cost| costs[place(kind)].replace(cost).unwrap_or(cost) != cost) {
                return Err(Error::TwoCosts(kind.name()));
            }
        }
        for kind in listed {
            costs[place(kind)].get_or_insert(1);
        }
        Ok(Self {
            text: entries.join(","),
            costs,
            inverts_outputs,
        })
    }
}

/// As it was written.
impl fmt::Display for CellSet {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.pad(&self.text)
    }
}
