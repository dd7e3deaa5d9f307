//! Between circuits and lists of products given by their truth tables.

pub(crate) use xag_core::internal::add_all;
use xag_core::{AbstractXag, BitVector, Function, Signal, Span, TruthTable, Xag};
use xag_search::xors::MAX_GREEDY_GATES;

/// The sum of the inputs in `mask`.
pub(crate) fn add_inputs(xag: &mut Xag, mask: usize) -> Signal {
    let picked = (0..xag.inputs()).filter(|index| mask >> index & 1 == 1);
    add_all(xag, picked.map(|index| Signal::new(index + 1, false)))
}

/// The rows of `table` that matter to `function`.
pub(crate) fn on_care_rows(function: &Function, table: &TruthTable) -> BitVector {
    function
        .care()
        .map_or_else(|| table.into(), |care| (&(care & table)).into())
}

/// The span of the constant 1 and the inputs, which are generators 0 and 1 on.
pub(crate) fn affine_span(function: &Function) -> Span {
    let inputs = function.inputs();
    let mut span = Span::new();
    span.push(on_care_rows(function, &!&TruthTable::zero(inputs)));
    (0..inputs).for_each(|index| {
        _ = span.push(on_care_rows(function, &TruthTable::variable(inputs, index)))
    });
    span
}

/// The circuit of these products, less those that are sums of earlier ones. `None` if a factor or
/// an output is no sum of what comes before it.
pub(crate) fn assemble(
    function: &Function,
    products: impl IntoIterator<Item = [TruthTable; 2]>,
) -> Option<Xag> {
    let mut xag = Xag::new(function.inputs());
    let mut span = affine_span(function);
    let mut signals = vec![Signal::TRUE];
    signals.extend((0..function.inputs()).map(|index| xag.input(index)));
    let signal_of = |xag: &mut Xag, span: &Span, signals: &[Signal], table: &TruthTable| {
        let generators = span.express(&on_care_rows(function, table))?;
        Some(add_all(
            xag,
            generators.ones().map(|generator| signals[generator]),
        ))
    };
    for [a, b] in products {
        let (left, right) = (
            signal_of(&mut xag, &span, &signals, &a)?,
            signal_of(&mut xag, &span, &signals, &b)?,
        );
        span.push(on_care_rows(function, &(&a & &b)));
        signals.push(xag.and(left, right));
    }
    for output in function.outputs() {
        let signal = signal_of(&mut xag, &span, &signals, output)?;
        xag.add_output(signal);
    }
    Some(tidy(&xag))
}

/// The factors of each AND of a circuit with at most 16 inputs.
pub(crate) fn products_of(xag: &Xag) -> Vec<[TruthTable; 2]> {
    let mut probe = Xag::new(xag.inputs());
    xag.gates()
        .iter()
        .for_each(|&gate| _ = probe.add_gate(gate));
    let ands = xag.gates().iter().filter(|gate| gate.is_and());
    ands.flat_map(|gate| gate.fanins())
        .for_each(|fanin| probe.add_output(fanin));
    probe
        .truth_tables()
        .expect("a function has at most 16 inputs")
        .as_chunks()
        .0
        .to_vec()
}

/// The same circuit with inverters only at the outputs, and no AND that cancels out of every sum.
pub(crate) fn tidy(xag: &Xag) -> Xag {
    AbstractXag::from(xag).to_xag()
}

/// `circuit` with inverters only at the outputs. One that is too large for any search is not
/// rebuilt without need, because that cannot be stopped.
pub(crate) fn normalized(circuit: &Xag) -> Xag {
    let mut fanins = circuit.gates().iter().flat_map(|gate| gate.fanins());
    if circuit.gates().len() > MAX_GREEDY_GATES && !fanins.any(Signal::is_inverted) {
        circuit.clone()
    } else {
        circuit.with_inverters_at_outputs()
    }
}
