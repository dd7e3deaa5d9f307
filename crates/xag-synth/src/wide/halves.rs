//! Splits a table on one input, and joins it again. In the halves, the last input takes its place.

use xag_core::TruthTable;

const WORD_INPUTS: usize = 6;
/// The rows of a word on which each of the first inputs is 0.
const LOW_ROWS: [u64; WORD_INPUTS] = [
    0x5555_5555_5555_5555,
    0x3333_3333_3333_3333,
    0x0f0f_0f0f_0f0f_0f0f,
    0x00ff_00ff_00ff_00ff,
    0x0000_ffff_0000_ffff,
    0x0000_0000_ffff_ffff,
];

/// The cofactors for 0 and 1 of the input at `place`.
pub(super) fn halves(table: &TruthTable, place: usize) -> [TruthTable; 2] {
    let inputs = table.inputs() - 1;
    let mut words = table.words().to_vec();
    swap_with_last(&mut words, place, inputs);
    if inputs < WORD_INPUTS {
        words.push(words[0] >> (1 << inputs));
    }
    let (low, high) = words.split_at(words.len() / 2);
    [low, high].map(|half| table_of(inputs, half))
}

/// The table with these [`halves`].
pub(super) fn joined([low, high]: [&TruthTable; 2], place: usize) -> TruthTable {
    let inputs = low.inputs();
    let mut words = match inputs < WORD_INPUTS {
        true => vec![low.words()[0] | high.words()[0] << (1 << inputs)],
        false => [low.words(), high.words()].concat(),
    };
    swap_with_last(&mut words, place, inputs);
    table_of(inputs + 1, &words)
}

/// For each input of `order` in turn, its place once those before it are split off.
pub(super) fn places(order: &[usize]) -> Vec<usize> {
    let mut left = Vec::from_iter(0..order.len());
    let split_off = |input: &usize| {
        let place = left.iter().position(|other| other == input);
        let place = place.expect("an order has each input once");
        left.swap_remove(place);
        place
    };
    order.iter().map(split_off).collect()
}

fn table_of(inputs: usize, words: &[u64]) -> TruthTable {
    TruthTable::from_words(inputs, words).expect("the words are those of so many inputs")
}

fn swap_with_last(words: &mut [u64], place: usize, last: usize) {
    if place == last {
        return;
    }
    let (low, high) = words.split_at_mut(words.len() / 2);
    if last < WORD_INPUTS {
        let (word, distance) = (&mut high[0], (1 << last) - (1 << place));
        let moved = (*word ^ *word >> distance) & !LOW_ROWS[place] & LOW_ROWS[last];
        *word ^= moved | moved << distance;
    } else if place < WORD_INPUTS {
        for (low, high) in low.iter_mut().zip(high) {
            let moved = (*low >> (1 << place) ^ *high) & LOW_ROWS[place];
            *low ^= moved << (1 << place);
            *high ^= moved;
        }
    } else {
        let run = 1 << (place - WORD_INPUTS);
        for (low, high) in low.chunks_mut(2 * run).zip(high.chunks_mut(2 * run)) {
            low[run..].swap_with_slice(&mut high[..run]);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn halves_are_cofactors_and_join_again() {
        let mut rng = fastrand::Rng::with_seed(0);
        for (inputs, place) in (1..10).flat_map(|n| (0..n).map(move |place| (n, place))) {
            let table = TruthTable::from_fn(inputs, |_| rng.bool());
            let [low, high] = halves(&table, place);
            for (value, half) in [&low, &high].into_iter().enumerate() {
                let moved = |row: usize| (row >> place & 1) << (inputs - 1);
                let whole = |row| row & !(1 << place) | moved(row) | value << place;
                assert!((0..half.rows()).all(|row| half.get(row) == table.get(whole(row))));
            }
            assert_eq!(joined([&low, &high], place), table);
        }
    }
}
