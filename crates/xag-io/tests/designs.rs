//! The designs of `docs/designs` have one function in both wordings, and the counts that their page gives.

mod scratch;

use std::fs;
use std::path::Path;

use fastrand::Rng;
use scratch::Scratch;

#[test]
#[ignore = "needs yosys"]
fn both_wordings_agree_and_cost_what_the_page_says() {
    let docs = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../docs");
    let (scratch, page) = (
        Scratch::new(),
        fs::read_to_string(docs.join("designs.md")).unwrap(),
    );
    let (mut rng, mut wrong_rows, mut designs) = (Rng::with_seed(1), Vec::new(), 0);
    for path in docs
        .join("designs")
        .read_dir()
        .unwrap()
        .map(|entry| entry.unwrap().path())
    {
        let name = path.file_stem().unwrap().to_str().unwrap();
        scratch.put("in.v", fs::read(&path).unwrap());
        let [plain, expert] = ["plain", "expert"].map(|top| {
            let script = format!(
                "read_verilog in.v; prep -flatten -top {top}; memory; opt -undriven; write_json out.json"
            );
            scratch.run("yosys", &["-q", "-p", &script]);
            scratch.take("out.json").xag().clone()
        });
        for _ in 0..200 {
            // The rows go from all zeros to all ones.
            let mut word = |_| {
                (0..64)
                    .map(|row| u64::from(rng.u32(..63) < row) << row)
                    .sum()
            };
            let words: Vec<u64> = (0..plain.inputs()).map(&mut word).collect();
            assert_eq!(plain.simulate(&words), expert.simulate(&words), "{name}");
        }
        let row = format!(
            "| [{name}](designs/{name}.v) | {} | {} | {} | {} |",
            plain.ands(),
            expert.ands(),
            plain.and_depth(),
            expert.and_depth()
        );
        wrong_rows.extend((!page.contains(&row)).then_some(row));
        let is_close = 10 * plain.ands() < 11 * expert.ands();
        assert!(is_close || page.contains(&format!("`{name}`")), "{name}");
        designs += 1;
    }
    assert!(
        designs >= 10 && wrong_rows.is_empty(),
        "{}",
        wrong_rows.join("\n")
    );
}
