//! Gathers the lines of a listing, which can only be read once all are known.

use super::equation::Equation;
use super::notation::settle_hash;
use super::ports::{Declarations, Declared};
use super::tokens::{has_operator, is_binary_operator, is_product};
use crate::error::{Error, Result, quoted};
use crate::note::Note;

/// Lines of prose with `=` that are kept, to see later whether they were equations after all.
const MAX_KEPT_PROSE: usize = 1024;

pub(crate) struct Listing {
    equations: Vec<Equation>,
    ports: Declarations,
    prose: Vec<(usize, String)>,
    bytes: usize,
    max_bytes: usize,
    /// The first bad line. Without that line the listing would be another function.
    fault: Option<Error>,
}

/// A whole listing, in which `#` has been settled.
pub(crate) struct Gathered {
    pub(crate) equations: Vec<Equation>,
    pub(super) inputs: Option<Declared>,
    pub(super) outputs: Option<Declared>,
    pub(super) prose: Vec<(usize, String)>,
    /// The equation that shows `#` to be XNOR.
    pub(super) xnor_evidence: Option<String>,
    pub(super) notes: Vec<Note>,
}

impl Gathered {
    pub(crate) fn declares_ports(&self) -> bool {
        self.inputs.is_some() || self.outputs.is_some()
    }
}

impl Listing {
    pub(crate) fn new(max_bytes: usize) -> Self {
        Self {
            equations: Vec::new(),
            ports: Declarations::default(),
            prose: Vec::new(),
            bytes: 0,
            max_bytes,
            fault: None,
        }
    }

    pub(crate) fn is_open(&self) -> bool {
        self.has_equations() || self.declares_ports() || self.fault.is_some()
    }

    pub(crate) fn has_equations(&self) -> bool {
        !self.equations.is_empty()
    }

    pub(crate) fn declares_ports(&self) -> bool {
        !self.ports.is_empty()
    }

    pub(crate) fn equations(&self) -> &[Equation] {
        &self.equations
    }

    /// The line that stands for a fault of the whole.
    pub(crate) fn first_line(&self) -> usize {
        self.equations
            .first()
            .and_then(|first| first.line)
            .unwrap_or(1)
    }

    /// Takes a line if it is about the ports. `remark` is its `#` comment.
    pub(crate) fn take_ports(&mut self, number: usize, code: &str, remark: &str) -> bool {
        match self.ports.take(number, code, remark) {
            Ok(false) => return false,
            Ok(true) if self.has_room(code.len()) => {}
            Ok(true) => self.ports = Declarations::default(),
            Err(error) => self.spoil(error),
        }
        true
    }

    pub(crate) fn extend(&mut self, equations: Vec<Equation>) {
        for equation in equations {
            if self.has_room(equation.name.len() + equation.formula.len() + equation.remark.len()) {
                self.equations.push(equation);
            }
        }
    }

    /// Joins `code` to the last equation, if an operator stands where they meet.
    pub(crate) fn continue_with(&mut self, code: &str, remark: &str) -> bool {
        let is_open = |last: &Equation| {
            last.formula.ends_with(is_binary_operator) || code.starts_with(is_binary_operator)
        };
        let continues = self.equations.last().is_some_and(is_open)
            && !code.contains('=')
            && code.contains(char::is_alphanumeric)
            && looks_like_formula(code);
        if continues
            && self.has_room(code.len() + remark.len())
            && let Some(last) = self.equations.last_mut()
        {
            last.formula
                .extend([" ", code.trim_end_matches([';', ','])]);
            remark.clone_into(&mut last.remark);
        }
        continues
    }

    pub(crate) fn pass_over(&mut self, number: usize, code: &str) {
        let is_kept = code.contains('=') && self.prose.len() < MAX_KEPT_PROSE;
        if is_kept && code.len() < self.max_bytes / MAX_KEPT_PROSE {
            self.prose.push((number, code.to_owned()));
        }
    }

    pub(crate) fn spoil(&mut self, error: Error) {
        self.fault.get_or_insert(error);
    }

    fn has_room(&mut self, bytes: usize) -> bool {
        self.bytes += bytes;
        if self.bytes > self.max_bytes && self.fault.is_none() {
            let cause = format!("the equations take more than {} MiB", self.max_bytes >> 20);
            self.spoil(Error::new(cause, "write them more briefly"));
        }
        self.bytes <= self.max_bytes
    }

    pub(crate) fn finish(self) -> Result<Gathered> {
        self.fault.map_or(Ok(()), Err)?;
        let [inputs, outputs] = self.ports.finish()?;
        let mut gathered = Gathered {
            equations: self.equations,
            inputs,
            outputs,
            prose: self.prose,
            xnor_evidence: None,
            notes: Vec::new(),
        };
        let declared = gathered.inputs.iter().flat_map(|inputs| &inputs.names);
        gathered.xnor_evidence =
            settle_hash(&mut gathered.equations, declared, &mut gathered.notes)?;
        Ok(gathered)
    }
}

/// Whether a line is mostly operands, and so is no prose.
pub(crate) fn looks_like_formula(line: &str) -> bool {
    let terms = line.split(|c: char| !c.is_alphanumeric());
    let terms = terms.filter(|term| !term.is_empty());
    let count = terms.clone().count();
    let operands = terms
        .filter(|term| is_product(term) || matches!(*term, "0" | "1"))
        .count();
    // `The order of the variables: a b c d` only lists them.
    let is_explained = line
        .split_once(':')
        .is_some_and(|(label, _)| label.split_whitespace().count() > 2);
    match has_operator(line) {
        true => 2 * operands >= count,
        false => 3 * operands >= 2 * count && !is_explained,
    }
}

pub(crate) fn no_equation(number: usize, line: &str) -> Error {
    let cause = format!(
        "{} is not an equation, as the lines around it are",
        quoted(line.trim())
    );
    let mend = "write `name = expression`, or put // before a comment";
    Error::new(cause, mend).on_line(number)
}
