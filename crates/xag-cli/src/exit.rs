//! How a command ends.

use std::fmt::Display;
use std::io;
use std::process::ExitCode;

use crate::terminal;

/// A batch ends with the greatest of its members' outcomes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Exit {
    Done,
    No,
    Undecided,
    Failed,
    BadInput,
}

impl From<Exit> for ExitCode {
    fn from(exit: Exit) -> Self {
        Self::from(match exit {
            Exit::Done => 0,
            Exit::No | Exit::Failed => 1,
            Exit::BadInput => 2,
            Exit::Undecided => 3,
        })
    }
}

/// An end without a result, or a remark that bears on the exit status.
#[derive(Debug)]
pub(crate) struct Failure {
    exit: Exit,
    message: Option<String>,
}

pub(crate) type Result<T> = std::result::Result<T, Failure>;

impl Failure {
    pub(crate) fn new(exit: Exit, message: impl Display) -> Self {
        Self {
            exit,
            message: Some(message.to_string()),
        }
    }

    pub(crate) fn bad_input(place: impl Display, cause: impl Display) -> Self {
        Self::new(
            Exit::BadInput,
            format!("{}: {cause}", crate::wording::short(&place.to_string())),
        )
    }

    /// A reader that has closed its pipe has all that it wanted, so that is no fault.
    pub(crate) fn writing(target: impl Display, error: &io::Error) -> Self {
        match error.kind() {
            io::ErrorKind::BrokenPipe => Self {
                exit: Exit::Done,
                message: None,
            },
            _ => Self::new(Exit::Failed, format!("cannot write {target}: {error}")),
        }
    }

    pub(crate) fn of_synthesis(name: &str, error: &xag_synth::Error) -> Self {
        let exit = match error {
            xag_synth::Error::DepthImpossible(_) => Exit::No,
            xag_synth::Error::DepthUndecided => Exit::Undecided,
            xag_synth::Error::TooWideForSpan(_) => Exit::BadInput,
            _ => Exit::Failed,
        };
        Self::new(exit, format!("{}: {error}", crate::wording::short(name)))
    }

    pub(crate) fn is_bad_input(&self) -> bool {
        self.exit == Exit::BadInput
    }

    pub(crate) fn report(self) -> Exit {
        let label = if self.exit < Exit::Failed {
            "note"
        } else {
            "error"
        };
        self.message
            .iter()
            .for_each(|message| terminal::say(format_args!("{label}: {message}")));
        self.exit
    }
}
