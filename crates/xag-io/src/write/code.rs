//! Writes bitsliced functions in C and Rust.

use std::hash::BuildHasher;
use std::io::{self, Write};

use rustc_hash::FxBuildHasher;

use super::body::Body;
use super::layout::{Out, wrapped, write_comments};
use super::parts::Step;
use super::statements::{Code, Language, function_name, prefixed};
use crate::netlist::Netlist;
use crate::read::code::marks::{NO_INPUTS, bitsliced};

const C_NOINLINE: &str = "\
/* The circuit comes in parts. A compiler that joined them would take far longer. */
#ifndef XAG_NOINLINE
#if defined __GNUC__
#define XAG_NOINLINE __attribute__((noinline))
#elif defined _MSC_VER
#define XAG_NOINLINE __declspec(noinline)
#else
#define XAG_NOINLINE
#endif
#endif
";

fn alias(netlist: &Netlist) -> Option<String> {
    let alias = prefixed(netlist.alias.as_ref()?);
    (alias != function_name(netlist)).then_some(alias)
}

fn word_bits(netlist: &Netlist, body: Body) -> u32 {
    body.intrinsics()
        .map_or(netlist.word_type.bits(), |it| it.bits())
}

pub(super) fn write_c(netlist: &Netlist, body: Body, out: &mut Out) -> io::Result<()> {
    write_comments(netlist, "/*", " */", out)?;
    let parameters = write_c_function(netlist, body, "void", out)?;
    let weak = "#ifdef __GNUC__\n__attribute__((weak))\n#endif\nvoid";
    let remark = "It is weak, so files that share it link together.";
    write_c_alias(netlist, remark, weak, &parameters, out)
}

pub(super) fn write_c_header(netlist: &Netlist, body: Body, out: &mut Out) -> io::Result<()> {
    // With the name alone, a header would silently hide another circuit of that name.
    let (name, xag) = (function_name(netlist), &netlist.xag);
    let digest = FxBuildHasher.hash_one((&name, xag.inputs(), xag.gates(), xag.outputs()));
    // The default word leaves it as it is.
    let digest = digest ^ u64::from(word_bits(netlist, body) & !64);
    let guard = format!("{}_{:08X}_H", name.to_uppercase(), digest as u32);
    write_comments(netlist, "/*", " */", out)?;
    writeln!(out, "#ifndef {guard}\n#define {guard}\n")?;
    let parameters = write_c_function(netlist, body, "static inline void", out)?;
    let remark = "Of the headers that share it, the first defines it.";
    write_c_alias(netlist, remark, "static inline void", &parameters, out)?;
    writeln!(out, "\n#endif")
}

/// `head` is what stands before the function's name. Returns its parameters.
fn write_c_function(
    netlist: &Netlist,
    body: Body,
    head: &str,
    out: &mut Out,
) -> io::Result<String> {
    let (code, xag) = (Code::new(netlist, body, Language::C), &netlist.xag);
    let header = body.intrinsics().map_or("stdint.h", |it| it.header());
    writeln!(out, "#include <{header}>\n")?;
    if code.parts.is_some() {
        writeln!(out, "{C_NOINLINE}")?;
    }
    let calls = code.write_parts(out)?;
    // C has no arrays of length 0.
    let (inputs, outputs) = (xag.inputs().max(1), xag.outputs().len().max(1));
    let word = &code.word;
    let parameters = format!("const {word} in[{inputs}], {word} out[{outputs}]");
    writeln!(out, "/* {} */", bitsliced(word_bits(netlist, body)))?;
    writeln!(out, "{head} {}({parameters})\n{{", code.name)?;
    if code.parts.is_some() {
        if let Some(slots) = code.slots() {
            writeln!(out, "    {word} live[{slots}];")?;
        }
        write!(out, "{}", calls.concat())?;
    } else {
        let mut inputs = (1..=xag.inputs()).filter(|&node| code.used[node]);
        inputs.try_for_each(|node| code.write_step(Step::Input(node), out))?;
        code.write_gates(out)?;
        (0..xag.outputs().len()).try_for_each(|index| code.write_output(index, out))?;
    }
    if xag.inputs() == 0 {
        writeln!(out, "    /* {NO_INPUTS} */")?;
    }
    if !code.used[1..=xag.inputs()].contains(&true) {
        writeln!(out, "    (void)in;")?;
    }
    if xag.outputs().is_empty() {
        writeln!(out, "    (void)out;")?;
    }
    writeln!(out, "}}").map(|()| parameters)
}

fn write_c_alias(
    netlist: &Netlist,
    remark: &str,
    head: &str,
    parameters: &str,
    out: &mut Out,
) -> io::Result<()> {
    let name = function_name(netlist);
    alias(netlist).map_or(Ok(()), |alias| {
        writeln!(
            out,
            "
/* A second name. {remark} */
#ifndef XAG_NO_ALIAS
#define XAG_NO_ALIAS
{head} {alias}({parameters}) {{ {name}(in, out); }}
#endif"
        )
    })
}

pub(super) fn write_rust(netlist: &Netlist, body: Body, out: &mut Out) -> io::Result<()> {
    let (code, xag) = (Code::new(netlist, body, Language::Rust), &netlist.xag);
    let (name, inputs, outputs) = (&code.name, xag.inputs(), xag.outputs().len());
    let word = &code.word;
    write_comments(netlist, "//", "", out)?;
    let calls = code.write_parts(out)?;
    writeln!(out, "/// {}", bitsliced(word_bits(netlist, body)))?;
    code.allow_style(out)?;
    writeln!(
        out,
        "pub fn {name}(inputs: [{word}; {inputs}]) -> [{word}; {outputs}] {{"
    )?;
    if code.parts.is_some() {
        if !code.used[1..=inputs].contains(&true) {
            writeln!(out, "    let _ = inputs;")?;
        }
        if let Some(slots) = code.slots() {
            writeln!(out, "    let mut live = [0{word}; {slots}];")?;
        }
        writeln!(out, "    let mut outputs = [0{word}; {outputs}];")?;
        writeln!(out, "{}    outputs\n}}", calls.concat())?;
    } else {
        let patterns = code.names.inputs.iter().zip(&code.used[1..]);
        let patterns = patterns.map(|(input, &used)| if used { input } else { "_" });
        let patterns = wrapped(patterns, ", ", ",\n        ");
        writeln!(out, "    let [{patterns}] = inputs;")?;
        code.write_gates(out)?;
        writeln!(out, "    [")?;
        for (name, &output) in code.names.outputs.iter().zip(body.outputs()) {
            writeln!(out, "        {}, // {name}", code.notation().signal(output))?;
        }
        writeln!(out, "    ]\n}}")?;
    }
    alias(netlist).map_or(Ok(()), |alias| {
        writeln!(
            out,
            "\n#[allow(unused_imports)]\npub use self::{name} as {alias};"
        )
    })
}
