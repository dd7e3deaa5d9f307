//! Batches that are killed and taken up again.

use crate::sandbox::*;

#[test]
fn a_killed_batch_keeps_even_the_results_behind_an_open_one() {
    for (first_options, journal) in [("", "out.json.partial"), ("--resume", "out.json")] {
        let sandbox = Sandbox::new();
        sandbox.write("in.txt", format!("hard {HARD}\nmaj 0xe8\nmux 0xd8\n"));
        let mut child = sandbox.start(&format!(
            "synth --file in.txt -o out.json --jobs 2 --timeout none {first_options}"
        ));
        sandbox.await_lines(journal, 2, &mut child);
        child.kill().unwrap();
        child.wait().unwrap();
        let finished = json_lines(&sandbox.read(journal));

        sandbox.expect(3, "synth --file in.txt -o out.json --timeout 0.1 --resume");
        let records = json_lines(&sandbox.read("out.json"));
        assert_eq!(names(&records), ["hard", "maj", "mux"]);
        assert_eq!(records[1..], finished);
        assert!(!sandbox.path("out.json.partial").exists());
    }
}

#[test]
fn a_line_that_was_cut_off_is_done_again() {
    let sandbox = Sandbox::new();
    sandbox.expect(0, "synth 0xe8 0xd8 0x80 -o out.json");
    let whole = sandbox.read("out.json");
    // A machine that crashes may leave NUL bytes.
    for (cut, nuls) in [(1, 0), (2, 0), (30, 0), (0, 500), (1, 500), (30, 30)] {
        sandbox.write(
            "out.json",
            whole[..whole.len() - cut].to_owned() + &"\0".repeat(nuls),
        );
        sandbox.expect(0, "synth 0xe8 0xd8 0x80 0x17 -o out.json --resume");
        let records = json_lines(&sandbox.read("out.json"));
        assert_eq!(
            records.iter().map(table).collect::<Vec<_>>(),
            [0xe8, 0xd8, 0x80, 0x17]
        );
        assert_eq!(records[..2], json_lines(&whole)[..2]);
    }
}

#[test]
fn a_result_counts_only_for_its_own_problem_and_is_never_dropped() {
    let sandbox = Sandbox::new();
    sandbox.write("in.txt", "f 0x80\n");
    sandbox.expect(0, "synth --file in.txt -o out.json");
    sandbox.write("in.txt", "f 0xe8\n");
    sandbox.expect(0, "synth --file in.txt -o out.json --resume");
    assert_eq!(
        json_lines(&sandbox.read("out.json"))
            .iter()
            .map(table)
            .collect::<Vec<_>>(),
        [0xe8, 0x80]
    );
}

#[test]
fn a_file_that_holds_no_results_is_left_alone() {
    let sandbox = Sandbox::new();
    for content in ["my notes\n", "{\n  \"pretty\": true\n}\n", "[1, 2"] {
        sandbox.write("out.json", content);
        sandbox.expect(2, "synth 0xe8 -o out.json --resume");
        assert_eq!(sandbox.read("out.json"), content);
    }
}

#[test]
fn a_journal_that_ends_in_nul_bytes_is_whole_after_the_next_result() {
    let sandbox = Sandbox::new();
    let first = sandbox.expect(0, "synth 0xe8 --format json").out;
    for (kept, lines) in [(first.len(), 2), (first.len() - 1, 2), (40, 1)] {
        sandbox.write("out.c.partial", first[..kept].to_owned() + "\0\0\0");
        sandbox.expect(3, &format!("synth {HARD} --timeout 0 -o out.c --resume"));
        assert_eq!(json_lines(&sandbox.read("out.c.partial")).len(), lines);
    }
}

#[cfg(unix)]
#[test]
fn a_journal_that_cannot_be_written_stops_the_batch_with_one_error() {
    let sandbox = Sandbox::new();
    sandbox.write("in.txt", "0xe8\n".repeat(200) + HARD);
    sandbox.write("out.json", "whole");
    std::os::unix::fs::symlink("missing/file", sandbox.path("out.json.partial")).unwrap();
    let run = sandbox.expect(1, "synth --file in.txt -o out.json --timeout none");
    assert_eq!(run.err.lines().count(), 1, "{run:?}");
    assert!(run.err.contains("out.json.partial"), "{run:?}");
    assert_eq!(sandbox.read("out.json"), "whole");
}
