//! The names, statements and parts of a circuit in C or Rust.

use std::io::{self, Write};

use super::body::Body;
use super::equations::Notation;
use super::formulas::Intrinsics;
use super::layout::Out;
use super::names::{Names, avoiding, identifier, is_word_character, module_name, restricted};
use super::parts::{Parts, Step};
use crate::netlist::Netlist;

/// The keywords of C and C++, macros that compilers or common headers define, and our own names.
const C_RESERVED: &str = "alignas alignof and and_eq asm auto bitand bitor bool break case catch \
    char class co_await co_return co_yield compl complex concept const const_cast consteval \
    constexpr constinit continue decltype default delete do double dynamic_cast else enum explicit \
    export extern false float for friend goto if inline int long mutable namespace new noexcept \
    not not_eq nullptr operator or or_eq private protected public register reinterpret_cast \
    requires restrict return short signed sizeof static static_assert static_cast struct switch \
    template this thread_local throw true try typedef typeid typename typeof typeof_unqual union \
    unsigned using virtual void volatile while xor xor_eq \
    NULL EOF errno stdin stdout stderr linux unix i386 in out live XAG_NOINLINE XAG_NO_ALIAS";
/// The endings of the types and macros in `stdint.h`.
const C_RESERVED_ENDINGS: [&str; 4] = ["_t", "_MAX", "_MIN", "_WIDTH"];
/// The keywords of Rust, the variants in its prelude, and our arrays.
const RUST_RESERVED: &str = "abstract as async await become box break const continue crate do dyn \
    else enum extern false final fn for gen if impl in let loop macro match mod move mut override \
    priv pub ref return self Self static struct super trait true try type typeof unsafe unsized \
    use virtual where while yield Some None Ok Err inputs live outputs";

fn c_name(name: &str) -> String {
    let name = identifier(name);
    match C_RESERVED_ENDINGS
        .iter()
        .any(|ending| name.ends_with(ending))
    {
        true => name + "_",
        false => avoiding(C_RESERVED, name),
    }
}

/// Their headers bring in the macros of `stdlib.h`, and more on some systems.
fn name_beside_intrinsics(name: &str) -> String {
    let name = c_name(name);
    let may_be_macro = name.len() > 3 && !name.contains(char::is_lowercase);
    if may_be_macro {
        format!("v{name}")
    } else {
        name
    }
}

fn rust_name(name: &str) -> String {
    avoiding(RUST_RESERVED, identifier(name))
}

/// The prefix keeps a circuit called `sin` or `main` clear of the language's own names.
pub(super) fn prefixed(name: &str) -> String {
    format!("xag_{}", restricted(name, is_word_character))
}

pub(super) fn function_name(netlist: &Netlist) -> String {
    prefixed(&module_name(netlist))
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Language {
    C,
    Rust,
}

/// The arrays that a function may take.
#[derive(Clone, Copy)]
enum Array {
    Inputs,
    /// The values that one part leaves for another.
    Live,
    Outputs,
}

/// A circuit as the statements of one language.
pub(super) struct Code<'a> {
    language: Language,
    body: Body<'a>,
    pub(super) name: String,
    /// The type of a signal.
    pub(super) word: String,
    /// The words of all zeros and of all ones.
    constants: [String; 2],
    pub(super) names: Names,
    pub(super) used: Vec<bool>,
    pub(super) parts: Option<Parts>,
}

impl<'a> Code<'a> {
    pub(super) fn new(netlist: &'a Netlist, body: Body<'a>, language: Language) -> Self {
        let used = body.used_nodes();
        let bits = netlist.word_type.bits();
        let plain = match language {
            Language::C => ["uint#_t", "UINT#_C(0)", "UINT#_MAX"],
            Language::Rust => ["u#", "0u#", "u#::MAX"],
        }
        .map(|pattern| pattern.replace('#', &bits.to_string()));
        let [word, zeros, ones] = body.intrinsics().map_or(plain, Intrinsics::word);
        Self {
            word,
            constants: [zeros, ones],
            language,
            body,
            name: function_name(netlist),
            names: match language {
                Language::C if body.intrinsics().is_some() => {
                    Names::new(netlist, name_beside_intrinsics)
                }
                Language::C => Names::new(netlist, c_name),
                Language::Rust => Names::new(netlist, rust_name),
            },
            parts: Parts::of(body, &used),
            used,
        }
    }

    pub(super) fn notation(&self) -> Notation<'_> {
        Notation {
            names: &self.names,
            not: match self.language {
                Language::C => '~',
                Language::Rust => '!',
            },
            constants: self.constants.each_ref().map(String::as_str),
            intrinsics: self.body.intrinsics(),
        }
    }

    fn array(&self, array: Array) -> &'static str {
        match (array, self.language) {
            (Array::Inputs, Language::C) => "in",
            (Array::Inputs, Language::Rust) => "inputs",
            (Array::Live, _) => "live",
            (Array::Outputs, Language::C) => "out",
            (Array::Outputs, Language::Rust) => "outputs",
        }
    }

    pub(super) fn write_step(&self, step: Step, out: &mut Out) -> io::Result<()> {
        let (node, value) = match step {
            Step::Input(node) => (node, format!("{}[{}]", self.array(Array::Inputs), node - 1)),
            Step::Gate(node) => (node, self.notation().formula(self.body, node)),
            Step::Load(node, slot) => (node, format!("live[{slot}]")),
            Step::Store(node, slot) => {
                return writeln!(out, "    live[{slot}] = {};", self.names.node(node));
            }
        };
        let name = self.names.node(node);
        match self.language {
            Language::C => writeln!(out, "    const {} {name} = {value};", self.word),
            Language::Rust => writeln!(out, "    let {name} = {value};"),
        }
    }

    pub(super) fn write_gates(&self, out: &mut Out) -> io::Result<()> {
        let mut gates = self.body.gates().filter(|&node| self.used[node]);
        gates.try_for_each(|node| self.write_step(Step::Gate(node), out))
    }

    pub(super) fn write_output(&self, index: usize, out: &mut Out) -> io::Result<()> {
        let (output, notation) = (self.body.outputs()[index], self.notation());
        let value = match self.parts.as_ref().filter(|_| output.node() > 0) {
            Some(parts) => {
                let slot = format!("live[{}]", parts.slot_of[output.node()]);
                if output.is_inverted() {
                    notation.inverse(slot)
                } else {
                    slot
                }
            }
            None => notation.signal(output),
        };
        let name = &self.names.outputs[index];
        match self.language {
            Language::C => writeln!(out, "    out[{index}] = {value}; /* {name} */"),
            Language::Rust => writeln!(out, "    outputs[{index}] = {value}; // {name}"),
        }
    }

    /// Writes the parts, if there are any, and returns a call of each.
    pub(super) fn write_parts(&self, out: &mut Out) -> io::Result<Vec<String>> {
        let (Some(parts), mut calls) = (&self.parts, Vec::new()) else {
            return Ok(Vec::new());
        };
        // A compiler warns of a parameter that is not used.
        for steps in &parts.of_gates {
            let reads_inputs = steps.iter().any(|step| matches!(step, Step::Input(_)));
            let arrays = &[Array::Inputs, Array::Live][usize::from(!reads_inputs)..];
            calls.push(self.open_part(calls.len() + 1, arrays, parts.slots, out)?);
            (steps.iter()).try_for_each(|&step| self.write_step(step, out))?;
            writeln!(out, "}}\n")?;
        }
        for indices in &parts.of_outputs {
            let mut outputs = self.body.outputs()[indices.clone()].iter();
            let are_constant = outputs.all(|output| output.node() == 0);
            let arrays = &[Array::Live, Array::Outputs][usize::from(are_constant)..];
            calls.push(self.open_part(calls.len() + 1, arrays, parts.slots, out)?);
            (indices.clone()).try_for_each(|index| self.write_output(index, out))?;
            writeln!(out, "}}\n")?;
        }
        Ok(calls)
    }

    /// Writes the head of a part that changes the last of its `arrays`, and returns its call.
    fn open_part(
        &self,
        number: usize,
        arrays: &[Array],
        slots: usize,
        out: &mut Out,
    ) -> io::Result<String> {
        let (mut parameters, mut arguments) = (Vec::new(), Vec::new());
        for (index, &array) in (1..).zip(arrays) {
            let length = match array {
                Array::Inputs => self.body.inputs(),
                Array::Live => slots,
                Array::Outputs => self.body.outputs().len(),
            };
            let (name, word) = (self.array(array), &self.word);
            let (constant, borrow) = match index == arrays.len() {
                true => ("", "&mut "),
                false => ("const ", "&"),
            };
            let (parameter, argument) = match self.language {
                Language::C => (format!("{constant}{word} *{name}"), name.to_owned()),
                Language::Rust => (
                    format!("{name}: {borrow}[{word}; {length}]"),
                    format!("{borrow}{name}"),
                ),
            };
            parameters.push(parameter);
            arguments.push(argument);
        }
        let (name, parameters) = (format!("{}_part{number}", self.name), parameters.join(", "));
        match self.language {
            Language::C => writeln!(out, "XAG_NOINLINE static void {name}({parameters})\n{{")?,
            Language::Rust => {
                self.allow_style(out)?;
                writeln!(out, "#[inline(never)]\nfn {name}({parameters}) {{")?;
            }
        }
        Ok(format!("    {name}({});\n", arguments.join(", ")))
    }

    pub(super) fn allow_style(&self, out: &mut Out) -> io::Result<()> {
        let breaks_style = |name: &str| name.contains("__") || name.contains(char::is_uppercase);
        let ends_badly = self.parts.is_some() && self.name.ends_with('_');
        let mut names = self.names.inputs.iter().chain([&self.name]);
        match ends_badly || names.any(|name| breaks_style(name)) {
            true => writeln!(out, "#[allow(non_snake_case)]"),
            false => Ok(()),
        }
    }

    /// The length of the array between the parts, if there is one.
    pub(super) fn slots(&self) -> Option<usize> {
        (self.parts.as_ref().map(|parts| parts.slots)).filter(|&slots| slots > 0)
    }
}
