//! Listings of equations, which must mean the same as a function and as a circuit.

mod common;

use common::{awkward_netlists, random_xag};
use xag_io::{Format, FunctionParser, Netlist};

/// `inputs -> outputs: tables`, or the error. Both readers must agree.
fn read(text: &str) -> String {
    let show = |netlist: Netlist| {
        let tables = netlist.xag().truth_tables().unwrap();
        let tables: Vec<String> = tables.iter().map(ToString::to_string).collect();
        let (inputs, outputs) = (netlist.input_names(), netlist.output_names());
        format!(
            "{} -> {}: {}",
            inputs.join(" "),
            outputs.join(" "),
            tables.join(" ")
        )
    };
    let circuit = Netlist::parse(text.as_bytes()).map(show);
    let function = FunctionParser::new().parse(text);
    let function = function.map(|found| show(found.netlist(found.circuit().unwrap().clone())));
    assert_eq!(circuit, function, "{text}");
    circuit.unwrap_or_else(|error| error.to_string())
}

fn notes(text: &str) -> String {
    Netlist::parse(text.as_bytes()).unwrap().notes().join("\n")
}

#[track_caller]
fn assert_refused(text: &str, cause: &str) {
    let found = read(text);
    assert!(found.contains(cause) && !found.contains("->"), "{found}");
}

#[test]
fn the_letter_x_between_operands_is_and() {
    for letter in ["x", "X"] {
        let listing = format!("t1 = a1 + a2\nt2 = t1 {letter} a3\ns1 = t2 + a1\n");
        assert_eq!(read(&listing), "a1 a2 a3 -> s1: 0xca");
        assert!(notes(&listing).contains("`x` is read as AND"));
    }
}

#[test]
fn the_letter_x_elsewhere_is_a_variable() {
    assert_eq!(read("f = w x y\ng = w + y"), "w x y -> f g: 0x80 0x5a");
    assert_eq!(read("f = a x b\ng = x + a"), "a b x -> f g: 0x80 0x5a");
    assert_eq!(read("INPUTS a x b\nf = a x b"), "a x b -> f: 0x80");
    assert_refused("t = a1 x a2\nf = t & a3", "may be AND or a variable");
}

#[test]
fn a_hash_between_operands_is_xnor() {
    for listing in [
        "t1 = a1 * a2\ns1 = t1 # a3\n",
        "# a comment\nt1 = a1 * a2;\ns1 = t1 #a3; // another",
        "t1 = a1 x a2\nu = t1 # a3; v = u # a3; s1 = v # a3",
        "t1 = a1 * a2 # a3\nu = t1 # a3\ns1 = u # a3",
    ] {
        assert_eq!(read(listing), "a1 a2 a3 -> s1: 0x87");
        assert!(notes(listing).contains("read as XNOR"));
    }
    assert_eq!(
        read("s1 = a1 # a2\ns2 = a2 # a3"),
        "a1 a2 a3 -> s1 s2: 0x99 0xc3"
    );
}

#[test]
fn operators_may_be_words_in_capitals() {
    assert_eq!(
        read("t1 = a1 X a2;\ns1 = t1 XNOR a3;"),
        "a1 a2 a3 -> s1: 0x87"
    );
    assert_eq!(read("y = a AND b XOR c OR a"), read("y = a & b ^ c | a"));
}

#[test]
fn a_hash_has_one_meaning_in_a_file() {
    let commented = "t = a & b # the product\ny = t # copy";
    assert_eq!(read(commented), "a b -> y: 0x8");
    assert!(notes(commented).contains("start of a comment"));
    assert_refused("t = a & b\ny = t # c", "may be XNOR or start a comment");
    assert_refused(
        "t = a1 & a2 # the product\ny = t # a3",
        "`#` is XNOR in `y = t # a3`",
    );
}

#[test]
fn declared_ports_fix_the_order() {
    let majority =
        "INPUTS u0 u1 u2\nOUTPUTS v0\n\np = u0 + u1\nq = u0 + u2\nr = p & q\nv0 = r + u0\n";
    assert_eq!(read(majority), "u0 u1 u2 -> v0: 0xe8");
    for header in [
        "INPUTS c a b\nOUTPUTS y t",
        "Inputs: c, a, b\nOutputs: y, t",
        "3 gates\n3 inputs\nc a b\n2 outputs\ny t\nbegin",
    ] {
        let listing = format!("{header}\ny = t + c // defined below\nt = a & b\n");
        assert_eq!(read(&listing), "c a b -> y t: 0x6a 0xc0", "{header}");
    }
    let explained = "y = a & b\nThe order of variables: a b c d e f g h i j k l m n o p q";
    assert_eq!(read(explained), "a b -> y: 0x8");
    assert_eq!(read("Inputs are bits\ny = b & ~a"), "a b -> y: 0x4");
}

#[test]
fn a_listing_must_fit_its_declared_ports() {
    assert_refused("INPUTS a b\ny = a & c", "line 2: `c` has no equation");
    assert_refused(
        "INPUTS a b\nOUTPUTS y z\ny = a & b",
        "line 2: the output `z`",
    );
    assert_refused("INPUTS a a\ny = a", "listed twice");
    assert_refused("INPUTS a b\nINPUTS c\ny = a & c", "already declared");
    assert_refused(
        "4 inputs\na1 a2 a3\ny = a1 & a2",
        "not as many as announced",
    );
    assert_refused(
        "INPUTS a\nOUTPUTS y\ny = t & a\nt = y + a",
        "depends on itself",
    );
    assert_refused("INPUTS a\nOUTPUTS y\nCONTROLS s\ny = M[s](a)", "`CONTROLS`");
}

#[test]
fn code_that_works_in_place_needs_its_ports() {
    let code = "a ^= d;\nt = b;\nb &= a;\nc ^= b;\nd |= c;\nd ^= t;\n";
    assert_refused(code, "line 1: `a` is overwritten");
    let spelled_out = "INPUTS a b c d\nOUTPUTS p q r s\np = a^d\nq = b&p\nr = c^q\ns = (d|r)^b";
    let declared = read(&format!("INPUTS a b c d\nOUTPUTS a b c d\n{code}"));
    assert_eq!(declared, read(spelled_out).replace("p q r s", "a b c d"));
    assert_eq!(
        read("INPUTS a b c\nOUTPUTS a\na &= b ^ c"),
        "a b c -> a: 0x28"
    );
}

#[test]
fn named_tables_are_no_circuit() {
    assert!(Netlist::parse(b"f = e8 # the majority\n").is_err());
}

#[test]
fn an_equation_does_not_pass_for_prose() {
    assert_refused("y = first & third\nthen first = second & third", "line 2");
    assert_refused(
        "where first = second & third\ny = first ^ third & second",
        "line 1",
    );
}

#[test]
fn what_looks_like_a_slip_gets_a_note() {
    assert_eq!(read("y1 = a & b\ny0 = a ^ b"), "a b -> y1 y0: 0x8 0x6");
    assert!(notes("y1 = a & b\ny0 = a ^ b").contains("order of their equations, `y1, y0`"));
    assert!(notes("t1 = a & b\ny = t1 ^ t2").contains("no equation defines `t2`"));
    assert!(notes("OUTPUTS y\ny = a & b\nz = a ^ b").contains("nothing reads `z`"));
    assert_eq!(notes("y0 = a & b\ny1 = a ^ b"), "");
}

fn written(netlist: &Netlist) -> String {
    String::from_utf8(common::written(netlist, Format::Text)).unwrap()
}

#[test]
fn our_text_reads_back_whatever_the_circuit() {
    for netlist in awkward_netlists() {
        let copy = Netlist::parse(written(&netlist).as_bytes()).unwrap();
        assert_eq!(copy.xag().truth_tables(), netlist.xag().truth_tables());
    }
}

#[test]
fn our_text_keeps_its_ports() {
    let mux = FunctionParser::new()
        .parse("f(s, p, q) = s&p | ~s&q")
        .unwrap();
    let text = written(&mux.netlist(mux.circuit().unwrap().clone()));
    assert_eq!(read(&text), "s p q -> f: 0xd8");
    assert_refused(
        &format!("{text}\n{}", text.replace('#', "//")),
        "defined twice",
    );

    let pool = [
        "a", "b", "x", "t", "t1", "e8", "a0", "a00", "x1", "x2", "x1x2", "ab", "cin", "v[1]",
        "v[1]", "m[0][1]", "[3]", "9", "y0", "y1",
    ];
    for seed in 0..1000 {
        let mut random = fastrand::Rng::with_seed(seed);
        let xag = random_xag(3, random.usize(..5), seed);
        let xag = if random.bool() { xag.simplified() } else { xag };
        let mut names = |count| {
            (0..random.usize(..=count))
                .map(|_| pool[random.usize(..pool.len())])
                .collect::<Vec<_>>()
        };
        let outputs = xag.outputs().len();
        let netlist = Netlist::new(xag)
            .with_input_names(names(3))
            .with_output_names(names(outputs));
        let text = written(&netlist);
        let copy =
            Netlist::parse(text.as_bytes()).unwrap_or_else(|error| panic!("{error}\n{text}"));
        assert_eq!(
            copy.xag().truth_tables(),
            netlist.xag().truth_tables(),
            "{text}"
        );
        assert!(read(&text).contains("->"));
    }
}

#[test]
fn a_listing_may_be_of_any_size() {
    let mut listing = String::from("t0 = a0\n");
    for step in 1..=50_000 {
        listing += &format!("t{step} = t{} x a{step}\n", step - 1);
    }
    let netlist = Netlist::parse(format!("{listing}y = t50000").as_bytes()).unwrap();
    let xag = netlist.xag();
    assert_eq!(
        (xag.inputs(), xag.outputs().len(), xag.and_depth()),
        (50_001, 1, 50_000)
    );
    assert_eq!(
        Netlist::parse(written(&netlist).as_bytes()).unwrap().xag(),
        xag
    );
}
