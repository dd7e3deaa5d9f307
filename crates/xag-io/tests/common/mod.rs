//! Circuits for the tests of the writers.

use xag_core::{Signal, Xag};
use xag_io::{Format, Netlist};

/// Names that try to end an identifier, a comment or a label, or that a language has taken.
const HOSTILE_NAMES: &str = "a b|a_b|a[0]|a[1]||*/ x /*|// x|\"];}|x\\|x\n.end|#x|.names|int|wire|fn|\
    None|self|_|t1|t2|g1|w1|in|out|inputs|0x8|1|UINT64_MAX|uint64_t|linux|y|y|größe|\u{202e}|??/|\
    `define|a;b|(* x *)|$abc$1|A__b|1'b0|a,b|main|tri0|synopsys translate_off|x\0y|\
    bit|byte|synopsys full_case|verilator lint|INPUT|OUTORDER|vdd";

/// A circuit with inverted and constant fan-ins, unused inputs and gates, and outputs that are
/// constant, repeated or copies of an input.
pub(crate) fn random_xag(inputs: usize, gates: usize, seed: u64) -> Xag {
    let mut rng = fastrand::Rng::with_seed(seed);
    let mut xag = Xag::new(inputs);
    let mut pick = |xag: &Xag| Signal::new(rng.usize(..xag.nodes()), rng.bool());
    for gate in 0..gates {
        let (a, b) = (pick(&xag), pick(&xag));
        match gate % 2 {
            0 => xag.and(a, b),
            _ => xag.xor(a, b),
        };
    }
    let last = Signal::new(xag.nodes() - 1, false);
    let first = Signal::new(inputs.min(1), false);
    for output in [
        last,
        !last,
        last,
        first,
        !first,
        Signal::FALSE,
        Signal::TRUE,
    ] {
        xag.add_output(output);
    }
    (0..3).for_each(|_| xag.add_output(pick(&xag)));
    xag
}

/// Random circuits without names, and others that between them bear every hostile name everywhere.
pub(crate) fn awkward_netlists() -> Vec<Netlist> {
    let plain = (0..6).map(|inputs| Netlist::new(random_xag(inputs, 5 * inputs, inputs as u64)));
    let hostile = (0..HOSTILE_NAMES.split('|').count())
        .step_by(4)
        .map(|first| {
            let names = HOSTILE_NAMES.split('|').cycle().skip(first);
            Netlist::new(random_xag(6, 30, first as u64))
                .with_name(names.clone().take(2).collect::<String>())
                .with_comment(&HOSTILE_NAMES.replace('|', "\n"))
                .with_input_names(names.clone().take(6))
                .with_output_names(names.skip(5).take(10))
        });
    plain.chain(hostile).collect()
}

pub(crate) fn written(netlist: &Netlist, format: Format) -> Vec<u8> {
    let mut bytes = Vec::new();
    netlist.write(format, &mut bytes).unwrap();
    bytes
}
