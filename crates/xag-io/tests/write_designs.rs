//! Designs of modules and calls, written without being unfolded.

use std::io::{self, Write};
use std::sync::Arc;

use xag_core::internal::Module;
use xag_core::{Signal, Stop, Xag};
use xag_io::internal::{is_streamed, require_streamable, write_design};
use xag_io::{Format, Netlist};

mod common;
use common::{awkward_netlists, random_xag, written};

fn streamed_formats() -> impl Iterator<Item = Format> {
    Format::ALL.iter().copied().filter(|&it| is_streamed(it))
}

/// Calls `part` so many times, each on wires from before it, among them inverted and constant ones.
fn chain(part: &Arc<Module>, times: usize) -> Arc<Module> {
    let (inputs, outputs) = (part.inputs(), part.outputs());
    let mut body = Xag::new(inputs + times * outputs);
    let result =
        |call: usize, index: usize| Signal::new(1 + inputs + call * outputs + index, false);
    (0..outputs).for_each(|index| body.add_output(result(times - 1, index)));
    for (call, input) in (0..times).flat_map(|call| (0..inputs).map(move |input| (call, input))) {
        body.add_output(match (call, input) {
            (0, _) | (_, 1) => !body.input(input),
            (1, 2) => Signal::TRUE,
            _ => result(call - 1, (3 * input) % outputs),
        });
    }
    Arc::new(Module::new(&body, &vec![Arc::clone(part); times]).unwrap())
}

fn without_gates(netlist: Netlist) -> Netlist {
    let mut empty = Xag::new(netlist.xag().inputs());
    (netlist.xag().outputs().iter()).for_each(|_| empty.add_output(Signal::FALSE));
    netlist.with_xag(empty).unwrap()
}

fn leaf(xag: &Xag) -> Arc<Module> {
    Arc::new(Module::new(xag, &[]).unwrap())
}

#[test]
fn a_streamed_file_is_the_unfolded_circuit_on_the_same_ports() {
    assert_eq!(streamed_formats().count(), 8);
    for netlist in awkward_netlists() {
        let design = chain(&chain(&leaf(netlist.xag()), 3), 2);
        let (flat, ports) = (design.unfolded().unwrap(), without_gates(netlist));
        for format in streamed_formats() {
            let mut bytes = Vec::new();
            write_design(&ports, &design, format, &Stop::never(), &mut bytes).unwrap();
            let read = Netlist::parse(&bytes).unwrap();
            assert_eq!(read.xag().truth_tables(), flat.truth_tables(), "{format}");
            let expected = Netlist::parse(&written(&ports, format)).unwrap();
            assert_eq!(read.input_names(), expected.input_names(), "{format}");
            assert_eq!(read.output_groups(), expected.output_groups(), "{format}");
            if format == Format::Bristol {
                let ands = String::from_utf8(bytes).unwrap().matches("AND").count();
                assert_eq!(ands as u64, design.ands());
            }
        }
    }
}

#[test]
fn an_inverter_that_was_forgotten_is_written_again() {
    let mut xag = Xag::new(3);
    let mut last = xag.input(2);
    for step in 0..50_000 {
        let product = xag.and(!last, !xag.input(step % 2));
        let sum = xag.xor(product, last);
        last = xag.xor(sum, xag.input((step + 1) % 3));
    }
    xag.add_output(last);
    let (ports, mut bytes) = (without_gates(Netlist::new(xag.clone())), Vec::new());
    write_design(
        &ports,
        &leaf(&xag),
        Format::Bristol,
        &Stop::never(),
        &mut bytes,
    )
    .unwrap();
    let read = Netlist::parse(&bytes).unwrap();
    assert_eq!(read.xag().truth_tables(), xag.truth_tables());
}

/// A disk that is full after so many bytes.
struct Disk(usize);

impl Write for Disk {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0 = (self.0.checked_sub(bytes.len())).ok_or(io::ErrorKind::StorageFull)?;
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

#[test]
fn a_file_past_the_limit_is_refused_before_its_first_byte() {
    let xag = random_xag(6, 30, 1);
    let design = (0..3).fold(leaf(&xag), |part, _| chain(&part, 1000));
    let ports = without_gates(Netlist::new(xag));
    for format in streamed_formats() {
        let refusal = require_streamable(&design, format).unwrap_err().to_string();
        assert!(refusal.contains("2^31"), "{refusal}");
        let error = write_design(&ports, &design, format, &Stop::never(), Disk(0));
        assert_eq!(error.unwrap_err().to_string(), refusal);
    }
}

#[test]
fn a_full_disk_is_an_error() {
    let xag = random_xag(6, 30, 1);
    let (design, ports) = (chain(&leaf(&xag), 2000), without_gates(Netlist::new(xag)));
    for format in streamed_formats() {
        let error = write_design(&ports, &design, format, &Stop::never(), Disk(1000));
        assert_eq!(error.unwrap_err().kind(), io::ErrorKind::StorageFull);
    }
}
