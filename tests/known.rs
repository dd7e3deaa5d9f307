//! `--known`.

use crate::sandbox::{Sandbox, entries};

/// Eight inputs, and seven ANDs that no search finds at once.
const CHAIN: &str = "\
t1 = (x1 ^ x5) & (x2 ^ x3 ^ x8)
t2 = (t1 ^ x4 ^ x6) & (x3 ^ x7)
t3 = (t2 ^ x1 ^ x8) & (t1 ^ x2 ^ x6 ^ x7)
t4 = (t3 ^ t1 ^ x5) & (t2 ^ x4)
t5 = (t4 ^ x2 ^ x7) & (t3 ^ x3 ^ x6)
t6 = (t5 ^ t2 ^ x8) & (t4 ^ t1 ^ x1)
t7 = (t6 ^ t3 ^ x4) & (t5 ^ x5 ^ x7)
y1 = t7 ^ t4
y2 = t6 ^ t5 ^ t1
";

fn with_chain() -> Sandbox {
    let sandbox = Sandbox::new();
    std::fs::create_dir_all(sandbox.path("library/more")).unwrap();
    sandbox.write("library/more/chain.txt", CHAIN);
    sandbox.write("library/adder.txt", "y1 = x1 & x2 ^ x3 & x4\n");
    sandbox.write("library/README.md", "Our circuits.");
    sandbox
}

#[test]
fn synth_and_optimize_start_from_a_circuit_that_fits() {
    let sandbox = with_chain();
    let table = entries(
        &sandbox
            .expect(0, "convert library/more/chain.txt --format json")
            .json()[0],
    );
    let other = Vec::from_iter((0..256).map(|x| table[x ^ x >> 1 ^ 90] ^ x as u64 & 3));
    sandbox.write("table.txt", format!("{other:?}"));
    let synth = "synth table.txt --sbox --format json --xor none";
    let run = sandbox.expect(0, &format!("{synth} --ands 7 --known library"));
    assert_eq!(entries(&run.json()[0]), other);
    assert!(
        run.err
            .contains("adder.txt: this known circuit fitted nowhere"),
        "{run:?}"
    );
    assert!(!run.err.contains("chain.txt"), "{run:?}");

    sandbox.run_on(b"", &format!("{synth} --timeout 0 -o plain.json"));
    let optimize = "optimize plain.json -o out.json --proof out.proof --timeout 3";
    let run = sandbox.run_on(b"", &format!("{optimize} --known library/more/chain.txt"));
    assert!(!run.err.contains("nowhere"), "{run:?}");
    let stats = sandbox.expect(0, "stats out.json --format json").json();
    assert!(stats[0]["ands"].as_u64() <= Some(7));
    sandbox.expect(0, "check plain.json out.json out.proof");
}

#[test]
fn a_known_file_is_read_whole_and_never_written() {
    let sandbox = with_chain();
    for command in ["synth 0xe8", "optimize library/adder.txt"] {
        let run = sandbox.expect(
            2,
            &format!("{command} --known library -o library/more/chain.txt"),
        );
        assert!(
            run.err.contains("could replace this known circuit"),
            "{run:?}"
        );
        assert_eq!(sandbox.read("library/more/chain.txt"), CHAIN);
        let run = sandbox.expect(2, &format!("{command} --known missing.txt"));
        assert!(
            run.err
                .contains("missing.txt: cannot read it as a known circuit"),
            "{run:?}"
        );
    }
    sandbox.write(
        "library/broken.v",
        "module m(input a, output y); assign y = a &",
    );
    let run = sandbox.expect(2, "synth 0xe8 --known library");
    assert!(run.err.contains("broken.v: cannot read it"), "{run:?}");
}
