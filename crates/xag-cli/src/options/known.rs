//! `--known`.

use std::path::{Path, PathBuf};

use clap::Args;

use crate::front::exit::Result;
use crate::front::known::Known;
use crate::terminal::note;

#[derive(Args)]
pub(crate) struct KnownOptions {
    /// A circuit, or a folder of them, to start from wherever one fits up to affine maps. It may be
    /// repeated
    #[arg(long, value_name = "PATH")]
    known: Vec<PathBuf>,
}

impl KnownOptions {
    /// `targets` are the files and folders that the command writes to.
    pub(crate) fn read(&self, targets: &[Option<&Path>]) -> Result<Known> {
        let known = Known::read(&self.known, targets.iter().copied().flatten())?;
        known.notes.iter().for_each(note);
        Ok(known)
    }
}
