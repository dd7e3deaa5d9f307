//! Designs of modules and calls, against the same circuits with their calls copied in.

use std::sync::Arc;
use std::time::Duration;

use xag_core::internal::{DesignError, Module};
use xag_core::{Signal, Stop, Xag};

/// A random module that calls some of `parts`, and its flat twin, which keeps its dead gates.
fn random_module(rng: &mut fastrand::Rng, parts: &[(Arc<Module>, Xag)]) -> (Arc<Module>, Xag) {
    let calls = if parts.is_empty() { 0 } else { rng.usize(..6) };
    let called = Vec::from_iter((0..calls).map(|_| &parts[rng.usize(..parts.len())]));
    let (inputs, mut arguments) = (rng.usize(..5), Vec::new());
    let results: usize = called.iter().map(|(module, _)| module.outputs()).sum();
    let (mut body, mut flat) = (Xag::new(inputs + results), Xag::new(inputs));
    let mut twins = Vec::from_iter((0..=inputs).map(|node| [Signal::new(node, false); 2]));
    let pick = |rng: &mut fastrand::Rng, twins: &[[Signal; 2]]| {
        // Mostly a recent one, so that chains grow long beside the early signals.
        let first = [0, twins.len().saturating_sub(3)][usize::from(rng.u8(..4) > 0)];
        let inverted = rng.bool();
        twins[rng.usize(first..twins.len())].map(|signal| signal.invert_if(inverted))
    };
    let mut next_result = inputs;
    for part in called.iter().map(Some).chain([None]) {
        for _ in 0..rng.usize(..8) {
            let (a, b) = (pick(rng, &twins), pick(rng, &twins));
            twins.push(match rng.bool() {
                true => [body.and(a[0], b[0]), flat.and(a[1], b[1])],
                false => [body.xor(a[0], b[0]), flat.xor(a[1], b[1])],
            });
        }
        let Some((module, twin)) = part else { break };
        let passed = Vec::from_iter((0..module.inputs()).map(|_| pick(rng, &twins)));
        arguments.extend(passed.iter().map(|pair| pair[0]));
        for result in flat.append(twin, &Vec::from_iter(passed.iter().map(|pair| pair[1]))) {
            twins.push([body.input(next_result), result]);
            next_result += 1;
        }
    }
    for _ in 0..rng.usize(1..5) {
        let [own, twin] = pick(rng, &twins);
        body.add_output(own);
        flat.add_output(twin);
    }
    arguments.into_iter().for_each(|it| body.add_output(it));
    let callees = Vec::from_iter(called.iter().map(|(module, _)| Arc::clone(module)));
    (Arc::new(Module::new(&body, &callees).unwrap()), flat)
}

#[test]
fn a_design_is_its_unfolded_circuit() {
    let never = Stop::never();
    for seed in 0..300 {
        let (mut rng, mut parts) = (fastrand::Rng::with_seed(seed), Vec::new());
        for _ in 0..6 {
            let (module, flat) = random_module(&mut rng, &parts);
            let words = Vec::from_iter((0..flat.inputs()).map(|_| rng.u64(..)));
            assert_eq!(module.simulate(&words, &never), Ok(flat.simulate(&words)));
            assert_eq!(module.and_depth(&never), Ok(flat.and_depth() as u64));
            let unfolded = module.unfolded().unwrap();
            assert_eq!(unfolded.truth_tables(), flat.truth_tables());
            let counts = [unfolded.ands(), unfolded.xors()].map(|count| count as u64);
            assert_eq!([module.ands(), module.xors()], counts);
            parts.push((module, flat));
        }
    }
}

/// From a key and a bit to their AND.
fn leaf() -> Arc<Module> {
    let mut body = Xag::new(2);
    let both = body.and(body.input(0), body.input(1));
    body.add_output(both);
    Arc::new(Module::new(&body, &[]).unwrap())
}

/// Calls `part` so many times, each on the key and the last result.
fn repeated(part: &Arc<Module>, times: usize) -> Result<Arc<Module>, DesignError> {
    let mut body = Xag::new(2 + times);
    body.add_output(body.input(1 + times));
    for call in 0..times {
        body.add_output(body.input(0));
        body.add_output(body.input(1 + call));
    }
    Module::new(&body, &vec![Arc::clone(part); times]).map(Arc::new)
}

fn nested(levels: usize, times: usize) -> Result<Arc<Module>, DesignError> {
    (0..levels).try_fold(leaf(), |part, _| repeated(&part, times))
}

#[test]
fn counts_and_depth_need_no_unfolding() {
    let design = nested(5, 100).unwrap();
    assert_eq!(design.ands(), 10_u64.pow(10));
    assert_eq!(design.and_depth(&Stop::never()), Ok(10_u64.pow(10)));
    let callees = Vec::from_iter(design.modules().into_iter().map(|(_, callees)| callees));
    assert_eq!(callees.len(), 6);
    assert_eq!((&callees[0], &callees[5]), (&vec![], &vec![4; 100]));
}

#[test]
fn a_call_that_nothing_reads_is_dropped() {
    let mut body = Xag::new(4);
    let argument = body.xor(body.input(0), body.input(1));
    for output in [
        body.input(3),
        argument,
        argument,
        body.input(0),
        body.input(1),
    ] {
        body.add_output(output);
    }
    let module = Module::new(&body, &[leaf(), leaf()]).unwrap();
    assert_eq!((module.callees().len(), module.xors()), (1, 0));
}

#[test]
fn what_is_past_a_limit_is_refused() {
    let limit = |error| match error {
        Some(DesignError::TooLarge { limit, .. }) => limit.ilog2(),
        other => panic!("{other:?}"),
    };
    assert_eq!(limit(nested(4, 100).unwrap().unfolded().err()), 25);
    let huge = nested(7, 100).unwrap();
    assert_eq!(limit(huge.simulate(&[0, 0], &Stop::never()).err()), 40);
    assert_eq!(limit(nested(10, 100).err()), 62);
    let deepest = nested(256, 1).unwrap();
    assert_eq!(deepest.simulate(&[6, 3], &Stop::never()), Ok(vec![2]));
    assert_eq!(deepest.and_depth(&Stop::never()), Ok(1));
    assert_eq!(repeated(&deepest, 1).err(), Some(DesignError::TooDeep));

    let due = Stop::never().or_after(Duration::ZERO);
    assert_eq!(deepest.simulate(&[0, 0], &due), Err(DesignError::Stopped));
}

#[test]
fn a_call_cannot_read_its_own_result() {
    let mut body = Xag::new(2);
    let late = body.xor(body.input(0), body.input(1));
    assert_eq!(
        Module::new(&body, &[leaf()]).err(),
        Some(DesignError::Ports)
    );
    (0..3).for_each(|_| body.add_output(late));
    assert_eq!(
        Module::new(&body, &[leaf()]).err(),
        Some(DesignError::Cycle)
    );
}
