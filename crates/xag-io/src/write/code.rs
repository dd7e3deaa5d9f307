//! Writes bitsliced functions in C and Rust.

use std::io::{self, Write};

use xag_core::Xag;

use super::equations::{Notation, numbered_gates};
use super::layout::{Out, wrapped, write_comments};
use super::names::{Names, avoiding, identifier, is_word_character, module_name, restricted};
use crate::Netlist;

/// The keywords of C and C++, macros that compilers or common headers define, and our parameters.
const C_RESERVED: &str = "alignas alignof and and_eq asm auto bitand bitor bool break case catch \
    char class co_await co_return co_yield compl complex concept const const_cast consteval \
    constexpr constinit continue decltype default delete do double dynamic_cast else enum explicit \
    export extern false float for friend goto if inline int long mutable namespace new noexcept \
    not not_eq nullptr operator or or_eq private protected public register reinterpret_cast \
    requires restrict return short signed sizeof static static_assert static_cast struct switch \
    template this thread_local throw true try typedef typeid typename typeof typeof_unqual union \
    unsigned using virtual void volatile while xor xor_eq \
    NULL EOF errno stdin stdout stderr linux unix i386 in out";
/// The endings of the types and macros in `stdint.h`.
const C_RESERVED_ENDINGS: [&str; 4] = ["_t", "_MAX", "_MIN", "_WIDTH"];
/// The keywords of Rust, the variants in its prelude, and our parameter.
const RUST_RESERVED: &str = "abstract as async await become box break const continue crate do dyn \
    else enum extern false final fn for gen if impl in let loop macro match mod move mut override \
    priv pub ref return self Self static struct super trait true try type typeof unsafe unsized \
    use virtual where while yield Some None Ok Err inputs";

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

/// The prefix keeps a circuit called `sin` or `main` clear of the language's own names.
fn prefixed(name: &str) -> String {
    format!("xag_{}", restricted(name, is_word_character))
}

fn function_name(netlist: &Netlist) -> String {
    prefixed(&module_name(netlist))
}

fn alias(netlist: &Netlist) -> Option<String> {
    let alias = prefixed(netlist.alias.as_ref()?);
    (alias != function_name(netlist)).then_some(alias)
}

/// The nodes that an output depends on. Compilers warn about the others.
fn used_nodes(xag: &Xag) -> Vec<bool> {
    let mut used = vec![false; xag.nodes()];
    xag.outputs()
        .iter()
        .for_each(|output| used[output.node()] = true);
    for (node, gate) in numbered_gates(xag).rev() {
        if used[node] {
            gate.fanins()
                .iter()
                .for_each(|fanin| used[fanin.node()] = true);
        }
    }
    used
}

pub(super) fn write_c(netlist: &Netlist, out: &mut Out) -> io::Result<()> {
    let (xag, names) = (&netlist.xag, Names::new(netlist, c_name));
    let notation = Notation {
        names: &names,
        not: '~',
        constants: ["UINT64_C(0)", "UINT64_MAX"],
    };
    let used = used_nodes(xag);
    // C has no arrays of length 0.
    let (inputs, outputs) = (xag.inputs().max(1), xag.outputs().len().max(1));
    write_comments(netlist, "/*", " */", out)?;
    writeln!(out, "#include <stdint.h>\n")?;
    writeln!(
        out,
        "/* Bitsliced: bit k of every word belongs to the k-th of 64 evaluations. */"
    )?;
    let name = function_name(netlist);
    let parameters = format!("const uint64_t in[{inputs}], uint64_t out[{outputs}]");
    writeln!(out, "void {name}({parameters})\n{{")?;
    for (index, input) in names
        .inputs
        .iter()
        .enumerate()
        .filter(|(index, _)| used[index + 1])
    {
        writeln!(out, "    const uint64_t {input} = in[{index}];")?;
    }
    for (node, gate) in numbered_gates(xag).filter(|&(node, _)| used[node]) {
        writeln!(
            out,
            "    const uint64_t {} = {};",
            names.node(node),
            notation.gate(gate)
        )?;
    }
    for (index, (name, &output)) in names.outputs.iter().zip(xag.outputs()).enumerate() {
        writeln!(
            out,
            "    out[{index}] = {}; /* {name} */",
            notation.signal(output)
        )?;
    }
    if !used[1..=xag.inputs()].contains(&true) {
        writeln!(out, "    (void)in;")?;
    }
    if xag.outputs().is_empty() {
        writeln!(out, "    (void)out;")?;
    }
    writeln!(out, "}}")?;
    let Some(alias) = alias(netlist) else {
        return Ok(());
    };
    writeln!(
        out,
        "
/* A second name. It is weak, so files that share it link together. */
#ifndef XAG_NO_ALIAS
#define XAG_NO_ALIAS
#ifdef __GNUC__
__attribute__((weak))
#endif
void {alias}({parameters}) {{ {name}(in, out); }}
#endif"
    )
}

pub(super) fn write_rust(netlist: &Netlist, out: &mut Out) -> io::Result<()> {
    let xag = &netlist.xag;
    let names = Names::new(netlist, |name| avoiding(RUST_RESERVED, identifier(name)));
    let notation = Notation {
        names: &names,
        not: '!',
        constants: ["0u64", "u64::MAX"],
    };
    let (name, used) = (function_name(netlist), used_nodes(xag));
    let (inputs, outputs) = (xag.inputs(), xag.outputs().len());
    write_comments(netlist, "//", "", out)?;
    writeln!(
        out,
        "/// Bitsliced: bit k of every word belongs to the k-th of 64 evaluations."
    )?;
    let breaks_style = |name: &String| name.contains("__") || name.contains(char::is_uppercase);
    if breaks_style(&name) || names.inputs.iter().any(breaks_style) {
        writeln!(out, "#[allow(non_snake_case)]")?;
    }
    writeln!(
        out,
        "pub fn {name}(inputs: [u64; {inputs}]) -> [u64; {outputs}] {{"
    )?;
    let patterns = names.inputs.iter().zip(&used[1..]);
    let patterns = patterns.map(|(input, &used)| if used { input } else { "_" });
    writeln!(
        out,
        "    let [{}] = inputs;",
        wrapped(patterns, ", ", ",\n        ")
    )?;
    for (node, gate) in numbered_gates(xag).filter(|&(node, _)| used[node]) {
        writeln!(
            out,
            "    let {} = {};",
            names.node(node),
            notation.gate(gate)
        )?;
    }
    writeln!(out, "    [")?;
    for (name, &output) in names.outputs.iter().zip(xag.outputs()) {
        writeln!(out, "        {}, // {name}", notation.signal(output))?;
    }
    writeln!(out, "    ]\n}}")?;
    alias(netlist).map_or(Ok(()), |alias| {
        writeln!(
            out,
            "\n#[allow(unused_imports)]\npub use self::{name} as {alias};"
        )
    })
}
