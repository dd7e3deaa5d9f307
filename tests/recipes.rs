//! The scripts for clusters and the `Makefile` in `docs/recipes`.

use crate::integration::is_layered;
use crate::sandbox::*;

const RECIPES: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../../docs/recipes");
const REFUTED: &str = "0x16704c80 --ands 3 --engine span";
const FAILS: &str = "0x16704c80 --ands 3 --engine sat --solver-cmd false";

#[test]
fn a_task_of_slurm_succeeds_only_with_a_result_of_its_own() {
    let sandbox = Sandbox::new();
    let task = |question| format!("SLURM_ARRAY_TASK_ID=1 '{RECIPES}/slurm.sh' parts 1 {question}");
    for (code, question) in [
        (1, FAILS),
        (0, REFUTED),
        (0, REFUTED),
        (1, FAILS),
        (2, "0x8g --ands 1"),
    ] {
        sandbox.expect_script(code, &task(question));
    }
    sandbox.expect(1, "merge parts/1.json");
}

#[test]
#[ignore = "needs GNU parallel and cadical"]
fn parallel_gives_the_verdict_of_its_own_question() {
    let sandbox = Sandbox::new();
    let run = |code, arguments: &str| {
        sandbox.expect_script(code, &format!("'{RECIPES}/parallel.sh' {arguments}"))
    };
    for _ in 0..2 {
        assert_eq!(
            run(1, &format!("span 4 {REFUTED}")).json()[0]["lower_bound"],
            4
        );
    }
    run(2, "span 4 0x8g --ands 1");
    let outside = "sat 2 0x16704c80 --ands 3 --engine sat --solver-cmd 'cadical -q {}'";
    assert_eq!(run(1, outside).json()[0]["lower_bound_by"], "sat");
}

#[test]
#[ignore = "needs make and yosys"]
fn chacha20_goes_from_verilog_to_layers_and_passes_the_vector_of_its_rfc() {
    let sandbox = Sandbox::new();
    let make = format!("cp '{RECIPES}'/chacha20/* . && make TIMEOUT=1");
    assert!(
        sandbox
            .expect_script(0, &make)
            .out
            .contains("\n10f1e7e4d13b5915")
    );
    assert!(is_layered(&sandbox.read("chacha20.bristol")));
    sandbox.write(
        "rfc8439.txt",
        sandbox.read("rfc8439.txt").replace("3c 4e", "3c 4f"),
    );
    assert!(
        sandbox
            .expect_script(2, "make")
            .err
            .contains("1 of 1 vector")
    );
}

#[test]
#[ignore = "needs a C compiler"]
fn the_timing_program_tells_a_right_box_from_a_wrong_one() {
    let sandbox = Sandbox::new();
    for (code, table) in [(0, "C56B90AD3EF84712"), (1, "C56B90AD3EF84721")] {
        let script = format!(
            "xag gates --sbox {table} --timeout 0.1 --name sbox -o sbox.h; \
             cc -O2 -Wall -Werror -I. '{RECIPES}/time_sbox.c' -o time_sbox && ./time_sbox"
        );
        let verdict = sandbox.expect_script(code, &script).out;
        assert!(verdict.starts_with(["right", "wrong"][code as usize]));
    }
}
