//! End-to-end tests of the `xag` binary.

mod build;
mod certificates;
mod circuits;
mod depth;
mod gates;
mod inputs;
mod integration;
mod known;
#[cfg(unix)]
mod manual;
mod proofs;
mod quantum;
#[cfg(unix)]
mod recipes;
mod released;
mod resume;
mod sandbox;
mod sboxes;
mod shards;
#[cfg(unix)]
mod signals;
mod synth;
mod values;
mod verdicts;
mod witnesses;
