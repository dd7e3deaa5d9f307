//! What users stored with the first release still opens and counts. `released/write.sh` made it.

use std::path::{Path, PathBuf};

use crate::sandbox::*;

const PRESENT: [u64; 16] = [12, 5, 6, 11, 9, 0, 10, 13, 3, 14, 15, 8, 4, 7, 1, 2];

fn folder() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../../tests/released")
}

fn stored(name: &str) -> String {
    std::fs::read_to_string(folder().join(name)).unwrap()
}

fn with_stored_files() -> Sandbox {
    let sandbox = Sandbox::new();
    for entry in folder().read_dir().unwrap().map(Result::unwrap) {
        if entry.path().is_file() {
            let name = entry.file_name();
            std::fs::copy(entry.path(), sandbox.path(name.to_str().unwrap())).unwrap();
        }
    }
    sandbox
}

#[test]
fn results_are_resumed_as_they_are() {
    let sandbox = with_stored_files();
    for (code, file, question) in [
        (0, "results.json", "--file batch.txt"),
        (0, "care.json", "0x7888 --care 0xfffe"),
        (
            0,
            "depth.json",
            "'a = x1x2x3; b = x1x2x3x4' --max-and-depth 2",
        ),
        (
            1,
            "span-2.json",
            "0x16704c80 --ands 3 --engine span --shard 2/3",
        ),
        (1, "merged.json", "0x16704c80 --ands 3"),
        (
            3,
            "open.json",
            "0x9e3779b97f4a7c15f39cc0605cedc834 --timeout 0.5",
        ),
    ] {
        sandbox.expect(code, &format!("synth {question} -o {file} --resume"));
        // A new search would show in the seconds.
        assert_eq!(sandbox.read(file), stored(file));
    }
}

#[test]
fn a_journal_that_was_cut_off_keeps_its_whole_lines() {
    let sandbox = with_stored_files();
    sandbox.write("out.json.partial", stored("journal.partial"));
    sandbox.expect(0, "synth --file batch.txt -o out.json --resume");
    let records = json_lines(&sandbox.read("out.json"));
    assert_eq!(names(&records), ["majority", "four", "mux"]);
    assert_eq!(records[..2], json_lines(&stored("results.json"))[..2]);
}

#[test]
fn parts_merge_with_each_other_and_with_new_ones() {
    for engine in ["span", "sat"] {
        let sandbox = with_stored_files();
        let merge = format!("merge {engine}-1.json {engine}-2.json {engine}-3.json");
        assert_eq!(sandbox.expect(1, &merge).json()[0]["lower_bound"], 4);
        let part = format!("--engine {engine} --shard 2/3 -o {engine}-2.json");
        sandbox.expect(1, &format!("synth 0x16704c80 --ands 3 {part}"));
        assert_eq!(sandbox.expect(1, &merge).json()[0]["lower_bound"], 4);
    }
}

/// Old and new parts cover a question together only if each part has the branches that it had.
#[test]
fn the_same_parts_hold_the_circuits() {
    let sandbox = Sandbox::new();
    for line in stored("exit-statuses.txt").lines() {
        let (code, arguments) = line.split_once(' ').unwrap();
        sandbox.expect(code.parse().unwrap(), arguments);
    }
}

#[test]
fn a_certificate_is_still_about_the_formula_of_its_question() {
    let sandbox = Sandbox::new();
    sandbox.expect(0, "synth 0x80 --certificate .");
    let formula = stored("certificate/0x80-df2c029b.cnf");
    assert_eq!(sandbox.read("0x80-df2c029b.cnf"), formula);
    assert_eq!(sandbox.expect(0, "cnf 0x80 --ands 1").out, formula);
    sandbox.write("old.json", stored("certificate/0x80-df2c029b.json"));
    let circuit = sandbox.expect(0, "convert old.json --format json").json();
    assert_eq!(table(&circuit[0]), 0x80);
}

#[test]
fn circuits_of_every_format_compute_what_they_did() {
    let sandbox = with_stored_files();
    let entries_of = |arguments: &str| {
        let run = sandbox.expect(0, &format!("{arguments} --format json"));
        entries(&run.json()[0])
    };
    for format in [
        "json",
        "verilog",
        "blif",
        "aiger",
        "aiger-binary",
        "bristol",
        "bristol-old",
    ] {
        assert_eq!(
            entries_of(&format!("convert present-{format}")),
            PRESENT,
            "{format}"
        );
    }
    assert_eq!(entries_of("synth present-text"), PRESENT);
    assert_eq!(entries_of("convert linear.json"), [0, 5, 7, 2, 6, 3, 1, 4]);
}
