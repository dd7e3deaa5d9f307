//! `cargo xtask sboxgates XAG PEER FILE…`: `xag gates` beside Dansarie's sboxgates, in the same time.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use anyhow::{Context, Result, ensure};
use clap::Args;
use xag_core::Function;
use xag_io::{FunctionParser, Netlist};

use crate::repository;

/// Each of our sets, and the options that give the peer the same cells. It always has NOT.
const SETS: [(&str, &[&str]); 3] = [
    ("c", &["--available-gates=194"]),
    ("avx2", &["--available-gates=214"]),
    ("avx512", &["--available-gates=214", "--lut"]),
];

#[derive(Args)]
pub(crate) struct Options {
    /// Our binary
    xag: PathBuf,

    /// The binary of sboxgates
    peer: PathBuf,

    /// Files with one lookup table of up to eight bits each
    #[arg(required = true)]
    boxes: Vec<PathBuf>,

    /// The seconds that each program gets for each box and set, on one thread
    #[arg(long, default_value_t = 60)]
    timeout: u64,

    /// Only these of the sets c, avx2 and avx512
    #[arg(long, value_parser = SETS.map(|set| set.0))]
    set: Vec<String>,
}

pub(crate) fn run(options: &Options) -> Result<()> {
    println!("| box | set | seconds | xag | sboxgates | ratio |\n|---|---|--:|--:|--:|--:|");
    let is_wanted = |name: &str| options.set.is_empty() || options.set.iter().any(|it| it == name);
    for path in &options.boxes {
        let text = fs::read_to_string(path).with_context(|| path.display().to_string())?;
        let function = FunctionParser::new()
            .with_sbox(true)
            .parse(text.trim())?
            .function()
            .clone();
        for (set, flags) in SETS.into_iter().filter(|set| is_wanted(set.0)) {
            let own = own_gates(options, path, set, &function)?;
            let (peer, ratio) = match peer_gates(options, flags, &function)? {
                Some(gates) => (
                    gates.to_string(),
                    format!("{:.2}", own as f64 / gates as f64),
                ),
                None => ("not finished".into(), String::new()),
            };
            let name = path.file_stem().unwrap_or_default().to_string_lossy();
            println!(
                "| {name} | `{set}` | {} | {own} | {peer} | {ratio} |",
                options.timeout
            );
        }
    }
    Ok(())
}

fn own_gates(options: &Options, path: &Path, set: &str, function: &Function) -> Result<usize> {
    let mut command = Command::new(&options.xag);
    command
        .arg("gates")
        .arg(path)
        .args(["--sbox", "--jobs=1", "--format=json", "--set", set]);
    let output = command
        .arg(format!("--timeout={}", options.timeout))
        .output();
    let output = output.with_context(|| format!("cannot start {}", options.xag.display()))?;
    ensure!(
        matches!(output.status.code(), Some(0 | 3)),
        "xag failed: {}",
        String::from_utf8_lossy(&output.stderr)
    );
    let netlist = Netlist::parse(&output.stdout)?;
    ensure!(netlist.xag().computes(function), "xag's circuit is wrong");
    Ok(xag_io::internal::cells_of(&netlist)
        .context("xag wrote no cells")?
        .cells()
        .len())
}

/// Its search is random and has no timeout, so it is started again and again until the time is up.
fn peer_gates(options: &Options, flags: &[&str], function: &Function) -> Result<Option<usize>> {
    let folder = repository::path(&format!("target/sboxgates/{}", std::process::id()));
    fs::create_dir_all(&folder)?;
    let table = String::from_iter(function.entries().iter().map(|entry| format!("{entry:x} ")));
    fs::write(folder.join("table.txt"), table)?;
    let (peer, end) = (
        options.peer.canonicalize()?,
        Instant::now() + Duration::from_secs(options.timeout),
    );
    while Instant::now() < end {
        let mut command = Command::new(&peer);
        command
            .args(flags)
            .arg("table.txt")
            .current_dir(&folder)
            .stdin(Stdio::null())
            .stdout(Stdio::null());
        let mut child = command
            .spawn()
            .with_context(|| format!("cannot start {}", peer.display()))?;
        while child.try_wait()?.is_none() && Instant::now() < end {
            std::thread::sleep(Duration::from_millis(2));
        }
        match child.try_wait()? {
            Some(status) => ensure!(status.success(), "sboxgates failed: {status}"),
            None => child.kill().and_then(|()| child.wait().map(drop))?,
        }
    }
    // The name of each graph starts with the numbers of its outputs and of its gates.
    let gates = |name: String| {
        let mut numbers = name.split('-').map(|it| it.parse::<usize>().ok());
        (numbers.next()?? == function.outputs().len()).then(|| numbers.next()?)?
    };
    let names = fs::read_dir(&folder)?
        .flatten()
        .map(|it| it.file_name().to_string_lossy().into_owned());
    let fewest = names.filter_map(gates).min();
    fs::remove_dir_all(folder)?;
    Ok(fewest)
}
