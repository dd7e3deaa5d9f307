//! NIST's circuit format, in its versions of 2020 and 2026.

mod reading;

use reading::{assert_refused, read, tables};
use xag_io::{Format, looks_like_circuit};

fn circuit(name: &str, inputs: &str, outputs: &str, gates: &str) -> String {
    format!(
        "begin circuit {name}\nInputs: {inputs}\nOutputs: {outputs}\nInternal: t1:t9\n\
         GateSyntax: GateName Output Inputs\nbegin SLP\n{gates}\nend SLP\nend circuit\n"
    )
}

#[test]
fn the_output_of_a_gate_comes_first() {
    let text = circuit("TINY", "A0:A2", "Z0", "AND t1 A0 A1\nXOR Z0 t1 A2");
    let netlist = read(&text);
    assert_eq!((&*tables(&text), netlist.xag().ands()), ("0x78", 1));
    assert_eq!(netlist.input_names(), ["A0", "A1", "A2"]);
    assert_eq!(netlist.name(), Some("TINY"));
    assert_eq!(netlist.format(), Some(Format::Slp));
    let gates = "XNOR y1 a b\nNOT y2 a\nEQUAL y3 b\nNAND y4 a b\nOR y5 a b\nNOR y6 a b\nXOR y7 b 1";
    assert_eq!(
        tables(&circuit("c", "a b", "y1:y7", gates)),
        "0x9 0x5 0xc 0x7 0xe 0x1 0x3"
    );
}

#[test]
fn both_versions_have_their_comments() {
    let body = circuit("c", "a b", "y", "%%%% level 1\nAND y a b # the product");
    for head in [
        "# Tally: 1 AND\n\n",
        "%NCFF-0.1-2026 (NIST Circuit File Format)\n## Index\nc 1 2  % a product\n",
    ] {
        let text = format!("{head}{body}");
        assert!(looks_like_circuit(text.as_bytes()));
        assert_eq!(tables(&text), "0x8");
    }
}

#[test]
fn each_range_is_a_value_and_survives_writing() {
    let netlist = read(&circuit("c", "x09:x10 k2:k0 p q", "y", "AND y x09 k0"));
    let mut written = Vec::new();
    netlist.write(Format::Slp, &mut written).unwrap();
    assert_eq!(netlist.input_groups(), [2, 3, 2]);
    let names = ["x09", "x10", "k2", "k1", "k0", "p", "q"];
    assert_eq!(read(str::from_utf8(&written).unwrap()).input_names(), names);
    let source = circuit("c", "a0:a1 b0:b0", "y", "AND t1 a0 b0\nXNOR y t1 a1");
    written.clear();
    read(&source).write(Format::Slp, &mut written).unwrap();
    assert_eq!(written, source.replace("t9", "t1").as_bytes());
}

#[test]
fn folded_circuits_have_vectors_and_calls() {
    let gates = "VXNOR s[1][0 1] x[0:1] x2 x2\nhalf-adder y[0:1] s[1][0:1]";
    let top = circuit("top", "x0:x2", "y0:y1", gates);
    let part = circuit("half-adder", "a b", "s c", "XOR s a b\nAND c a b");
    assert_eq!(tables(&format!("{top}{part}")), "0x66 0x81");
    assert_eq!(tables(&format!("{part}{top}")), "0x66 0x81");
    assert_refused(&top, 8, "`half-adder` is no gate, and no circuit");
    let spare = circuit("spare", "a", "y", "NOT y a");
    assert!(read(&format!("{part}{spare}")).notes()[0].contains("`spare` on line 11"));
}

#[test]
fn bad_programs_are_refused() {
    let cases = [
        ("AND y a", "has 2 wires"),
        ("AND y a b a", "has 4 wires"),
        ("AND y a t1", "`t1` is used"),
        ("AND a y b", "already an input"),
        ("AND y y b", "depends on itself"),
        ("VXOR y a x1:z3", "not a wire or a range"),
        ("VXOR t[0:99999][0:99999] a b", "too many"),
        ("c y a b", "contains itself"),
    ];
    for (gate, cause) in cases {
        assert_refused(circuit("c", "a b", "y", gate), 7, cause);
    }
    let whole = circuit("c", "a b", "y", "AND y a b");
    assert_refused(whole.replace("end SLP\nend circuit\n", ""), 7, "cut off");
    assert_refused(
        whole.replace("Output Inputs", "Inputs Output"),
        5,
        "written as",
    );
    assert_refused(format!("{whole}XOR y a b"), 10, "outside a circuit");
}

#[test]
fn calls_that_double_at_every_level_are_refused() {
    let level = |level: usize| {
        let gates = format!("c{0} t1 a b\nc{0} y t1 b", level + 1);
        circuit(&format!("c{level}"), "a b", "y", &gates)
    };
    for (levels, cause) in [(40, "too many"), (1000, "levels deep")] {
        let last = circuit(&format!("c{levels}"), "a b", "y", "AND y a b");
        let text = (0..levels).map(level).collect::<String>() + &last;
        let error = xag_io::Netlist::parse(text.as_bytes()).unwrap_err();
        assert!(error.message().contains(cause), "{error}");
    }
}
