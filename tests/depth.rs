//! The AND depth as a goal or a limit, and the limit on XOR depth.

use crate::sandbox::Sandbox;

fn with_adder(bits: usize) -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.expect(0, &format!("build add --bits {bits} --timeout 0 -o in.v"));
    sandbox
}

/// The ANDs and the AND depth of a file that equals the adder.
fn counts(sandbox: &Sandbox, name: &str) -> [u64; 2] {
    sandbox.expect(0, &format!("verify in.v {name}"));
    let stats = &sandbox
        .expect(0, &format!("stats {name} --format json"))
        .json()[0];
    ["ands", "and_depth"].map(|key| stats[key].as_u64().unwrap())
}

#[test]
fn a_goal_or_a_limit_lowers_the_depth_and_the_least_is_named() {
    let sandbox = with_adder(4);
    for options in ["--goal depth", "--goal fhe", "--max-and-depth 2"] {
        let run = sandbox.expect(0, &format!("optimize in.v -o out.v {options}"));
        assert!(run.err.contains("AND depth 2 is the least"), "{run:?}");
        assert_eq!(counts(&sandbox, "out.v"), [5, 2]);
    }
}

#[test]
fn a_limit_that_is_not_reached_gives_the_shallowest_circuit_and_exit_3() {
    let sandbox = with_adder(4);
    for command in ["optimize in.v", "build add --bits 4"] {
        let run = sandbox.expect(3, &format!("{command} -o out.v --max-and-depth 1"));
        assert!(run.err.contains("AND depth 1 is impossible"), "{run:?}");
        assert_eq!(counts(&sandbox, "out.v")[1], 2);
    }
}

#[test]
fn a_block_reaches_its_depth_however_short_the_time() {
    let sandbox = with_adder(32);
    sandbox.expect(
        0,
        "build add --bits 32 --max-and-depth 5 --timeout 0 -o out.v",
    );
    assert_eq!(counts(&sandbox, "out.v")[1], 5);
}

#[test]
fn a_trade_off_has_a_file_for_each_row_and_replaces_none() {
    let sandbox = with_adder(4);
    let command = "optimize in.v -o out.v --trade-off depths";
    sandbox.expect(0, command);
    let table = sandbox.read("depths/trade-off.tsv");
    let rows: Vec<Vec<&str>> = table
        .lines()
        .skip(1)
        .map(|row| row.split('\t').collect())
        .collect();
    assert_eq!(rows.len(), 2);
    for row in &rows {
        let found = counts(&sandbox, &format!("depths/{}", row[4]));
        assert_eq!(found.map(|count| count.to_string()), [row[1], row[0]]);
    }
    assert_eq!(counts(&sandbox, "out.v"), [3, 3]);
    assert_eq!(
        sandbox
            .read("depths/trade-off.svg")
            .matches("<circle")
            .count(),
        2
    );
    assert!(
        sandbox
            .expect(2, command)
            .err
            .contains("new or empty folder")
    );
    assert_eq!(sandbox.read("depths/trade-off.tsv"), table);
}

#[test]
fn synth_starts_from_a_lowered_circuit() {
    let sandbox = Sandbox::new();
    let sums: Vec<String> = (0..1024)
        .map(|row| (row % 32 + row / 32).to_string())
        .collect();
    sandbox.write("add5.txt", sums.join(","));
    let run = sandbox.run_on(
        b"",
        "synth --sbox add5.txt --max-and-depth 3 --ands 10 --xor none --format json",
    );
    assert_eq!(
        (run.code, &run.json()[0]["and_depth"]),
        (Some(0), &3.into())
    );
}

#[test]
fn a_linear_map_keeps_to_its_xor_depth() {
    let sandbox = Sandbox::new();
    sandbox.write("m.txt", "1 1 0 0\n1 1 1 0\n1 1 1 1\n");
    for (option, xors, depth) in [("", 3, 3), ("--max-xor-depth 2", 4, 2)] {
        let result = &sandbox
            .expect(0, &format!("linear m.txt --format json {option}"))
            .json()[0];
        assert_eq!(
            (&result["xors"], &result["xor_depth"]),
            (&xors.into(), &depth.into())
        );
    }
    let run = sandbox.expect(1, "linear m.txt --max-xor-depth 1 -o out.c");
    assert!(run.err.contains("needs XOR depth 2") && !sandbox.path("out.c").exists());
}
