//! Any SAT solver program that speaks the competition's DIMACS conventions, or MiniSat's.

mod report;

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::Path;
use std::process::{Child, Command, ExitStatus, Stdio};
use std::thread;
use std::time::{Duration, Instant};

use xag_core::Stop;
use xag_encode::{ClauseSink, Cnf, Lit};

use self::report::read_answer;
use crate::solver::{Answer, Error, Limits, Solver};

const START_UP_TIME: Duration = Duration::from_millis(100);
const TIME_PER_CONFLICT: Duration = Duration::from_micros(50);
const LONGEST_PAUSE: Duration = Duration::from_millis(10);

/// A solver that runs an outside program once for each call.
///
/// The program gets the path of a DIMACS file in place of `{}`, or else as its last argument. It
/// prints `s SATISFIABLE` and `v` lines, `s UNSATISFIABLE`, or `s UNKNOWN`. One that writes a
/// result file, as MiniSat does, gets that file's path in place of `{out}`; `minisat` gets it
/// unasked. Models are checked; refutations are taken on trust. A conflict limit becomes a time
/// limit of 50 µs a conflict.
#[derive(Clone, Debug)]
pub struct DimacsProgram {
    words: Vec<String>,
    cnf: Cnf,
    has_given_up: bool,
}

impl DimacsProgram {
    /// A solver with no clauses. `command` is split into words as a shell would, and not expanded.
    pub fn new(command: &str) -> Result<Self, Error> {
        let error = |cause| Error::new(format!("`{command}`"), cause);
        let mut words = shlex::split(command).ok_or_else(|| error("a quote is not closed"))?;
        if words.is_empty() {
            return Err(error("the command is empty"));
        }
        if !is_program(&words[0]) {
            return Err(error("no such program; check its name and the PATH"));
        }
        if !words.iter().any(|word| word.contains("{}")) {
            let result = words.iter().position(|word| word == "{out}");
            words.insert(result.unwrap_or(words.len()).max(1), "{}".into());
        }
        let name = Path::new(&words[0]).file_name().unwrap_or_default();
        if name.to_string_lossy().starts_with("minisat") && words[words.len() - 1] == "{}" {
            words.push("{out}".into());
        }
        Ok(Self {
            words,
            cnf: Cnf::new(),
            has_given_up: false,
        })
    }

    /// `None` if `stop` came first.
    fn run(&self, cnf: &Cnf, stop: &Stop) -> io::Result<Option<Answer>> {
        let folder = tempfile::Builder::new().prefix("xag-").tempdir()?;
        let [question, result, answer, log] =
            ["question.cnf", "result", "answer", "log"].map(|name| folder.path().join(name));
        let mut file = BufWriter::new(Interruptible(File::create(&question)?, stop));
        let written = cnf.write_dimacs(&mut file).and_then(|()| file.flush());
        if stop.is_due() {
            return Ok(None);
        }
        written?;
        let mut command = self.command(&question, &result);
        // Appending keeps a result file that is named `/dev/stdout` from being overwritten.
        let stdout = File::options().create(true).append(true).open(&answer)?;
        command
            .stdin(Stdio::null())
            .stdout(stdout)
            .stderr(File::create(&log)?);
        let child = command
            .spawn()
            .map_err(|error| io::Error::other(format!("cannot start it: {error}")))?;
        let Some(status) = Running(child).wait(stop)? else {
            return Ok(None);
        };
        let text = [fs::read(result).unwrap_or_default(), fs::read(answer)?].join(&b'\n');
        let answer = read_answer(&String::from_utf8_lossy(&text), status.code(), cnf);
        answer.map(Some).map_err(|cause| {
            let log = fs::read_to_string(log).unwrap_or_default();
            let last_words = log.lines().last().map(|line| format!("; it said: {line}"));
            io::Error::other(format!(
                "{cause} ({status}){}",
                last_words.unwrap_or_default()
            ))
        })
    }

    fn command(&self, question: &Path, result: &Path) -> Command {
        let mut command = Command::new(&self.words[0]);
        command.args(self.words[1..].iter().map(|word| {
            word.replace("{out}", &result.to_string_lossy())
                .replace("{}", &question.to_string_lossy())
        }));
        #[cfg(unix)]
        std::os::unix::process::CommandExt::process_group(&mut command, 0);
        command
    }
}

impl ClauseSink for DimacsProgram {
    fn new_variable(&mut self) -> Lit {
        self.cnf.new_variable()
    }

    fn add_clause(&mut self, clause: &[Lit]) {
        self.cnf.add_clause(clause);
    }
}

impl Solver for DimacsProgram {
    fn solve(&mut self, assumptions: &[Lit], limits: &Limits) -> Result<Answer, Error> {
        let mut stop = limits.stop().clone();
        if let Some(conflicts) = limits
            .conflicts()
            .and_then(|limit| u32::try_from(limit).ok())
        {
            stop = stop.or_after(START_UP_TIME + TIME_PER_CONFLICT * conflicts);
        }
        let mut cnf = self.cnf.clone();
        assumptions.chunks(1).for_each(|unit| cnf.add_clause(unit));
        let answer = self
            .run(&cnf, &stop)
            .map_err(|cause| Error::new(format!("`{}`", self.words[0]), cause.to_string()))?;
        self.has_given_up = answer == Some(Answer::Unknown);
        Ok(answer.unwrap_or(Answer::Unknown))
    }

    fn has_given_up(&self) -> bool {
        self.has_given_up
    }
}

/// Other systems have their own rules for finding programs, so there only starting it tells.
fn is_program(name: &str) -> bool {
    let folders = std::env::var_os("PATH").filter(|_| cfg!(unix));
    folders.is_none_or(|folders| {
        Path::new(name).is_file()
            || std::env::split_paths(&folders).any(|folder| folder.join(name).is_file())
    })
}

/// A file that refuses to grow once the stop is due, since a formula can take seconds to write.
struct Interruptible<'a>(File, &'a Stop);

impl Write for Interruptible<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if self.1.is_due() {
            Err(io::ErrorKind::TimedOut.into())
        } else {
            self.0.write(bytes)
        }
    }

    fn flush(&mut self) -> io::Result<()> {
        self.0.flush()
    }
}

/// A child that does not outlive this value, nor do the processes that a wrapper script started.
struct Running(Child);

impl Running {
    fn wait(mut self, stop: &Stop) -> io::Result<Option<ExitStatus>> {
        let start = Instant::now();
        while !stop.is_due() {
            if let Some(status) = self.0.try_wait()? {
                return Ok(Some(status));
            }
            thread::sleep((start.elapsed() / 8).clamp(LONGEST_PAUSE / 50, LONGEST_PAUSE));
        }
        Ok(None)
    }
}

impl Drop for Running {
    fn drop(&mut self) {
        // Once the child is reaped, its number may belong to a stranger.
        if matches!(self.0.try_wait(), Ok(Some(_))) {
            return;
        }
        #[cfg(unix)]
        {
            use rustix::process::{Pid, Signal, kill_process_group};
            let _ = kill_process_group(Pid::from_child(&self.0), Signal::KILL);
        }
        let _ = self.0.kill();
        let _ = self.0.wait();
    }
}
