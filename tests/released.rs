//! What users stored with each release still opens and counts. `released/write.sh` made it.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use crate::sandbox::*;

const PRESENT: [u64; 16] = [12, 5, 6, 11, 9, 0, 10, 13, 3, 14, 15, 8, 4, 7, 1, 2];

/// The commit of a release, which names the folder of its files.
#[derive(Clone, Copy)]
struct Release(&'static str);

const FIRST: Release = Release("d2c8f66");
const SECOND: Release = Release("fa628bd");

impl Release {
    fn folder(self) -> PathBuf {
        Path::new(env!("CARGO_MANIFEST_DIR"))
            .join("../../tests/released")
            .join(self.0)
    }

    fn stored(self, name: &str) -> String {
        std::fs::read_to_string(self.folder().join(name)).unwrap()
    }

    fn with_stored_files(self) -> Sandbox {
        let sandbox = Sandbox::new();
        for entry in self.folder().read_dir().unwrap().map(Result::unwrap) {
            if entry.path().is_file() {
                let name = entry.file_name();
                std::fs::copy(entry.path(), sandbox.path(name.to_str().unwrap())).unwrap();
            }
        }
        sandbox
    }
}

/// Makes a test of each check for each release.
macro_rules! for_each_release {
    ($($check:ident),*) => {$(
        mod $check {
            #[test]
            fn first() {
                super::$check(super::FIRST);
            }

            #[test]
            fn second() {
                super::$check(super::SECOND);
            }
        }
    )*};
}

for_each_release!(
    results_are_resumed_as_they_are,
    a_journal_that_was_cut_off_keeps_its_whole_lines,
    parts_merge_with_each_other_and_with_new_ones,
    a_certificate_is_still_about_the_formula_of_its_question,
    circuits_of_every_format_compute_what_they_did,
    every_command_keeps_its_flags_values_and_defaults
);

fn entries_of(sandbox: &Sandbox, arguments: &str) -> Vec<u64> {
    entries(
        &sandbox
            .expect(0, &format!("{arguments} --format json"))
            .json()[0],
    )
}

fn results_are_resumed_as_they_are(release: Release) {
    let sandbox = release.with_stored_files();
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
        assert_eq!(sandbox.read(file), release.stored(file));
    }
}

fn a_journal_that_was_cut_off_keeps_its_whole_lines(release: Release) {
    let sandbox = release.with_stored_files();
    sandbox.write("out.json.partial", release.stored("journal.partial"));
    sandbox.expect(0, "synth --file batch.txt -o out.json --resume");
    let records = json_lines(&sandbox.read("out.json"));
    assert_eq!(names(&records), ["majority", "four", "mux"]);
    assert_eq!(
        records[..2],
        json_lines(&release.stored("results.json"))[..2]
    );
}

fn parts_merge_with_each_other_and_with_new_ones(release: Release) {
    for engine in ["span", "sat"] {
        let sandbox = release.with_stored_files();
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
    let statuses = FIRST.stored("exit-statuses.txt");
    assert_eq!(statuses, SECOND.stored("exit-statuses.txt"));
    for line in statuses.lines() {
        let (code, arguments) = line.split_once(' ').unwrap();
        sandbox.expect(code.parse().unwrap(), arguments);
    }
}

fn a_certificate_is_still_about_the_formula_of_its_question(release: Release) {
    let sandbox = Sandbox::new();
    sandbox.expect(0, "synth 0x80 --certificate .");
    let formula = release.stored("certificate/0x80-df2c029b.cnf");
    assert_eq!(sandbox.read("0x80-df2c029b.cnf"), formula);
    assert_eq!(sandbox.expect(0, "cnf 0x80 --ands 1").out, formula);
    sandbox.write("old.json", release.stored("certificate/0x80-df2c029b.json"));
    let circuit = sandbox.expect(0, "convert old.json --format json").json();
    assert_eq!(table(&circuit[0]), 0x80);
}

fn circuits_of_every_format_compute_what_they_did(release: Release) {
    let sandbox = release.with_stored_files();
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
            entries_of(&sandbox, &format!("convert present-{format}")),
            PRESENT,
            "{format}"
        );
    }
    assert_eq!(entries_of(&sandbox, "synth present-text"), PRESENT);
    assert_eq!(
        entries_of(&sandbox, "convert linear.json"),
        [0, 5, 7, 2, 6, 3, 1, 4]
    );
}

#[test]
fn so_do_those_of_the_formats_that_came_with_the_second_release() {
    let sandbox = SECOND.with_stored_files();
    for format in ["slp", "eqn", "bench", "aby"] {
        let found = entries_of(&sandbox, &format!("convert present-{format}"));
        assert_eq!(found, PRESENT, "{format}");
    }
}

#[test]
fn blocks_and_their_trade_offs_keep_their_function_and_their_values() {
    let sandbox = SECOND.with_stored_files();
    let divide = |row: u64| match (row & 7, row >> 3) {
        (a, 0) => 7 | a << 3,
        (a, b) => (a / b) | (a % b) << 3,
    };
    let table = SECOND.stored("trade-off/trade-off.tsv");
    let members = table
        .lines()
        .skip(1)
        .map(|row| row.rsplit('\t').next().unwrap());
    let mut files: Vec<String> = members.map(Into::into).collect();
    assert!(!files.is_empty());
    for file in &files {
        sandbox.write(file, SECOND.stored(&format!("trade-off/{file}")));
    }
    let formats = "json verilog blif aiger-binary bristol bristol-old slp eqn bench aby optimized";
    files.extend(formats.split(' ').map(|format| format!("div-{format}")));
    for file in files {
        let found = entries_of(&sandbox, &format!("convert {file}"));
        assert_eq!(found, Vec::from_iter((0..64).map(divide)), "{file}");
    }
    for format in ["verilog", "bristol", "slp", "aby"] {
        let run = sandbox.expect(0, &format!("eval div-{format} 7 2"));
        assert_eq!(Vec::from_iter(run.out.split_whitespace()), ["0x3", "0x1"]);
    }
}

#[test]
fn the_digests_of_stored_results_still_guard_them() {
    let sandbox = SECOND.with_stored_files();
    let other_part = SECOND
        .stored("span-1.json")
        .replace("\"shard\":1", "\"shard\":2");
    sandbox.write("span-2.json", other_part);
    let run = sandbox.expect(2, "merge span-1.json span-2.json span-3.json");
    assert!(run.err.contains("another question"), "{run:?}");
}

/// No release reads OpenQASM, so what holds is that the same circuit gives an oracle of the same
/// meaning, on the same ports.
#[test]
fn an_oracle_means_what_it_did_and_is_never_misread() {
    let sandbox = SECOND.with_stored_files();
    let now = sandbox.expect(0, "convert present-json --format qasm").out;
    for text in [now, SECOND.stored("present-qasm")] {
        assert!(text.starts_with("OPENQASM 2.0;") && text.contains("qreg inp[4];\nqreg out[4];"));
        crate::quantum::assert_table(&text, &PRESENT);
    }
    assert!(
        sandbox
            .expect(2, "convert present-qasm")
            .err
            .contains("QASM")
    );
}

/// What a script may rely on, by the text of `-h`.
fn flag_facts(help: &str) -> BTreeSet<String> {
    let mut facts = BTreeSet::new();
    // An entry starts at a flag or an argument, and goes on in lines that are indented further.
    let entries = help.replace("\n      --", "\n  --").replace("\n   ", " ");
    for entry in entries.lines().filter(|line| {
        ["  -", "  <", "  ["]
            .iter()
            .any(|start| line.starts_with(start))
    }) {
        let head = entry.trim().split("  ").next().unwrap();
        let name = head
            .split(' ')
            .find(|word| word.starts_with("--"))
            .unwrap_or("an argument");
        let value = if head.contains(" <") {
            "with"
        } else {
            "without"
        };
        facts.insert(format!("{name} {value} a value"));
        facts.extend(
            head.split_once(", ")
                .map(|(short, _)| format!("{name} is {short}")),
        );
        let text = Vec::from_iter(entry.split_whitespace()).join(" ");
        for label in ["default", "possible values"] {
            let list = text
                .split_once(&format!("[{label}: "))
                .and_then(|(_, rest)| rest.split_once(']'));
            let items = list.into_iter().flat_map(|(list, _)| list.split(", "));
            // A default of several words is prose.
            facts.extend(
                items
                    .filter(|item| !item.contains(' '))
                    .map(|item| format!("{name} {label}: {item}")),
            );
        }
    }
    facts
}

fn every_command_keeps_its_flags_values_and_defaults(release: Release) {
    let commands = Vec::from_iter(
        release
            .folder()
            .join("help")
            .read_dir()
            .unwrap()
            .map(|entry| entry.unwrap().file_name()),
    );
    assert!(commands.len() >= 10);
    for command in commands.iter().map(|name| name.display()) {
        let now = flag_facts(&Sandbox::new().expect(0, &format!("{command} -h")).out);
        let released = flag_facts(&release.stored(&format!("help/{command}")));
        let lost = Vec::from_iter(released.difference(&now));
        assert!(lost.is_empty(), "xag {command} has lost {lost:?}");
    }
}

#[test]
fn a_flag_that_changes_is_noticed() {
    let help = SECOND.stored("help/synth");
    for (old, new, lost) in [
        ("--no-table ", "--no-tables ", "--no-table without a value"),
        ("--resume ", "--resume <F> ", "--resume without a value"),
        ("-j, --jobs", "    --jobs", "--jobs is -j"),
        ("[default: 60]", "[default: 30]", "--timeout default: 60"),
        ("aby, qasm", "aby", "--format possible values: qasm"),
    ] {
        let missing = &flag_facts(&help) - &flag_facts(&help.replace(old, new));
        assert_eq!(Vec::from_iter(missing), [lost]);
    }
}
