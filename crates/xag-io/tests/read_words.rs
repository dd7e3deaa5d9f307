//! Arithmetic in Verilog and in Yosys's JSON: its values, and what it costs.

mod reading;

use reading::{assert_refused, read, tables};
use xag_io::Netlist;

/// The outputs on a row, as one number.
fn value(netlist: &Netlist, row: u64) -> u64 {
    let inputs: Vec<u64> = (0..netlist.xag().inputs())
        .map(|bit| row >> bit & 1)
        .collect();
    let outputs = netlist.xag().simulate(&inputs).into_iter().rev();
    outputs.fold(0, |sum, bit| 2 * sum + (bit & 1))
}

#[test]
fn widths_and_signs_follow_the_standard() {
    // Of `u` and `v` unsigned and `s` and `t` signed, all of three bits.
    type Expected = fn([i64; 4]) -> i64;
    let cases: [(&str, Expected); 20] = [
        ("u + v", |[u, v, ..]| u + v),
        ("{u + v}", |[u, v, ..]| (u + v) & 7),
        ("u - v - 1", |[u, v, ..]| u - v - 1),
        ("s * t", |[_, _, s, t]| s * t),
        ("s * u", |[u, _, s, _]| (s & 7) * u),
        ("s + t[2:0]", |[_, _, s, t]| (s & 7) + (t & 7)),
        ("$signed(u) - -s", |[u, _, s, _]| (u << 61 >> 61) + s),
        ("u + v * 3 << 1", |[u, v, ..]| (u + v * 3) << 1),
        ("(u + v) >> 1", |[u, v, ..]| (u + v) >> 1),
        ("u << v", |[u, v, ..]| u << v),
        ("u >> s", |[u, _, s, _]| u >> (s & 7)),
        ("s >> u", |[u, _, s, _]| (s & 63) >> u),
        ("s >>> u", |[u, _, s, _]| s >> u),
        ("s < t", |[_, _, s, t]| i64::from(s < t)),
        ("s <= u", |[u, _, s, _]| i64::from(s & 7 <= u)),
        ("u + v > 3'd6", |[u, v, ..]| i64::from((u + v) & 7 > 6)),
        ("u - v >= 0", |_| 1),
        ("s > -2 ? s : t", |[_, _, s, t]| if s > -2 { s } else { t }),
        ("s / 2 + t % 3", |[_, _, s, t]| s / 2 + t % 3),
        ("{1 + 1{u}} + (4294967296 > 1)", |[u, ..]| 9 * u + 1),
    ];
    for (formula, expected) in cases {
        let netlist = read(&format!(
            "module m(input [2:0] u, v, input signed [2:0] s, t, output [5:0] y);
             assign y = {formula}; endmodule"
        ));
        for row in 0..1 << 12 {
            let values = [row & 7, row >> 3 & 7, row << 55 >> 61, row << 52 >> 61];
            let found = value(&netlist, row as u64) as i64;
            assert_eq!(found, expected(values) & 63, "{formula} on {values:?}");
        }
    }
}

fn ands(body: &str) -> usize {
    let text = format!("module m(input [7:0] a, b, c, d, output [15:0] y); {body} endmodule");
    read(&text).xag().ands()
}

#[test]
fn a_sum_of_several_operands_is_one_column_sum() {
    assert_eq!(ands("assign y = {a + b};"), 7);
    // 32 bits become 10, and one more AND is a half adder's.
    let at_once = ands("assign y = a + b + c + d;");
    assert_eq!(at_once, 24);
    assert_eq!(
        ands("wire [8:0] p = a + b, q = c + d; assign y = p + q;"),
        at_once
    );
    let through_wires =
        "assign y = q + d; wire [8:0] p; wire [9:0] r = p + c; assign p = a + b, q = r;";
    assert_eq!(ands(&format!("wire [9:0] q; {through_wires}")), at_once);
    assert!(ands("assign y = {a + b + c + d};") < 3 * 7);
    let apart = ands("assign y = a * b;") + ands("assign y = {c, d} + {a, b};");
    assert!(ands("assign y = a * b + {c, d};") < apart);
    assert_eq!(ands("wire [7:0] k = 4; assign y = a * k;"), 0);
}

#[test]
fn a_sum_that_overflows_its_wire_is_cut_there() {
    let netlist = read(
        "module m(input [2:0] a, b, c, output [5:0] y);
         wire [2:0] cut = a + b; wire [3:0] below = a - b; wire signed [3:0] above = b + c;
         wire signed [5:0] wide = above;
         assign y = cut + below + wide; endmodule",
    );
    for row in 0..512i64 {
        let [a, b, c] = [row & 7, row >> 3 & 7, row >> 6];
        let expected = ((a + b) & 7) + ((a - b) & 15) + ((b + c) << 60 >> 60);
        assert_eq!(value(&netlist, row as u64) as i64, expected & 63);
    }
}

#[test]
fn a_long_sum_needs_no_stack() {
    let terms = "a + b - ".repeat(20_000);
    let text = format!("module m(input a, b, output y); assign y = {terms}a; endmodule");
    assert_eq!(tables(&text), "0xa");
}

fn design(cells: &str) -> String {
    format!(
        r#"{{"creator": "Yosys", "modules": {{"m": {{"ports": {{
            "y": {{"direction": "output", "bits": [6, 7, "1"]}},
            "b": {{"direction": "input", "offset": 4, "upto": 1, "bits": [2, 3]}},
            "a": {{"direction": "input", "bits": [4]}}}},
          "cells": {{"c": {cells}}}, "netnames": {{"open": {{"bits": [9]}}}}}}}}}}"#
    )
}

fn cell(kind: &str, signed: u8, b: &str) -> String {
    design(&format!(
        r#"{{"type": "{kind}", "parameters": {{"A_SIGNED": "0{signed}", "B_SIGNED": {signed}}},
            "connections": {{"A": [2, 3], "B": [{b}], "Y": [6, 7]}}}}"#
    ))
}

#[test]
fn yosys_json_keeps_its_ports_and_signs() {
    let netlist = read(&cell("$add", 0, "4"));
    assert_eq!(netlist.input_names(), ["b[5]", "b[4]", "a"]);
    assert_eq!((netlist.name(), netlist.notes()), (Some("m"), &[][..]));
    assert_eq!(tables(&cell("$add", 0, "4")), "0x5a 0x6c 0xff");
    assert_eq!(tables(&cell("$add", 1, "4")), "0x5a 0x9c 0xff");
    assert!(read(&cell("$or", 0, "\"x\"")).notes()[0].contains("read as 0"));
}

#[test]
fn bad_yosys_json_is_refused() {
    for (text, cause) in [
        (cell("$dff", 0, "4"), "holds state"),
        (cell("adder", 0, "4"), "-flatten"),
        (cell("$pow", 0, "4"), "techmap"),
        (cell("$mux", 0, "4"), "not read in this form"),
        (cell("$add", 0, "9"), "a bit of `open` is used"),
        (cell("$add", 0, "7"), "its own result"),
        (cell("$add", 0, "\"z\""), "`z`"),
    ] {
        let error = Netlist::parse(text.as_bytes()).unwrap_err();
        assert!(error.message().contains(cause), "{error}");
    }
    assert_refused(&cell("$add", 0, "4")[..100], 2, "EOF");
}
