//! `xag gates`.

use crate::sandbox::{HARD, Sandbox, entries, json_lines, names};

const PRESENT: &str = "C56B90AD3EF84712";

#[test]
fn the_json_is_read_by_eval_verify_stats_and_gates() {
    let sandbox = Sandbox::new();
    sandbox.expect(
        3,
        &format!("gates --sbox {PRESENT} --set avx512 --timeout 0.05 -o first.json"),
    );
    let first = &json_lines(&sandbox.read("first.json"))[0];
    let cells = first["cells"].as_array().unwrap().len();
    assert_eq!(
        (&first["cost"], &first["set"], &first["optimal"]),
        (&cells.into(), &"avx512".into(), &false.into())
    );
    assert_eq!(sandbox.expect(0, "eval first.json 3").out, "0xb\n");
    sandbox.expect(0, &format!("synth --sbox {PRESENT} -o ands.json"));
    sandbox.expect(0, "verify ands.json first.json");
    let stats = &sandbox.expect(0, "stats first.json --format json").json()[0];
    assert_eq!(
        (&stats["cells"], &stats["live_values"]),
        (&cells.into(), &first["live_values"])
    );
    let code = sandbox.expect(0, "convert first.json --format rust").out;
    assert_eq!(code.matches("let t").count(), cells);
    for again in [
        "first.json".into(),
        format!("--sbox {PRESENT} --known first.json"),
    ] {
        let run = sandbox.expect(
            3,
            &format!("gates {again} --set avx512 --timeout 0 --format json"),
        );
        assert!(
            run.json()[0]["cost"].as_u64() <= first["cost"].as_u64(),
            "{again}"
        );
    }
    assert!(
        sandbox
            .expect(2, "convert first.json -o first.json")
            .err
            .contains("lose the cells")
    );
}

#[test]
fn costs_and_free_rows_count() {
    let cost = |arguments: &str| {
        Sandbox::new()
            .expect(0, &format!("gates {arguments} --format json"))
            .json()[0]["cost"]
            .clone()
    };
    assert_eq!(cost("0xe8 --set and=4,xor,not"), 7);
    assert_eq!(cost("0xe8 --care 0x0f"), 1);
}

#[test]
fn intrinsics_choose_their_set_and_keep_clear_of_macros() {
    let run = Sandbox::new().expect(
        0,
        "gates 'y = RAND_MAX & b | c' --intrinsics avx512 --format c",
    );
    assert!(
        run.out.contains("1 gate of the set avx512") && run.out.contains("vRAND_MAX_ = in["),
        "{run:?}"
    );
}

#[test]
fn a_batch_goes_on_after_a_function_that_the_cells_cannot_compute() {
    let sandbox = Sandbox::new();
    sandbox.write("three.txt", "0xe8\n0x17\n0x80\n");
    let run = sandbox.expect(2, "gates three.txt --set and,or --format json");
    assert_eq!(names(&run.json()), ["0xe8", "0x80"]);
    assert!(
        run.err
            .contains("0x17: --set and,or: these cells cannot compute output 1"),
        "{run:?}"
    );
}

#[test]
fn bad_options_leave_the_old_file() {
    let sandbox = Sandbox::new();
    sandbox.write("old.rs", "old");
    for options in [
        "--set mux",
        "--set and=x",
        "--set xor",
        "--intrinsics avx2",
        "--care 0x1234",
    ] {
        sandbox.expect(2, &format!("gates 0xe8 -o old.rs {options}"));
    }
    assert_eq!(sandbox.read("old.rs"), "old");
}

#[test]
fn the_timeout_gives_a_right_circuit_and_exit_3() {
    let sandbox = Sandbox::new();
    sandbox.expect(
        3,
        &format!("gates {HARD} --set neon --timeout 0.1 -o hard.c"),
    );
    let [ours, given] =
        ["convert hard.c".into(), format!("synth {HARD} --timeout 0")].map(|command: String| {
            entries(
                &sandbox
                    .run_on(b"", &format!("{command} --format json"))
                    .json()[0],
            )
        });
    assert_eq!(ours, given);
}

#[test]
fn a_circuit_of_any_size_keeps_its_ports_also_from_standard_input() {
    let sandbox = Sandbox::new();
    let adder = "module add(input [15:0] a, b, output [16:0] y); assign y = a + b; endmodule";
    sandbox.write("add.v", adder);
    let run = sandbox.run_on(
        adder.as_bytes(),
        "gates - --set avx512 --timeout 0.3 -o cells.v",
    );
    assert!(matches!(run.code, Some(0 | 3)), "{run:?}");
    sandbox.expect(0, "verify add.v cells.v");
    assert_eq!(
        sandbox.expect(0, "eval cells.v a=65535 b=2").out,
        sandbox.expect(0, "eval add.v 65535 2").out
    );
}
