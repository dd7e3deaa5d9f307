//! Results in words.

use std::path::Path;

use xag_core::Xag;

const LONGEST_NAME: usize = 70;

/// Said of a result that does not fit its digest.
pub const ALTERED: &str =
    "was made for another question than it states (has it lost `max_and_depth` or `care`?)";

/// A name that fits a line and cannot steer the terminal.
pub fn short(name: &str) -> String {
    let characters: Vec<char> = name
        .chars()
        .map(|letter| if letter.is_control() { ' ' } else { letter })
        .collect();
    if characters.len() <= LONGEST_NAME {
        return characters.into_iter().collect();
    }
    let (head, tail) = (
        &characters[..LONGEST_NAME / 2],
        &characters[characters.len() - LONGEST_NAME / 2..],
    );
    format!("{}...{}", String::from_iter(head), String::from_iter(tail))
}

/// What a message calls a file.
pub fn place(path: &Path) -> String {
    if path == "-" {
        "standard input".into()
    } else {
        path.display().to_string()
    }
}

pub fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

pub fn counts(circuit: &Xag) -> String {
    format!(
        "{}, {}, AND depth {}",
        counted(circuit.ands(), "AND"),
        counted(circuit.xors(), "XOR"),
        circuit.and_depth()
    )
}

/// What a misread function shows first.
pub fn ports(inputs: usize, outputs: usize) -> String {
    format!(
        "{}, {}",
        counted(inputs, "input"),
        counted(outputs, "output")
    )
}

/// Why `bound` gates are needed, for a value of `lower_bound_by`.
pub fn reason(proof: &str, bound: usize) -> String {
    let fewer = bound.saturating_sub(1);
    match proof {
        "trivial" if bound == 0 => "none are needed".into(),
        "degree" => format!(
            "degree {} needs at least {}",
            bound + 1,
            counted(bound, "AND")
        ),
        "dimension" => format!(
            "it depends on more than {} linear forms, and an AND takes two",
            2 * fewer
        ),
        "rank" => {
            "each independent output needs an AND of its own, after those of the simplest".into()
        }
        "first-gate" => format!("with {fewer}, no first gate leaves enough for the rest"),
        "sat" => format!("a SAT solver refuted {fewer}"),
        "span" => format!("exhaustive span search refuted {fewer}"),
        "table" => {
            format!("{fewer} were refuted for its affine class when the class table was made")
        }
        "published-counts" => {
            "by the class table and the class counts of Calik, Turan and Peralta (ePrint 2018/002)"
                .into()
        }
        other => format!("bound by {other}"),
    }
}

/// Rising numbers as `1,4-6`, which schedulers take as a list of jobs.
pub fn ranges(numbers: &[usize]) -> String {
    let runs = numbers.chunk_by(|a, b| a + 1 == *b).map(|run| match run {
        [first, .., last] => format!("{first}-{last}"),
        _ => run[0].to_string(),
    });
    runs.collect::<Vec<_>>().join(",")
}

/// What to say of a circuit that is deeper than its `limit`. `least` is a bound from the degree, or 0.
pub fn missed_depth(depth: usize, least: usize, limit: Option<usize>) -> Option<String> {
    let limit = limit.filter(|&limit| depth > limit)?;
    let verdict = if least > limit {
        "is impossible"
    } else {
        "was not reached"
    };
    Some(format!(
        "AND depth {limit} {verdict}; the shallowest circuit found has {depth}"
    ))
}
