//! Makes names safe and distinct for a format, changing as few as possible.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::Netlist;

/// The name of a function may be a whole truth table.
const MAX_MODULE_NAME: usize = 64;
const DEFAULT_MODULE_NAME: &str = "circuit";

/// A tool takes a comment that starts with one of these for a directive.
const DIRECTIVE_STARTS: &str = "synopsys synthesis synplicity pragma verilator verilint cadence \
    ambit exemplar altera xilinx lattice spyglass surefire coverage rtl_synthesis vcs psl $s";

/// Turns any name into one that a format allows. It leaves an allowed name as it is, and what it
/// returns stays allowed with `_2` at its end.
pub(super) type Rule = fn(&str) -> String;

/// The names of the nodes and outputs in one format.
pub(super) struct Names {
    pub(super) inputs: Vec<String>,
    pub(super) outputs: Vec<String>,
    /// With any number after it, this is not the name of a port.
    gate_prefix: String,
}

impl Names {
    pub(super) fn new(netlist: &Netlist, rule: Rule) -> Self {
        let mut inputs = distinct(
            &[netlist.input_names(), netlist.output_names()].concat(),
            rule,
        );
        let outputs = inputs.split_off(netlist.xag.inputs());
        Self::of_ports(inputs, outputs)
    }

    /// For formats in which an output that is an input may bear that input's name.
    pub(super) fn sharing_inputs(netlist: &Netlist, rule: Rule) -> Self {
        let mut names = Self::new(netlist, rule);
        let mut shared = FxHashSet::default();
        for (index, output) in netlist.xag.outputs().iter().enumerate() {
            let input = output
                .node()
                .checked_sub(1)
                .and_then(|input| names.inputs.get(input));
            if let Some(input) = input.filter(|_| !output.is_inverted())
                && netlist.outputs.given_name(index) == Some(input)
                && shared.insert(output)
            {
                names.outputs[index] = input.clone();
            }
        }
        names
    }

    /// Takes port names that are already safe.
    pub(super) fn of_ports(inputs: Vec<String>, outputs: Vec<String>) -> Self {
        let stems: FxHashSet<&str> = (inputs.iter().chain(&outputs))
            .map(|name| {
                name.split('[')
                    .next()
                    .unwrap_or_default()
                    .trim_start_matches('\\')
            })
            .filter(|name| name.trim_end().ends_with(|c: char| c.is_ascii_digit()))
            .map(|name| {
                name.trim_end()
                    .trim_end_matches(|c: char| c.is_ascii_digit())
            })
            .collect();
        let short = ["t", "g", "w"].map(str::to_owned).into_iter();
        let mut prefixes = short.chain((1..).map(|count| format!("t{count}_")));
        let gate_prefix = prefixes.find(|prefix| !stems.contains(prefix.as_str()));
        Self {
            gate_prefix: gate_prefix.unwrap_or_default(),
            inputs,
            outputs,
        }
    }

    /// The name of an input or a gate. The constant goes by the name of a gate number 0.
    pub(super) fn node(&self, node: usize) -> String {
        match node.checked_sub(1).and_then(|input| self.inputs.get(input)) {
            Some(input) => input.clone(),
            None => format!(
                "{}{}",
                self.gate_prefix,
                node.saturating_sub(self.inputs.len())
            ),
        }
    }
}

/// Names that need no change have the first claim; the others get `_2`, `_3`, ... if they clash.
pub(super) fn distinct(names: &[String], rule: Rule) -> Vec<String> {
    let mut safe: Vec<String> = names.iter().map(|name| rule(name)).collect();
    let mut taken = FxHashSet::default();
    let unsettled: Vec<usize> = (0..names.len())
        .filter(|&index| safe[index] != names[index] || !taken.insert(names[index].clone()))
        .collect();
    let mut copies = FxHashMap::default();
    for index in unsettled {
        let base = safe[index].clone();
        let count = copies.entry(base.clone()).or_insert(1);
        while !taken.insert(safe[index].clone()) {
            *count += 1;
            safe[index] = format!("{}_{count}", base.trim_end_matches('_'));
        }
    }
    safe
}

pub(super) fn module_name(netlist: &Netlist) -> String {
    let name = netlist.name().unwrap_or(DEFAULT_MODULE_NAME);
    name.chars().take(MAX_MODULE_NAME).collect()
}

/// The name with `_` for each run of characters that are not allowed, and none of them at its
/// ends: `a[3]` becomes `a_3`.
pub(super) fn restricted(name: &str, allowed: impl Fn(char) -> bool) -> String {
    let parts = name.split(|character| !allowed(character));
    let parts: Vec<&str> = parts.filter(|part| !part.is_empty()).collect();
    if parts.is_empty() {
        "v".to_owned()
    } else {
        parts.join("_")
    }
}

pub(super) fn is_word_character(character: char) -> bool {
    character.is_ascii_alphanumeric() || character == '_'
}

/// A letter, then letters, digits and `_`.
pub(super) fn identifier(name: &str) -> String {
    let name = restricted(name, is_word_character);
    match name.starts_with(|first: char| first.is_ascii_alphabetic()) {
        true => name,
        false => format!("v{name}"),
    }
}

/// Whether `name` is one of the `reserved` words, which have blanks between them.
pub(super) fn is_among(reserved: &str, name: &str) -> bool {
    reserved.contains(name) && reserved.split(' ').any(|word| word == name)
}

/// The name with `_` after it, if it is among the `reserved` words.
pub(super) fn avoiding(reserved: &str, name: String) -> String {
    match is_among(reserved, &name) {
        true => name + "_",
        false => name,
    }
}

/// Whether a character shows as itself, and does not break or reorder the line.
pub(super) fn is_visible(character: char) -> bool {
    !character.is_control()
        && !matches!(character, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}' | '\u{200e}' | '\u{200f}' | '\u{61c}')
}

/// Text that ends no comment, joins no lines and instructs no tool, in any of the formats.
pub(super) fn comment(text: &str) -> String {
    let visible = text.chars().map(|character| match character {
        '\\' => '/',
        _ if is_visible(character) => character,
        _ => ' ',
    });
    let mut text: String = visible.collect();
    let start = text.trim_start().to_ascii_lowercase();
    if (DIRECTIVE_STARTS.split(' ')).any(|directive| start.starts_with(directive)) {
        text.insert_str(0, "- ");
    }
    text.replace("*/", "* /")
        .replace("/*", "/ *")
        .replace("translate_o", "translate o")
}
