//! Plants a change that shows on one input in a million. The optimizer must keep it, and the checker
//! must never pass it.
//!
//! `XAG_PLANTED=1000..90000 cargo test -p xag-opt --test planted` runs other seeds.

#[allow(dead_code)]
#[path = "../src/netlists.rs"]
mod netlists;

use std::collections::HashSet;
use std::ops::Range;
use std::time::Duration;

use fastrand::Rng;
use netlists::Netlist;
use xag_core::{Gate, Signal, Stop, Xag};
use xag_opt::{Checker, Goal, Optimizer, Verdict};

const SEEDS: Range<u64> = 60..100;
/// The inputs that must have certain values for the change to show.
const TRIGGER: usize = 20;
/// Only the depth of the search depends on this, and no assertion.
const PATIENCE: Duration = Duration::from_millis(250);

type Word = Vec<Signal>;

/// A design under construction, with the words that it has so far.
struct Design {
    netlist: Netlist,
    words: Vec<Word>,
    width: usize,
    /// One S-box for all its copies.
    sbox: Vec<u32>,
}

impl Design {
    /// An earlier word, whose bits may be repeated, constant, inverted or taken from another.
    fn operand(&mut self) -> Word {
        let random = &mut self.netlist.random;
        let pick = |random: &mut Rng| &self.words[random.usize(..self.words.len())];
        let mut word = pick(random).clone();
        word.resize(self.width, Signal::FALSE);
        for _ in 0..random.usize(..3) {
            let [here, there] = [(); 2].map(|()| random.usize(..self.width));
            word[here] = match random.u32(..6) {
                0 => Signal::new(0, random.bool()),
                1 => !word[here],
                2 => *pick(random).get(there).unwrap_or(&Signal::TRUE),
                3 => !word[there],
                _ => word[there],
            };
        }
        match random.u32(..12) {
            0 => word.iter_mut().for_each(|bit| *bit = !*bit),
            1 => word.fill_with(|| Signal::new(0, random.bool())),
            2 => word.rotate_left(1),
            _ => {}
        }
        word
    }

    fn grow(&mut self) {
        let a = self.operand();
        let is_shared = self.netlist.random.u32(..6) == 0;
        let b = if is_shared { a.clone() } else { self.operand() };
        let (netlist, width) = (&mut self.netlist, self.width);
        let word = match netlist.random.u32(..19) {
            0 => netlist.ripple(&a, &b),
            1 => netlist.lookahead(&a, &b),
            2 => netlist.array(&a, &b, width + a[0].node() % (width + 1)),
            3 => {
                let is_signed = netlist.random.bool();
                let columns = netlist.partial_products(&a, &b, is_signed);
                netlist.tree(columns)
            }
            4 => {
                let columns = netlist.booth_rows(&a, &b);
                netlist.tree(columns)
            }
            5 => netlist.sorted(a),
            6 => comparisons(netlist, &a, &b),
            7 => selection(netlist, &a, &b),
            8..=10 => square(netlist, a),
            11 | 12 => {
                let columns = netlist.radix_8_rows(&a, &b);
                netlist.tree(columns)
            }
            13 => netlist.field_product(&a, &b, &[1, 4]),
            14 => netlist.prefixes(&[a, b].concat()),
            15 => netlist.maximum(&a, &b),
            _ => boxes(netlist, &self.sbox, &a, &b),
        };
        self.words.push(word);
    }
}

/// Or nearly so: where a signal stands twice, each of its products may be kept at only one place.
fn square(netlist: &mut Netlist, mut a: Word) -> Word {
    let (random, bits) = (&mut netlist.random, a.len());
    let width = [bits + random.usize(..3), 2 * bits][usize::from(random.u32(..3) == 0)];
    // In the low half of a square, a high bit has few products, so a guess at it goes wrong most easily.
    if random.bool() {
        a[bits - 1 - random.usize(..3)] = a[random.usize(..2)];
    }
    let mut places = Vec::from_iter((0..bits).flat_map(|j| (0..j).map(move |i| (i, j))));
    places.retain(|&(i, j)| i + j + 1 < width);
    if netlist.random.bool() {
        netlist.random.shuffle(&mut places);
        let mut seen = HashSet::new();
        places.retain(|&(i, j)| seen.insert((a[i].min(a[j]), a[i].max(a[j]))));
    }
    let mut square = vec![Signal::FALSE; width];
    for (i, &bit) in a.iter().enumerate() {
        let mut row = vec![Signal::FALSE; 2 * a.len()];
        row[2 * i] = bit;
        for &(_, j) in places.iter().filter(|place| place.0 == i) {
            row[i + j + 1] = netlist.xag.and(bit, a[j]);
        }
        square = netlist.ripple(&square, &row);
    }
    square
}

/// Less, greater and equal.
fn comparisons(netlist: &mut Netlist, a: &[Signal], b: &[Signal]) -> Word {
    let mut found = [Signal::FALSE; 2];
    for (&a, &b) in a.iter().zip(b) {
        let is_open = netlist.xag.and(!found[0], !found[1]);
        for (so_far, [low, high]) in found.iter_mut().zip([[a, b], [b, a]]) {
            let here = netlist.xag.and(!low, high);
            let decides = netlist.xag.and(is_open, here);
            *so_far = netlist.or(*so_far, decides);
        }
    }
    vec![found[0], found[1], netlist.xag.and(!found[0], !found[1])]
}

/// ORs whose sides exclude each other by a comparison.
fn selection(netlist: &mut Netlist, a: &[Signal], b: &[Signal]) -> Word {
    let order = comparisons(netlist, a, b);
    let select = |(&a, &b): (&Signal, &Signal)| {
        let (left, right) = (netlist.xag.and(order[0], a), netlist.xag.and(order[1], b));
        netlist.or(left, right)
    };
    a.iter().zip(b).map(select).collect()
}

/// An S-box on five bits of each word, and sums in which one of its own gates cancels.
fn boxes(netlist: &mut Netlist, sbox: &[u32], a: &[Signal], b: &[Signal]) -> Word {
    let (Netlist { xag, random }, mut word) = (netlist, Word::new());
    for inputs in [&a[..5], &b[..5]] {
        let mut monomials = vec![Signal::TRUE];
        for &input in inputs {
            for index in 0..monomials.len() {
                monomials.push(xag.and(monomials[index], input));
            }
        }
        for anf in sbox {
            let terms = (0..32).filter(|term| anf >> term & 1 == 1);
            word.push(terms.fold(Signal::FALSE, |sum, term| xag.xor(sum, monomials[term])));
        }
        for _ in 0..random.usize(..3) {
            let [x, y] = [(); 2].map(|()| inputs[random.usize(..5)]);
            let (inner, outer) = (monomials[random.usize(..32)], a[a.len() - 1]);
            let [left, right] = [x, y].map(|end| xag.xor(end, inner));
            let last = word.len() - 1;
            if random.bool() {
                let [mixed, masked] = [xag.xor(left, outer), xag.xor(word[last], inner)];
                word[last] = xag.xor(mixed, masked);
            }
            word.insert(0, xag.xor(left, right));
        }
    }
    random.shuffle(&mut word);
    word
}

fn design(seed: u64) -> Xag {
    let mut random = Rng::with_seed(seed);
    let width = random.usize(7..15);
    let netlist = Netlist::new(3 * width, seed);
    let mut design = Design {
        words: netlist.words::<3>().into(),
        netlist,
        width,
        sbox: Vec::from_iter((0..random.usize(1..5)).map(|_| random.u32(..))),
    };
    (0..random.usize(1..4)).for_each(|_| design.grow());
    // Some inner bits are outputs too, and some words are.
    let mut outputs = design.words.pop().unwrap();
    for word in &design.words[3..] {
        let is_whole = random.bool();
        outputs.extend(word.iter().filter(|_| is_whole || random.u32(..8) == 0));
    }
    design.netlist.finish(&outputs)
}

/// `clean` with one node inverted where the `trigger` inputs are as in `secret`.
fn planted(clean: &Xag, node: usize, trigger: &[usize], secret: &[bool]) -> Xag {
    let mut xag = Xag::new(clean.inputs());
    let fires = trigger.iter().fold(Signal::TRUE, |all, &input| {
        xag.and(all, xag.input(input).invert_if(!secret[input]))
    });
    let mut images = Vec::new();
    for own in 0..clean.nodes() {
        let gate = own
            .checked_sub(1 + clean.inputs())
            .map(|it| clean.gates()[it]);
        let image = gate.map_or(Signal::new(own, false), |it| {
            xag.add_gate(it.mapped(&images))
        });
        images.push(if own == node {
            xag.add_gate(Gate::Xor(image, fires))
        } else {
            image
        });
    }
    for output in clean.outputs() {
        xag.add_output(output.mapped(&images));
    }
    xag
}

/// Says whether the change could be planted where it shows.
fn trial(seed: u64) -> bool {
    let (clean, mut random) = (design(seed), Rng::with_seed(!seed));
    let secret = Vec::from_iter((0..clean.inputs()).map(|_| random.bool()));
    let pattern = Vec::from_iter(secret.iter().map(|&bit| u64::from(bit).wrapping_neg()));
    let trigger = random.choose_multiple(0..clean.inputs(), TRIGGER);
    let mut tries =
        (0..50).map(|_| planted(&clean, random.usize(1..clean.nodes()), &trigger, &secret));
    let Some(changed) = tries.find(|it| it.simulate(&pattern) != clean.simulate(&pattern)) else {
        return false;
    };
    let stop = || Stop::never().or_after(PATIENCE);
    let optimizer = Optimizer::new()
        .with_seed(seed)
        .with_threads(1 + usize::from(seed % 8 == 7));
    let optimizer = match seed % 6 {
        0 => optimizer.with_keep_and_depth(true),
        1 if seed % 4 == 1 => optimizer.with_goal(Goal::Depth),
        1 => optimizer.with_goal(Goal::Fhe),
        _ => optimizer,
    };
    let result = optimizer.with_stop(stop()).run(&changed);
    let result = result
        .unwrap_or_else(|error| panic!("seed {seed}: {error}"))
        .circuit;
    assert_eq!(
        result.simulate(&pattern),
        changed.simulate(&pattern),
        "seed {seed}"
    );
    for round in 0..64 {
        let mut inputs = Vec::from_iter(pattern.iter().map(|_| random.u64(..)));
        let fixed = &trigger[..TRIGGER - round % 4];
        fixed
            .iter()
            .filter(|_| round < 48)
            .for_each(|&it| inputs[it] = pattern[it]);
        assert_eq!(
            result.simulate(&inputs),
            changed.simulate(&inputs),
            "seed {seed}"
        );
    }
    let verdict = |first, second| {
        let verdict = Checker::new()
            .with_seed(seed)
            .with_stop(stop())
            .check(first, second);
        verdict.unwrap_or_else(|error| panic!("seed {seed}: {error}"))
    };
    assert_ne!(
        verdict(&clean, &changed),
        Verdict::Equivalent,
        "seed {seed}"
    );
    assert_ne!(verdict(&clean, &result), Verdict::Equivalent, "seed {seed}");
    let own = verdict(&changed, &result);
    assert!(!matches!(own, Verdict::Different { .. }), "seed {seed}");
    true
}

#[test]
fn a_rare_change_is_kept_and_never_passed() {
    let seeds = std::env::var("XAG_PLANTED").map_or(SEEDS, |range| {
        let (first, end) = range.split_once("..").expect("a range such as 0..100");
        first.parse().unwrap()..end.parse().unwrap()
    });
    let trials = seeds.clone().filter(|&seed| trial(seed)).count();
    assert!(2 * trials > seeds.count(), "only {trials} changes showed");
}
