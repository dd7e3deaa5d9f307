//! The search in a circuit of any size: passes of walks on its windows, each pass proved.

mod cover;

use std::time::Duration;

use fastrand::Rng;
use rayon::prelude::*;
use rustc_hash::FxHashMap;
use xag_core::internal::Work;
use xag_core::{Function, Signal};

use crate::error::Error;
use crate::expanded::Expanded;
use crate::graph::{Graph, Node};
use crate::library::{Library, Price};
use crate::proof::Step;
use crate::rows::Rows;
use crate::search::{Pace, Search};
use crate::walk::{Problem, Walker};

/// The leaves of a window, pass after pass.
const LEAVES: [usize; 4] = [8, 6, 8, cover::MAX_LEAVES];
/// The work for each gate in the first pass, and at most.
const FIRST_WORK: Work = Work(10_000);
const MOST_WORK: Work = Work(5_000_000);
/// The passes without a gain, at the most work, after which the search ends.
const PATIENCE: usize = 2 * LEAVES.len();
/// About what is still to do for each gate when the walks end: two proofs, the ordering, and writing.
const CLOSING_TIME: Duration = Duration::from_micros(7);
/// A window with fewer gates is not worth asking for other starts.
const MIN_GATES_FOR_STARTS: usize = 12;

/// Some gates as a circuit of their own.
struct Window {
    graph: Graph,
    /// The node in the whole of each input, and of each output.
    leaves: Vec<Node>,
    roots: Vec<Node>,
}

/// The best circuit, and whether the search ended by itself. Every gate of `graph` is read.
pub(crate) fn search(
    mut graph: Graph,
    search: &Search,
    rng: &mut Rng,
) -> Result<(Graph, bool), Error> {
    // The gates outside a window read its outputs as they are.
    let library = search.library.without_inverted_outputs();
    let search = &search.ending_before(CLOSING_TIME * graph.gates.len() as u32);
    let (mut per_gate, mut idle_passes, mut pace) = (FIRST_WORK, 0, Pace::new(&search.stop));
    for max_leaves in LEAVES.into_iter().cycle() {
        let (price, gates) = (graph.price(&library), graph.gates.len() as u64);
        search.report(price);
        if idle_passes == PATIENCE || gates == 0 || search.stop.is_due() {
            break;
        }
        // Borders move between passes, so several short ones gain more than a long last one.
        let work = pace.affordable().map_or(per_gate, |left| {
            per_gate.min(left / gates / 3).max(FIRST_WORK)
        });
        graph = pass(&graph, max_leaves, work, &library, search, rng)?;
        pace.spend(work * gates);
        idle_passes = if graph.price(&library) < price || work < MOST_WORK {
            0
        } else {
            idle_passes + 1
        };
        per_gate = (per_gate * 3 / 2).min(MOST_WORK);
        tracing::debug!(
            max_leaves,
            work = work.0,
            gates = graph.gates.len(),
            "pass done"
        );
    }
    let has_converged = idle_passes == PATIENCE || graph.gates.is_empty();
    Ok((graph, has_converged))
}

fn pass(
    graph: &Graph,
    max_leaves: usize,
    per_gate: Work,
    library: &Library,
    search: &Search,
    rng: &mut Rng,
) -> Result<Graph, Error> {
    let groups = cover::windows(graph, max_leaves, rng);
    let windows = cut_out(graph, &groups);
    // Copies of one window are searched once, with the work of all.
    let (mut places, mut tasks) = (FxHashMap::default(), Vec::new());
    for window in &windows {
        let place = *places.entry(&window.graph).or_insert(tasks.len());
        if place == tasks.len() {
            tasks.push((&window.graph, Work::ZERO, rng.u64(..)));
        }
        tasks[place].1 += per_gate * window.graph.gates.len() as u64;
    }
    let improve =
        |&(graph, work, seed): &(&Graph, Work, u64)| improved(graph, work, library, search, seed);
    let results: Vec<Option<Graph>> = tasks.par_iter().with_max_len(16).map(improve).collect();
    let mut step = Step::new(graph.inputs, graph.nodes());
    for window in &windows {
        let result = results[places[&window.graph]]
            .as_ref()
            .unwrap_or(&window.graph);
        let leaves = window.leaves.iter().map(|&it| step.node_for(it));
        let mut images = Vec::from_iter([0].into_iter().chain(leaves));
        for gate in &result.gates {
            images.push(step.graph.add(gate.renamed(|it| images[it as usize])));
        }
        for (&root, output) in window.roots.iter().zip(&result.outputs) {
            step.images[root as usize] = Some(Signal::new(images[output.node()] as usize, false));
        }
    }
    step.take_outputs(graph);
    step.prove(graph, groups.iter())?;
    step.into_trimmed()
}

fn cut_out(graph: &Graph, groups: &[Vec<Node>]) -> Vec<Window> {
    let mut owners = vec![usize::MAX; graph.nodes()];
    for (index, group) in groups.iter().enumerate() {
        group.iter().for_each(|&it| owners[it as usize] = index);
    }
    let mut is_root = vec![false; graph.nodes()];
    graph
        .outputs
        .iter()
        .for_each(|it| is_root[it.node()] = true);
    for (node, gate) in graph.numbered() {
        gate.fanins
            .iter()
            .for_each(|&it| is_root[it as usize] |= owners[it as usize] != owners[node as usize]);
    }
    let mut locals = vec![0; graph.nodes()];
    let window = |(index, group): (usize, &Vec<Node>)| {
        let mut leaves = Vec::new();
        for fanin in group.iter().flat_map(|&it| graph.fanins(it)) {
            if fanin != 0 && owners[fanin as usize] != index && !leaves.contains(&fanin) {
                leaves.push(fanin);
            }
        }
        (1..)
            .zip(leaves.iter().chain(group))
            .for_each(|(local, &it)| locals[it as usize] = local);
        let roots = Vec::from_iter(group.iter().copied().filter(|&it| is_root[it as usize]));
        let graph = Graph {
            inputs: leaves.len(),
            gates: group
                .iter()
                .filter_map(|&it| graph.gate(it))
                .map(|gate| gate.renamed(|it| locals[it as usize]))
                .collect(),
            outputs: roots
                .iter()
                .map(|&it| Signal::new(locals[it as usize] as usize, false))
                .collect(),
        };
        Window {
            graph,
            leaves,
            roots,
        }
    };
    groups.iter().enumerate().map(window).collect()
}

/// A circuit for the window that costs no more.
fn improved(
    window: &Graph,
    work: Work,
    library: &Library,
    search: &Search,
    seed: u64,
) -> Option<Graph> {
    if window.inputs == 0 || search.stop.is_due() {
        return None;
    }
    let (mut rng, gates) = (Rng::with_seed(seed), window.gates.len());
    let rows = Rows::new(
        window.inputs,
        Expanded::of(window).xag.truth_tables().ok()?,
        None,
    );
    let mut starts = vec![window.clone()];
    if let Some(function) = Function::new(rows.outputs.clone())
        .ok()
        .filter(|_| gates >= MIN_GATES_FOR_STARTS)
    {
        starts.extend(search.handed_in(&function, &rows, library));
    }
    let start = starts.into_iter().min_by_key(|it| it.price(library))?;
    let problem = Problem {
        library,
        rows: &rows,
        floor: Price::default(),
        stop: &search.stop,
    };
    let mut walker = Walker::new(start, problem, &mut rng);
    // A tiny window has few circuits to try.
    walker.run(
        problem,
        work.min(Work(4000) * (gates as u64).pow(4)),
        rng.u64(..),
    );
    Some(walker.into_latest_best(library))
}
