//! Reads bitsliced C and Rust: straight-line code in which each word is one signal.
//!
//! The code is run once, on signals in the place of words.

mod detection;
mod expression;
mod lexer;
mod machine;
pub(crate) mod marks;
mod memory;
mod outline;
mod ports;

use rustc_hash::{FxHashMap, FxHashSet};
use xag_core::Signal;

pub(super) use self::detection::starts_code;
use self::expression::defined_twice;
use self::lexer::{Lexed, Token, lex};
use self::machine::{Machine, Value};
use self::marks::{NO_INPUTS, word_type_of};
use self::memory::{Memory, Place};
use self::outline::{Function, Outline, outline};
use super::equations::outputs::listed;
use super::wiring::Wiring;
use crate::error::{Error, Result, quoted};
use crate::format::Format;
use crate::limits::Allowance;
use crate::netlist::Netlist;

pub(super) fn read(text: &str) -> Result<Netlist> {
    let source = lex(text);
    if let Some(line) = source.open_comment {
        return Err(Error::new("`/*` is never closed", "add `*/`").on_line(line));
    }
    // In C, these words may be variables.
    let is_rust = source.tokens.windows(2).any(|pair| match pair[0].text {
        "fn" => pair[1].is_word(),
        "let" => pair[1].is_word() || matches!(pair[1].text, "[" | "("),
        _ => false,
    });
    if let Some(line) = source.continued_comment.filter(|_| !is_rust) {
        let cause = "this comment ends in a backslash, so C leaves out the next line too";
        return Err(Error::new(cause, "delete the backslash, or the next line").on_line(line));
    }
    let is_union =
        |pair: &&[Token]| pair[0].text == "union" && (pair[1].is_word() || pair[1].text == "{");
    if let Some(pair) = source.tokens.windows(2).find(is_union) {
        let cause = "the members of a `union` are one word under several names";
        return Err(Error::new(cause, "use plain variables or a struct").on_line(pair[0].line));
    }
    let Outline {
        functions,
        has_definitions,
    } = outline(&source.tokens, is_rust)?;
    let mut by_name = FxHashMap::default();
    for function in &functions {
        let entry = by_name.entry(function.name.text);
        entry
            .and_modify(|twice| *twice = None)
            .or_insert(Some(function));
    }
    let comment_bytes: usize = source.comments.iter().map(|it| it.text.len()).sum();
    let mut machine = Machine {
        source: &source,
        functions: by_name,
        is_rust,
        allowance: Allowance::for_text(
            &text[..text.floor_char_boundary(text.len() - comment_bytes)],
        ),
        wiring: Wiring::new(),
        memory: Memory::default(),
        rest: 0..0,
        scope: FxHashMap::default(),
        depth: 0,
        loans: 0,
        has_logic: false,
        has_full_words: false,
        declared: [None, None],
    };
    let ours = our_functions(&source, &functions);
    let candidates = match ours.is_empty() {
        true => uncalled(&source, &functions),
        false => ours.clone(),
    };
    let top = candidates.first().copied().or(functions.first());
    let netlist = circuit(&mut machine, top, !ours.is_empty());
    let mut netlist = netlist.map_err(|error| error.on_line(machine.wiring.line))?;

    let word_type = source.comments.iter().find_map(|it| word_type_of(it.text));
    netlist.word_type = word_type.unwrap_or_default();
    let start = top.map_or(0, |top| top.body.start);
    let is_header = !ours.is_empty() && source.tokens[..start].iter().any(|it| it.text == "inline");
    netlist.format = Some(match is_rust {
        true => Format::Rust,
        false if is_header => Format::CHeader,
        false => Format::C,
    });
    if let [top, other, more @ ..] = &candidates[..] {
        let more = match more.len() {
            0 => "is".to_owned(),
            count => format!("and {count} more are"),
        };
        let ([top, name], line) = ([top, other].map(|it| quoted(it.name.text)), other.name.line);
        let note = format!(
            "the circuit is {top}; {name} on line {line} {more} not used by it, and left unread"
        );
        netlist.notes.insert(0, note);
    }
    Ok(netlist.leaving_out(match ours[..] {
        [] => Some("the code as it was written"),
        [top] if functions.iter().all(|it| belongs_to(top, it)) => {
            has_definitions.then_some("its other definitions")
        }
        _ => Some("its other functions"),
    }))
}

/// Whether `function` is `top`, or one of the parts that xag cut it into.
fn belongs_to(top: &Function, function: &Function) -> bool {
    let suffix = function.name.text.strip_prefix(top.name.text);
    let is_part = |suffix: &str| suffix.trim_end_matches(char::is_numeric) == "_part";
    suffix.is_some_and(|suffix| suffix.is_empty() || is_part(suffix))
}

/// The functions that xag wrote, without their parts and second names.
fn our_functions<'a>(source: &Lexed, functions: &'a [Function<'a>]) -> Vec<&'a Function<'a>> {
    let marks = (source.comments.iter()).filter(|it| word_type_of(it.text).is_some());
    let below = |place| functions.get(functions.partition_point(|it| it.body.start < place));
    marks.filter_map(|mark| below(mark.place)).collect()
}

fn uncalled<'a>(source: &Lexed, functions: &'a [Function<'a>]) -> Vec<&'a Function<'a>> {
    let bodies = functions.iter().map(|it| &source.tokens[it.body.clone()]);
    let calls = bodies.flat_map(|body| body.windows(2).filter(|pair| pair[1].text == "("));
    let called: FxHashSet<&str> = calls.map(|pair| pair[0].text).collect();
    (functions.iter().filter(|it| !called.contains(it.name.text))).collect()
}

/// Runs the function `top`, or else all the statements.
fn circuit<'a>(
    machine: &mut Machine<'a>,
    top: Option<&Function<'a>>,
    is_ours: bool,
) -> Result<Netlist> {
    let source = machine.source;
    let body = top.map_or(0..source.tokens.len(), |top| top.body.clone());
    if let Some(top) = top {
        machine.wiring.line = top.name.line;
        machine.functions[top.name.text].ok_or_else(|| defined_twice(top.name.text))?;
        machine.enter(top);
    }
    let returned = match machine.run(body.clone())? {
        Value::Nothing => Vec::new(),
        Value::Word(word) => vec![word],
        Value::List(words) => words,
    };
    let [mut inputs, outputs] = match top {
        Some(top) => machine.ports_of(&top.parameters)?,
        None => machine.ports_of_fragment(!returned.is_empty())?,
    };
    let comments = || {
        source
            .comments
            .iter()
            .filter(|it| is_ours && it.place <= body.end)
    };
    if comments().any(|it| it.text == NO_INPUTS) && machine.memory.aliases.is_empty() {
        inputs.clear();
    }
    if outputs.is_empty() && returned.is_empty() && !is_ours {
        let mend = "write its results through a pointer, or return them";
        return Err(Error::new("the code has no outputs", mend));
    }
    let mut netlist = connect(machine, &inputs, &outputs, &returned)?;
    let name = top.map_or("", |top| top.name.text);
    if is_ours {
        // The inputs are copied to variables of their names, and comments name the outputs.
        let input = |place: &Place| machine.memory.aliases[&machine.memory.cells[place].input?];
        let names = comments().filter(|it| it.is_trailing).map(|it| it.text);
        let are_names = names.clone().count() == netlist.xag.outputs().len();
        return Ok(netlist
            .with_input_names(inputs.iter().map(|place| input(place).unwrap_or_default()))
            .with_output_names(names.filter(|_| are_names))
            .with_name(name.strip_prefix("xag_").unwrap_or(name)));
    }
    let [inputs, outputs] = [netlist.input_names(), netlist.output_names()]
        .map(|names| listed(names.iter().map(|name| &**name)));
    let note = format!("the code is read with the inputs {inputs} and the outputs {outputs}");
    netlist.notes.push(note);
    Ok(netlist.with_name(name))
}

/// The circuit between these ports. The `returned` words come last among the outputs.
fn connect(
    machine: &mut Machine,
    inputs: &[Place],
    outputs: &[Place],
    returned: &[Signal],
) -> Result<Netlist> {
    let Machine { memory, wiring, .. } = machine;
    for place in inputs {
        let wire = memory.input(place, wiring)?.node();
        wiring.add_input(wire, |_| quoted(&memory.name(place)))?;
    }
    for place in outputs {
        let word = memory.read(place, wiring)?;
        wiring.add_output(word)?;
    }
    (returned.iter()).try_for_each(|&word| wiring.add_output(word))?;
    let xag = std::mem::replace(wiring, Wiring::new()).finish(|_| "a word".to_owned())?;
    Ok(Netlist::new(xag)
        .with_input_names(memory.port_names(inputs))
        .with_output_names(memory.port_names(outputs)))
}
