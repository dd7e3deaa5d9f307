//! The names of the functions and modules in a file that may hold several.

use std::collections::HashSet;
use std::path::Path;

use xag_io::{Format, Netlist};

use crate::destination::OutputOptions;
use crate::front::exit::{Failure, Result};
use crate::front::writing::is_code;
use crate::functions::Job;

/// What the readers call a lookup table that has no name.
const UNNAMED_SBOX: &str = "sbox";

pub(crate) fn require_room_for_several(format: Format) -> Result<()> {
    match format {
        Format::Aiger
        | Format::AigerBinary
        | Format::Bristol
        | Format::BristolOld
        | Format::Eqn
        | Format::Bench
        | Format::Qasm3
        | Format::Aby => Err(Failure::bad_input(
            format,
            "a file of this format holds one circuit; give one function, or use json, c, rust, verilog or blif",
        )),
        _ => Ok(()),
    }
}

pub(crate) struct Naming<'a> {
    options: &'a OutputOptions,
    format: Format,
    /// What to call a function that has no name.
    file_stem: Option<String>,
    count: usize,
    /// The names so far, without what a language might drop from them.
    names: HashSet<String>,
}

impl<'a> Naming<'a> {
    pub(crate) fn new(options: &'a OutputOptions, format: Format) -> Self {
        Self {
            options,
            format,
            file_stem: (options.path())
                .and_then(Path::file_stem)
                .map(|stem| stem.to_string_lossy().into()),
            count: 0,
            names: HashSet::new(),
        }
    }

    /// The next circuit of the file, in the style that was asked for.
    pub(crate) fn named(&mut self, job: &Job, netlist: Netlist) -> Netlist {
        self.count += 1;
        let name = (self.options.name.clone())
            .or(self.file_stem.clone().filter(|_| job.is_unnamed))
            .unwrap_or_else(|| job.name.clone());
        let mut name = self.unique(&name);
        // Programs call a file's unnamed table by the default name, so that stays as an alias.
        let has_alias = is_code(self.format) && self.options.name.is_none();
        let alias = match self.file_stem.clone() {
            Some(stem)
                if has_alias && name == UNNAMED_SBOX && !stem.eq_ignore_ascii_case(&name) =>
            {
                Some(std::mem::replace(&mut name, self.unique(&stem)))
            }
            _ => None,
        };
        let netlist = self
            .options
            .styled(alias.into_iter().fold(netlist, Netlist::with_alias));
        match name == job.name && self.options.name.is_none() {
            true => netlist,
            false => netlist.with_name(name),
        }
    }

    /// `name`, with a number if a source file would otherwise define it twice.
    fn unique(&mut self, name: &str) -> String {
        if matches!(self.format, Format::Text | Format::Json) {
            return name.into();
        }
        let key: String = name
            .chars()
            .filter(char::is_ascii_alphanumeric)
            .take(24)
            .collect();
        if self.names.insert(key.to_lowercase()) {
            name.into()
        } else {
            format!("n{}_{name}", self.count)
        }
    }
}
