//! The circuit formats, with their names and file endings.

use std::fmt;
use std::path::Path;
use std::str::FromStr;

use crate::error::{Error, quoted};

/// A way to write a circuit down. It parses from its name and prints as it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Format {
    /// `text`: equations for people to read.
    Text,
    /// `json`: one line with the gates and outputs.
    Json,
    /// `c`: a bitsliced C function.
    C,
    /// `rust`: a bitsliced Rust function.
    Rust,
    /// `verilog`: a structural module.
    Verilog,
    /// `blif`: the Berkeley Logic Interchange Format.
    Blif,
    /// `aiger`: ASCII AIGER, in which an XOR takes three ANDs.
    Aiger,
    /// `aiger-binary`: binary AIGER.
    AigerBinary,
    /// `bristol`: Bristol Fashion.
    Bristol,
    /// `bristol-old`: the Bristol format for two parties that came before.
    BristolOld,
    /// `dot`: a picture for Graphviz.
    Dot,
    /// `slp`: NIST's straight-line programs.
    Slp,
    /// `eqn`: ABC's equations.
    Eqn,
    /// `bench`: the netlists of the ISCAS benchmarks.
    Bench,
    /// `aby`: the circuit files of the ABY framework.
    Aby,
    /// `qasm`: a unitary quantum oracle in OpenQASM 2.
    Qasm,
    /// `c-header`: the function of `c` as `static inline`, inside an include guard.
    CHeader,
    /// `qasm3`: a quantum oracle in OpenQASM 3, which uncomputes by measurement.
    Qasm3,
}

impl Format {
    /// Every format.
    pub const ALL: &[Format] = &[
        Self::Text,
        Self::Json,
        Self::C,
        Self::Rust,
        Self::Verilog,
        Self::Blif,
        Self::Aiger,
        Self::AigerBinary,
        Self::Bristol,
        Self::BristolOld,
        Self::Dot,
        Self::Slp,
        Self::Eqn,
        Self::Bench,
        Self::Aby,
        Self::Qasm,
        Self::CHeader,
        Self::Qasm3,
    ];

    /// The name, such as `verilog`.
    pub fn name(self) -> &'static str {
        self.name_and_endings().0
    }

    /// The format that the ending of `path` stands for. `.txt` stands for none: both equations and
    /// Bristol circuits go by it.
    pub fn from_path(path: impl AsRef<Path>) -> Option<Self> {
        let name = path
            .as_ref()
            .file_name()?
            .to_string_lossy()
            .to_ascii_lowercase();
        let mut dots = name.match_indices('.').filter(|&(place, _)| place > 0);
        dots.find_map(|(place, _)| Self::from_ending(&name[place + 1..]))
    }

    /// The usual ending of a file in this format, without its dot.
    pub fn ending(self) -> &'static str {
        self.name_and_endings().1.first().unwrap_or(&"txt")
    }

    fn from_ending(ending: &str) -> Option<Self> {
        let mut formats = Self::ALL.iter().copied();
        formats.find(|format| format.name_and_endings().1.contains(&ending))
    }

    fn name_and_endings(self) -> (&'static str, &'static [&'static str]) {
        match self {
            Self::Text => ("text", &[]),
            Self::Json => ("json", &["json", "jsonl"]),
            Self::C => ("c", &["c", "cc", "cpp"]),
            Self::CHeader => ("c-header", &["h", "hpp"]),
            Self::Rust => ("rust", &["rs"]),
            Self::Verilog => ("verilog", &["v", "sv"]),
            Self::Blif => ("blif", &["blif"]),
            Self::Aiger => ("aiger", &["aag"]),
            Self::AigerBinary => ("aiger-binary", &["aig"]),
            Self::Bristol => ("bristol", &["bristol"]),
            Self::BristolOld => ("bristol-old", &[]),
            Self::Dot => ("dot", &["dot", "gv"]),
            Self::Slp => ("slp", &["slp", "circ.txt"]),
            Self::Eqn => ("eqn", &["eqn"]),
            Self::Bench => ("bench", &["bench"]),
            Self::Aby => ("aby", &["aby"]),
            Self::Qasm => ("qasm", &["qasm"]),
            Self::Qasm3 => ("qasm3", &["qasm3"]),
        }
    }
}

/// Takes a name or a file ending without its dot, in any case.
impl FromStr for Format {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let name = text.to_ascii_lowercase();
        let named = Self::ALL
            .iter()
            .copied()
            .find(|format| format.name() == name);
        named.or_else(|| Self::from_ending(&name)).ok_or_else(|| {
            let names: Vec<_> = Self::ALL.iter().map(|format| format.name()).collect();
            let cause = format!("{} is not a format", quoted(text));
            Error::new(cause, format!("choose from {}", names.join(", ")))
        })
    }
}

impl fmt::Display for Format {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.pad(self.name())
    }
}
