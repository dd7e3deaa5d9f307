//! Circuits that the caller brings, to start from wherever they fit.

use std::borrow::Cow;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, OnceLock};

use xag_core::{Function, Stop, Xag};

use crate::equivalence::{Fit, fingerprint, fit, with_outputs_of};
use crate::reduce::Reduction;
use crate::settings::Settings;

/// A circuit to start from wherever it fits, up to affine maps of its inputs and outputs.
///
/// Its function is worked out from its gates, so a wrong circuit only fits nowhere. A clone is cheap,
/// and shares [`KnownCircuit::has_fitted`] with the original.
///
/// ```
/// use xag_core::{Function, TruthTable, Xag};
/// use xag_synth::{KnownCircuit, Synthesizer};
///
/// let mut and = Xag::new(2);
/// let product = and.and(and.input(0), and.input(1));
/// and.add_output(product);
/// let known = KnownCircuit::new(and);
/// let majority = Function::new(vec![TruthTable::from_hex("e8")?])?;
/// Synthesizer::new().with_known([known.clone()]).run(&majority)?;
/// assert!(known.has_fitted());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct KnownCircuit(Arc<Shared>);

#[derive(Debug)]
struct Shared {
    circuit: Xag,
    core: OnceLock<Option<Core>>,
    has_fitted: AtomicBool,
}

/// Without affine terms, dependent outputs and spare dimensions.
#[derive(Debug)]
struct Core {
    function: Function,
    fingerprint: u64,
    circuit: Xag,
}

impl KnownCircuit {
    /// Takes any circuit. One with over 16 inputs can only stand for a whole circuit with the same ports.
    pub fn new(circuit: Xag) -> Self {
        Self(Arc::new(Shared {
            circuit: circuit.simplified(),
            core: OnceLock::new(),
            has_fitted: AtomicBool::new(false),
        }))
    }

    /// Whether a run has met its function so far, even if it had a smaller circuit for that.
    pub fn has_fitted(&self) -> bool {
        self.0.has_fitted.load(Ordering::Relaxed)
    }

    pub(crate) fn circuit(&self) -> &Xag {
        &self.0.circuit
    }

    pub(crate) fn note_fit(&self) {
        self.0.has_fitted.store(true, Ordering::Relaxed);
    }

    fn core(&self) -> Option<&Core> {
        let reduce = || {
            let whole = Function::new(self.circuit().truth_tables().ok()?).ok()?;
            let reduction = Reduction::of(&whole);
            let function = reduction.core.clone()?;
            Some(Core {
                fingerprint: fingerprint(function.outputs()),
                circuit: reduction.lower(self.circuit()),
                function,
            })
        };
        self.0.core.get_or_init(reduce).as_ref()
    }

    /// With the inputs in their own order, it may have more outputs, or differ on rows that do not matter.
    fn as_it_is(&self, function: &Function) -> Option<Xag> {
        let circuit = Some(self.circuit()).filter(|it| it.inputs() == function.inputs())?;
        with_outputs_of(function, circuit)
    }

    fn rewired(&self, function: &Function, print: u64, stop: &Stop) -> Option<Xag> {
        let core = self.core().filter(|core| core.fingerprint == print)?;
        match fit(core.function.outputs(), function.outputs(), stop) {
            Fit::Wired(wiring) => {
                with_outputs_of(function, &wiring.feed(&core.circuit, function.inputs()))
            }
            Fit::Never | Fit::Undecided => None,
        }
    }
}

/// The circuit with the fewest ANDs that `known` has for `function`. One within `max_depth` comes first.
pub fn best_known(
    known: &[KnownCircuit],
    function: &Function,
    max_depth: Option<usize>,
    stop: &Stop,
) -> Option<Xag> {
    if known.is_empty() {
        return None;
    }
    let reduction = Reduction::of(function);
    let core = reduction.core.as_ref()?;
    let print = fingerprint(core.outputs());
    let fitted = |known: &KnownCircuit| {
        let rewired = || Some(reduction.lift(&known.rewired(core, print, stop)?));
        let circuit = known.as_it_is(function).or_else(rewired)?;
        known.note_fit();
        Some(circuit)
    };
    let circuits = known.iter().filter_map(fitted);
    circuits.min_by_key(|circuit| rank(circuit, max_depth))
}

fn rank(circuit: &Xag, max_depth: Option<usize>) -> (bool, usize, usize) {
    let is_too_deep = max_depth.is_some_and(|limit| circuit.and_depth() > limit);
    (is_too_deep, circuit.ands(), circuit.xors())
}

/// The same settings, with a known circuit as their start if that is a better one.
pub(crate) fn with_known_start<'a>(
    settings: &'a Settings,
    function: &Function,
    stop: &Stop,
) -> Cow<'a, Settings> {
    let rank = |circuit: &Xag| rank(circuit, settings.max_depth);
    let is_better = |it: &Xag| {
        settings
            .start
            .as_ref()
            .is_none_or(|start| rank(it) < rank(start))
    };
    match best_known(&settings.known, function, settings.max_depth, stop).filter(is_better) {
        Some(start) => Cow::Owned(Settings {
            start: Some(start),
            ..settings.clone()
        }),
        None => Cow::Borrowed(settings),
    }
}
