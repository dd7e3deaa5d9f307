//! Products, quotients and remainders by constants in Verilog: their values, and what they cost.

use fastrand::Rng;
use num_bigint::BigUint;
use xag_core::Xag;
use xag_io::Netlist;

fn circuit(ports: &str, body: &str) -> Xag {
    let text = format!("module m({ports}); {body} endmodule");
    Netlist::parse(text.as_bytes()).unwrap().xag().clone()
}

/// The outputs on up to 64 rows, each as one number.
fn values(circuit: &Xag, rows: &[BigUint]) -> Vec<BigUint> {
    let column = |bit| (rows.iter()).rfold(0, |all, row| 2 * all + u64::from(row.bit(bit)));
    let outputs = circuit.simulate(&Vec::from_iter((0..circuit.inputs() as u64).map(column)));
    let value = |row| (outputs.iter()).rfold(BigUint::ZERO, |all, it| 2u8 * all + (it >> row & 1));
    (0..rows.len()).map(value).collect()
}

fn check_all(circuit: &Xag, place: &str, meant: impl Fn(i64) -> i64) {
    let mask = (1 << circuit.outputs().len()) - 1;
    for first in (0..1 << circuit.inputs()).step_by(64) {
        let rows = Vec::from_iter((first..first + 64u32).map(BigUint::from));
        for (row, found) in (i64::from(first)..).zip(values(circuit, &rows)) {
            assert_eq!(
                found,
                ((meant(row) & mask) as u64).into(),
                "{place} on {row}"
            );
        }
    }
}

#[test]
fn every_small_constant_divides_every_value_of_either_sign() {
    for (sign, base, values) in [("", "d", 0..64), ("signed", "sd", -32..32)] {
        let ports = format!("input {sign} [5:0] a, output [5:0] q, r");
        let value = |bits: i64| (bits - values.start) % 64 + values.start;
        for bits in 0..64 {
            let body = format!("assign q = a / 6'{base}{bits}; assign r = a % 6'{base}{bits};");
            check_all(&circuit(&ports, &body), &body, |row| {
                match (value(row), value(bits)) {
                    (a, 0) => 63 | a << 6,
                    (a, divisor) => (a / divisor) & 63 | (a % divisor) << 6,
                }
            });
        }
    }
}

#[test]
fn sums_keep_their_overflows_and_signs_under_a_remainder() {
    // Of `u` and `v` unsigned and `s` signed, all of three bits.
    type Meant = fn([i64; 3]) -> i64;
    let cases: [(&str, Meant); 16] = [
        ("(u + v) % 5", |[u, v, _]| (u + v) % 5),
        ("(u + v) % 6'd5", |[u, v, _]| (u + v) % 5),
        ("{u + v} % 5", |[u, v, _]| (u + v) % 8 % 5),
        ("(u - v) % 6'd5", |[u, v, _]| ((u - v) & 63) % 5),
        ("(u - v + 7) % 5", |[u, v, _]| (u - v + 7) % 5),
        ("(u * v + 6'd20) % 6'd11", |[u, v, _]| {
            (u * v + 20) % 64 % 11
        }),
        ("(u * 1729 + v) % 23", |[u, v, _]| (u * 1729 + v) % 23),
        ("((u + v) << 3) % 12", |[u, v, _]| (u + v) * 8 % 12),
        ("((u + v) << 3) % 6'd12", |[u, v, _]| (u + v) * 8 % 64 % 12),
        ("(s * s + 3) % 7", |[_, _, s]| (s * s + 3) % 7),
        ("(s * 11 - 2) % 7", |[_, _, s]| (s * 11 - 2) % 7),
        ("(s + 6'sd30) % 6'sd7", |[_, _, s]| ((s + 62) % 64 - 32) % 7),
        ("(s + 4) % -3", |[_, _, s]| (s + 4) % -3),
        ("(u % 5 + v % 5) % 5", |[u, v, _]| (u + v) % 5),
        ("u * v / 10 + u * v % 10", |[u, v, _]| {
            u * v / 10 + u * v % 10
        }),
        ("(s % 3 < -1) + (u % 5 < 4)", |[u, _, s]| {
            i64::from(s % 3 < -1) + i64::from(u % 5 < 4)
        }),
    ];
    let ports = "input [2:0] u, v, input signed [2:0] s, output [5:0] y";
    for (formula, meant) in cases {
        let circuit = circuit(ports, &format!("assign y = {formula};"));
        check_all(&circuit, formula, |row| {
            meant([row & 7, row >> 3 & 7, row << 55 >> 61])
        });
    }
}

#[test]
fn wide_operations_by_constants_are_right_and_cheap() {
    const LONG: &str = "30644e72e131a029b85045b68181585d97816a916871ca8d3c208c16d87cfd47";
    type Meant = fn(BigUint, BigUint) -> BigUint;
    let cases: [(usize, &str, usize, Meant); 7] = [
        (64, "a / 10", 125, |a, _| a / 10u8),
        (64, "a % 10", 80, |a, _| a % 10u8),
        (64, "a / 1000000007", 800, |a, _| a / 1_000_000_007u32),
        (64, "(a + b) % 64'hd1b54a32d192ed03", 270, |a, b| {
            (a + b) % 0xd1b5_4a32_d192_ed03u64
        }),
        (31, "a * b % 31'h7fffffff", 1150, |a, b| {
            a * b % 0x7fff_ffffu32
        }),
        (12, "a * 1729 % 3329", 70, |a, _| a * 1729u32 % 3329u32),
        (254, &format!("a * 254'h{LONG}"), 12_900, |a, _| {
            a * BigUint::parse_bytes(LONG.as_bytes(), 16).unwrap()
        }),
    ];
    let mut random = Rng::with_seed(0);
    for (width, formula, most, meant) in cases {
        let ports = format!(
            "input [{}:0] a, b, output [{}:0] y",
            width - 1,
            2 * width - 1
        );
        let circuit = circuit(&ports, &format!("assign y = {formula};"));
        assert!(circuit.ands() <= most, "{formula} takes {}", circuit.ands());
        let mask = (BigUint::from(1u8) << width) - 1u8;
        let mut operand = || match random.u32(..4) {
            0 => &mask - random.u32(..2),
            1 => random.u32(..2).into(),
            _ => BigUint::new((0..8).map(|_| random.u32(..)).collect()) & &mask,
        };
        let rows = Vec::from_iter((0..64).map(|_| operand() << width | operand()));
        for (row, found) in rows.iter().zip(values(&circuit, &rows)) {
            assert_eq!(found, meant(row & &mask, row >> width), "{formula}");
        }
    }
}

#[test]
fn what_a_range_decides_costs_nothing() {
    let ands = |formula: &str| {
        circuit(
            "input [15:0] a, output [15:0] y",
            &format!("assign y = {formula};"),
        )
        .ands()
    };
    assert_eq!(ands("a % 100 % 101"), ands("a % 100"));
    assert_eq!(ands("a % 100 < 100"), 0);
    assert_eq!(ands("a / 1000 / 66"), 0);
}
