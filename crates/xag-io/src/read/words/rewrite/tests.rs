//! Each rule by itself, whether it pays or not, on all inputs of small random designs.

use fastrand::Rng;
use xag_core::{Gate, Signal};

use super::graph::{Bits, Graph, Operation};
use super::{MAX_ROUNDS, RULES};
use crate::limits::Allowance;
use crate::read::words::cell::{Cell, Kind};
use crate::read::words::design::resized;
use crate::read::words::selection::Selection;

const INPUTS: usize = 10;

struct Generator {
    rng: Rng,
    graph: Graph,
    /// Few enough to meet again in one design.
    words: Vec<Bits>,
    /// How most words of this design are extended and compared.
    is_signed: bool,
}

impl Generator {
    fn new(seed: u64) -> Self {
        let mut this = Self {
            rng: Rng::with_seed(seed),
            graph: Graph::new(INPUTS),
            words: Vec::new(),
            is_signed: seed % 2 == 1,
        };
        this.words = (0..3).map(|_| this.fresh()).collect();
        this
    }

    fn input(&mut self) -> Signal {
        Signal::new(self.rng.usize(1..=INPUTS), self.rng.u8(..4) == 0)
    }

    fn fresh(&mut self) -> Bits {
        let is_constant = self.rng.u8(..6) == 0;
        let bits = 0..self.rng.usize(1..=3);
        let bit = |_| match is_constant {
            true => Signal::FALSE.invert_if(self.rng.u8(..3) == 0),
            false => self.input(),
        };
        bits.map(bit).collect()
    }

    fn sign(&mut self) -> bool {
        self.is_signed != (self.rng.u8(..8) == 0)
    }

    fn fit(&mut self, word: Bits, width: usize) -> Bits {
        resized(word, width, self.sign())
    }

    fn word(&mut self, width: usize) -> Bits {
        let word = self.rng.choice(&self.words).unwrap().clone();
        self.fit(word, width)
    }

    /// Mostly `width`, and else one that cuts or extends the result.
    fn near(&mut self, width: usize) -> usize {
        if self.rng.u8(..3) == 0 {
            self.rng.usize(1..=7)
        } else {
            width
        }
    }

    fn cell(&mut self, kind: Kind, operands: [Bits; 2]) -> Bits {
        let is_signed = self.sign();
        self.graph.add(Operation::Cell(Cell {
            kind,
            operands,
            is_signed,
        }))
    }

    /// One that tests two fixed inputs, as a `case` does, or any other.
    fn condition(&mut self, width: usize) -> Signal {
        let [a, b] = [1, 2].map(|node| Signal::new(node, self.rng.bool()));
        match self.rng.u8(..7) {
            0 => self.input(),
            1 => self.graph.add(Operation::Gate(Gate::Xor(a, b)))[0],
            2 => {
                let operands = [(); 2].map(|()| self.word(width));
                self.cell(Kind::Less, operands)[0].invert_if(self.rng.bool())
            }
            _ => self.graph.and(a, b),
        }
    }

    fn selection(&mut self, mut words: Vec<Bits>) -> Bits {
        let otherwise = words.swap_remove(self.rng.usize(..words.len()));
        let arms = words
            .into_iter()
            .map(|word| (self.condition(word.len()), word))
            .collect();
        self.graph
            .add(Operation::Select(Selection { arms, otherwise }))
    }

    fn expression(&mut self, kinds: &[Kind], depth: usize, width: usize) -> Bits {
        if depth == 0 || self.rng.u8(..6) == 0 {
            return self.word(width);
        }
        let own = self.near(width);
        let mut result = if self.rng.u8(..3) == 0 {
            let count = self.rng.choice([2, 2, 2, 3, 4]).unwrap();
            let words = (0..count)
                .map(|_| self.expression(kinds, depth - 1, own))
                .collect();
            self.selection(words)
        } else {
            let kind = *self.rng.choice(kinds).unwrap();
            let is_shift = matches!(kind, Kind::ShiftLeft | Kind::ShiftRight);
            let widths = [own, if is_shift { self.near(2) } else { own }];
            let operands = widths.map(|width| self.expression(kinds, depth - 1, width));
            self.cell(kind, operands)
        };
        match self.rng.u8(..16) {
            0 => result.insert(0, Signal::FALSE),
            1 => result.rotate_left(1),
            2 => result.iter_mut().for_each(|bit| *bit = !*bit),
            _ => {}
        }
        self.fit(result, width)
    }

    /// `entries[i] = entries[j] + step`, where the two conditions may or may not agree.
    fn update(&mut self, width: usize) -> Bits {
        let entries: Vec<Bits> = (0..self.rng.usize(2..=3))
            .map(|_| self.word(width))
            .collect();
        let own = self.near(width);
        let read = self.selection(entries.clone());
        let mut operands = [self.fit(read, own), self.word(own)];
        self.rng.shuffle(&mut operands);
        let kind = self.rng.choice([Kind::Add, Kind::Subtract]).unwrap();
        let new = self.cell(kind, operands);
        let new = self.fit(new, width);
        let written = |old| self.selection(vec![new.clone(), old]);
        entries.into_iter().flat_map(written).collect()
    }

    /// A chain of maxima or minima with an index, and now and then a step that is neither.
    fn contest(&mut self, width: usize) -> Bits {
        let (is_maximum, first) = (self.rng.bool(), self.fresh());
        let (mut best, mut index) = (self.fit(first, width), vec![Signal::FALSE; 3]);
        let mut others = Vec::new();
        for number in 1..self.rng.usize(2..8) {
            let (word, own) = (self.fresh(), width + self.rng.usize(..2));
            let word = self.fit(word, width);
            let mut operands = [best.clone(), word.clone()].map(|word| self.fit(word, own));
            let is_swapped = self.rng.bool();
            operands.rotate_left(usize::from(is_swapped));
            let less = self.cell(Kind::Less, operands.clone())[0];
            if self.rng.u8(..12) == 0 {
                operands.reverse();
                let opposite = self.cell(Kind::Less, operands)[0].invert_if(self.rng.bool());
                others.extend(self.graph.select(opposite, &word, &best));
            }
            let wins = less.invert_if((is_swapped == is_maximum) != (self.rng.u8(..12) == 0));
            best = self.graph.select(wins, &word, &best);
            index = self.graph.select(wins, &Self::constant(number, 3), &index);
        }
        [best, index, others].concat()
    }

    fn constant(value: usize, width: usize) -> Bits {
        (0..width)
            .map(|place| Signal::FALSE.invert_if(value >> place & 1 == 1))
            .collect()
    }

    /// A sum that is held to a limit, or nearly so, by a comparison or by its carry.
    fn saturating_sum(&mut self, width: usize) -> Bits {
        let by_carry = self.rng.u8(..3) == 0;
        let limit = if by_carry {
            (1 << width) - 1
        } else {
            self.rng.usize(..1 << width)
        };
        let mut sum = self.word(width);
        for _ in 0..3 {
            let (word, own) = (self.fresh(), self.near(width + 1));
            let is_signed = self.is_signed && self.rng.bool();
            let operands = [resized(sum, own, false), resized(word, own, is_signed)];
            let total = self.cell(Kind::Add, operands.clone());
            let bound = Self::constant(limit + usize::from(self.rng.u8(..4) == 0), own);
            let is_over = match self.rng.bool() {
                _ if by_carry => total[own - 1],
                true => self.cell(Kind::Less, [bound, total.clone()])[0],
                false => !self.cell(Kind::Less, [total.clone(), bound])[0],
            };
            let low = match self.rng.bool() {
                true => self.fit(total, width),
                false => self.cell(Kind::Add, operands.map(|it| resized(it, width, is_signed))),
            };
            let top = Self::constant(
                limit.saturating_sub(usize::from(self.rng.u8(..8) == 0)),
                width,
            );
            sum = self.graph.select(is_over, &top, &low);
        }
        sum
    }

    /// `x + (a - b)` or `x + (b - a)`, by a comparison of the two.
    fn distance(&mut self, width: usize) -> Bits {
        let (mut words, start) = ([self.fresh(), self.fresh()], self.word(width));
        let own = self.near(width);
        let compared = words.clone().map(|word| self.fit(word, own));
        let condition = self.cell(Kind::Less, compared)[0].invert_if(self.rng.bool());
        let [yes, no] = [(); 2].map(|()| {
            words.reverse();
            let operands = words.clone().map(|word| self.fit(word, width));
            let difference = self.cell(Kind::Subtract, operands);
            self.cell(Kind::Add, [start.clone(), difference])
        });
        self.graph.select(condition, &yes, &no)
    }

    /// A `case` on two inputs, of which a value may be missing or come twice.
    fn case(&mut self, kinds: &[Kind], width: usize) -> Bits {
        let arm = |value: usize| {
            let value = if self.rng.u8(..12) == 0 { 0 } else { value };
            let [a, b] = [1, 2].map(|node| Signal::new(node, value & node == 0));
            (self.graph.and(a, b), self.expression(kinds, 1, width))
        };
        let (arms, otherwise) = ((0..4).map(arm).collect(), self.word(width));
        self.graph
            .add(Operation::Select(Selection { arms, otherwise }))
    }

    fn nested_selections(&mut self, depth: usize, width: usize) -> Bits {
        if depth == 0 || self.rng.u8(..4) == 0 {
            return self.word(width);
        }
        let words = (0..2)
            .map(|_| self.nested_selections(depth - 1, width))
            .collect();
        self.selection(words)
    }

    /// Shifted copies of a word, each under a condition.
    fn rows(&mut self, width: usize) -> Bits {
        let (factor, mut sum) = (self.fresh(), self.word(width));
        for _ in 0..3 {
            let (zeros, own) = (vec![Signal::FALSE; self.rng.usize(..4)], self.near(width));
            let row = self.fit([zeros, factor.clone()].concat(), own);
            let row = self.selection(vec![row, vec![Signal::FALSE; own]]);
            let operands = [self.fit(sum, own), row];
            let kind = if self.rng.u8(..8) == 0 {
                Kind::Subtract
            } else {
                Kind::Add
            };
            sum = self.cell(kind, operands);
        }
        sum
    }

    fn design(mut self) -> Graph {
        use Kind::*;
        let width = self.rng.usize(1..=6);
        let costly = self
            .rng
            .choice([Quotient, Remainder, ShiftLeft, ShiftRight])
            .unwrap();
        self.graph.outputs = match self.rng.u8(..14) {
            7 => self.distance(width),
            8 => self.case(&[costly], width),
            9 => self.case(&[Add, Subtract, Multiply], width),
            10 => self.nested_selections(3, width),
            5 => self.saturating_sum(width.min(4)),
            6 => self.rows(width),
            0 | 1 => self.contest(width.min(4)),
            2 => self.update(width),
            3 => self.expression(&[Multiply], 3, width),
            4 => self.expression(&[costly], 2, width),
            _ => self.expression(&[Add, Add, Subtract, Subtract, Multiply], 3, width),
        };
        self.graph
    }
}

#[test]
fn every_rule_keeps_the_function() {
    let seeds = std::env::var("XAG_DESIGNS").map_or(10_000, |count| count.parse().unwrap());
    let tables = |graph: &Graph| {
        let circuit = graph.circuit(Allowance::for_text("")).unwrap();
        circuit.truth_tables().unwrap()
    };
    let mut uses = [[0; 2]; RULES.len()];
    for seed in 0..seeds {
        let graph = Generator::new(seed).design();
        let expected = tables(&graph);
        for (index, rule) in RULES.into_iter().enumerate() {
            for rewritten in std::iter::successors(rule(&graph), rule).take(MAX_ROUNDS) {
                assert!(tables(&rewritten) == expected, "rule {index}, seed {seed}");
                uses[index][seed as usize % 2] += 1;
            }
        }
    }
    println!("uses of each rule, mostly unsigned and mostly signed: {uses:?}");
    assert!(
        uses.as_flattened().iter().all(|&count| count >= 10),
        "{uses:?}"
    );
}
