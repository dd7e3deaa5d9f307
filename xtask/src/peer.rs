//! Times an outside program on a set of functions.

use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use anyhow::{Context, Result, ensure};
use xag_core::Function;

use crate::repository;

/// The seconds in all, and how often the limit came first.
pub(crate) fn time(command: &str, functions: &[Function], limit: Duration) -> Result<(f64, usize)> {
    let mut words = shlex::split(command)
        .filter(|words| !words.is_empty())
        .context("--peer needs a command with closed quotes")?;
    if !command.contains("{}") {
        words.push("{}".into());
    }
    let (start, bar, mut cut_short) = (
        Instant::now(),
        repository::quiet_progress_bar(functions.len()),
        0,
    );
    for function in bar.wrap_iter(functions.iter()) {
        let (table, inputs) = (
            function.outputs()[0].to_string(),
            function.inputs().to_string(),
        );
        let arguments = words[1..]
            .iter()
            .map(|word| word.replace("{}", &table).replace("{n}", &inputs));
        let spawned = Command::new(&words[0])
            .args(arguments)
            .stdin(Stdio::null())
            .stdout(Stdio::null())
            .spawn();
        let (mut child, start) = (
            spawned.with_context(|| format!("cannot start {}", words[0]))?,
            Instant::now(),
        );
        while child.try_wait()?.is_none() && start.elapsed() < limit {
            std::thread::sleep((start.elapsed() / 100).min(Duration::from_millis(5)));
        }
        if let Some(status) = child.try_wait()? {
            ensure!(status.success(), "the peer failed on {table}: {status}");
        } else {
            child.kill()?;
            child.wait()?;
            cut_short += 1;
        }
    }
    Ok((start.elapsed().as_secs_f64(), cut_short))
}
