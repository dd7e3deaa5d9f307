//! Reads ABC's equations, in which `*` is AND, `+` is OR and `!` is NOT.

use rustc_hash::FxHashMap;
use xag_core::{Gate, Signal, Xag};

use super::lines::{content_lines, lines_without};
use super::named::NamedWiring;
use super::parity::with_parities_as_xors;
use crate::error::{Error, Result, quoted};
use crate::format::Format;
use crate::limits::MAX_NESTING;
use crate::netlist::Netlist;

const SYMBOLS: [char; 8] = ['=', ';', '!', '*', '+', '^', '(', ')'];
/// The binary operators, loosest first.
const OPERATORS: [&str; 3] = ["+", "^", "*"];

pub(super) fn starts_equations(text: &str) -> bool {
    content_lines(text).next().is_some_and(|(_, line)| {
        let mut words = tokens(line);
        matches!(words.next(), Some("INORDER" | "OUTORDER")) && words.next() == Some("=")
    })
}

fn tokens(mut line: &str) -> impl Iterator<Item = &str> {
    std::iter::from_fn(move || {
        line = line.trim_start();
        let end = line.find(|next: char| next.is_whitespace() || SYMBOLS.contains(&next));
        line.get(..end.unwrap_or(line.len()).max(1))
            .inspect(|token| line = &line[token.len()..])
    })
}

fn is_name(token: &str) -> bool {
    !token.starts_with(SYMBOLS) && !matches!(token, "0" | "1")
}

pub(super) fn read(text: &str) -> Result<Netlist> {
    let (mut wires, mut statement, mut has_outputs) = (NamedWiring::new(), Vec::new(), false);
    for (number, line) in lines_without(text, 1, &["#"]) {
        for token in tokens(line) {
            if statement.is_empty() {
                wires.wiring.line = number;
            }
            if token == ";" {
                has_outputs |= statement.first() == Some(&"OUTORDER");
                add(&statement, &mut wires).map_err(|error| error.on_line(wires.wiring.line))?;
                statement.clear();
            } else {
                statement.push(token);
            }
        }
    }
    let error = match (statement.is_empty(), has_outputs) {
        (true, true) => return wires.finish(Format::Eqn),
        (true, false) => Error::new("the file has no `OUTORDER`", "list the outputs"),
        (false, _) => Error::new(
            "the file ends without `;`",
            "add it, unless the file is cut off",
        ),
    };
    Err(error.on_line(wires.wiring.line))
}

fn add<'a>(statement: &[&'a str], wires: &mut NamedWiring<'a>) -> Result<()> {
    match *statement {
        [] => Ok(()),
        [list @ ("INORDER" | "OUTORDER"), "=", ref names @ ..] => {
            names.iter().try_for_each(|&name| match list {
                _ if !is_name(name) => Err(unexpected("a name or `;`", Some(name))),
                "INORDER" => wires.add_input(name),
                _ => wires.add_output(name),
            })
        }
        [target, "=", ref formula @ ..] if is_name(target) => {
            let (circuit, names) = Formula::parse(formula)?;
            let inputs = names.into_iter().map(|name| wires.signal(name));
            let inputs = inputs.collect::<Result<Vec<_>>>()?;
            let circuit = with_parities_as_xors(circuit);
            let value = wires.wiring.append(&circuit, &inputs)?[0];
            wires.define(target, value)
        }
        _ => Err(Error::new(
            format!("{} is no equation", quoted(&statement.join(" "))),
            "write it like `y = a * !b;`",
        )),
    }
}

fn unexpected(wanted: &str, found: Option<&str>) -> Error {
    let cause = format!("expected {wanted}, found {}", quoted(found.unwrap_or(";")));
    Error::new(
        cause,
        "use `! * + ^` and brackets, and end each equation with `;`",
    )
}

/// The right side of an equation, as a circuit of its own.
struct Formula<'a, 't> {
    rest: &'t [&'a str],
    inputs: FxHashMap<&'a str, usize>,
    circuit: Xag,
}

impl<'a, 't> Formula<'a, 't> {
    /// The circuit, and the name of each of its inputs.
    fn parse(tokens: &'t [&'a str]) -> Result<(Xag, Vec<&'a str>)> {
        let (mut inputs, mut names) = (FxHashMap::default(), Vec::new());
        for &name in tokens.iter().filter(|token| is_name(token)) {
            inputs.entry(name).or_insert_with(|| {
                names.push(name);
                names.len() - 1
            });
        }
        let mut formula = Self {
            rest: tokens,
            inputs,
            circuit: Xag::new(names.len()),
        };
        let value = formula.binary(0, 0)?;
        if let Some(extra) = formula.rest.first() {
            return Err(unexpected("an operator or `;`", Some(extra)));
        }
        formula.circuit.add_output(value);
        Ok((formula.circuit, names))
    }

    fn eat(&mut self, token: &str) -> bool {
        self.rest.first() == Some(&token) && self.rest.split_off_first().is_some()
    }

    fn binary(&mut self, level: usize, depth: usize) -> Result<Signal> {
        let Some(&operator) = OPERATORS.get(level) else {
            return self.operand(depth);
        };
        let mut left = self.binary(level + 1, depth)?;
        while self.eat(operator) {
            let right = self.binary(level + 1, depth)?;
            left = match operator {
                "+" => !self.circuit.add_gate(Gate::And(!left, !right)),
                "*" => self.circuit.add_gate(Gate::And(left, right)),
                _ => self.circuit.add_gate(Gate::Xor(left, right)),
            };
        }
        Ok(left)
    }

    fn operand(&mut self, depth: usize) -> Result<Signal> {
        let mut is_inverted = false;
        while self.eat("!") {
            is_inverted = !is_inverted;
        }
        let value = match self.rest.split_off_first().copied() {
            Some("(") if depth == MAX_NESTING => {
                let cause = format!("the brackets are nested more than {MAX_NESTING} deep");
                return Err(Error::new(cause, "give the parts equations of their own"));
            }
            Some("(") => {
                let inner = self.binary(0, depth + 1)?;
                if !self.eat(")") {
                    return Err(unexpected("`)`", self.rest.first().copied()));
                }
                inner
            }
            Some(digit @ ("0" | "1")) => Signal::new(0, digit == "1"),
            Some(name) if is_name(name) => self.circuit.input(self.inputs[name]),
            other => return Err(unexpected("a name or `(`", other)),
        };
        Ok(value.invert_if(is_inverted))
    }
}
