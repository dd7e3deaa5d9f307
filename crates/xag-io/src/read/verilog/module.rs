//! Reads one module: its ports, declarations and assignments.

use rustc_hash::FxHashMap;

use super::instance::instances;
use super::lexer::{Lexer, Token};
use super::nets::Nets;
use super::parser::Parser;
use crate::error::{Error, Result, quoted};
use crate::format::Format;
use crate::netlist::{BitRange, ModulePort, Netlist};
use crate::read::hierarchy::{Hierarchy, Source};
use crate::read::words::USE_YOSYS;

const BEHAVIOURAL: [&str; 6] = [
    "reg",
    "always",
    "always_comb",
    "always_ff",
    "always_latch",
    "initial",
];

/// What a declaration says about the names that follow.
#[derive(Clone, Copy)]
struct Declaration {
    /// `None` for a wire that is no port.
    is_input: Option<bool>,
    is_signed: bool,
    range: Option<BitRange>,
}

#[derive(Default)]
struct Ports<'a> {
    /// The names in the module's header, each with its line.
    list: Vec<(&'a str, usize)>,
    /// Whether a name was declared an input or an output, and on which line.
    directions: FxHashMap<&'a str, (bool, usize)>,
}

pub(super) fn read<'a>(hierarchy: &mut Hierarchy<'a>, source: Source<'a>) -> Result<Netlist> {
    let nets = Nets::new(hierarchy.allowance.clone());
    let mut parser = Parser::new(Lexer::new(source.text, source.line)?, nets);
    let mut ports = Ports::default();
    let name = module(&mut parser, &mut ports, hierarchy);
    let name = name.map_err(|error| error.on_line(parser.nets.design.wiring.line))?;
    Ok(ports.finish(parser.nets)?.with_name(name))
}

/// Reads through `endmodule`, and returns the module's name.
fn module<'a>(
    parser: &mut Parser<'a>,
    ports: &mut Ports<'a>,
    hierarchy: &mut Hierarchy<'a>,
) -> Result<&'a str> {
    parser.nets.design.wiring.line = parser.lexer.line;
    parser.lexer.expect("module")?;
    let name = parser.lexer.name()?;
    header(parser, ports)?;
    while !parser.lexer.eat("endmodule")? {
        parser.nets.design.wiring.line = parser.lexer.line;
        item(parser, ports, hierarchy)?;
    }
    match parser.lexer.token {
        Token::End | Token::Word("module") => Ok(name),
        _ => Err(parser.lexer.unexpected("`module` or the end of the file")),
    }
}

fn header<'a>(parser: &mut Parser<'a>, ports: &mut Ports<'a>) -> Result<()> {
    if parser.lexer.token == Token::Symbol("#") {
        return Err(Error::new("the module has parameters", USE_YOSYS));
    }
    if parser.lexer.eat("(")? && !parser.lexer.eat(")")? {
        let mut last = None;
        parser.list(")", |parser| {
            let line = parser.lexer.line;
            parser.nets.design.wiring.line = line;
            last = declaration(parser)?.or(last);
            let name = parser.lexer.name()?;
            ports.list.push((name, line));
            last.map_or(Ok(()), |last| ports.declare(name, last, &mut parser.nets))
        })?;
    }
    parser.lexer.expect(";")
}

fn item<'a>(
    parser: &mut Parser<'a>,
    ports: &mut Ports<'a>,
    hierarchy: &mut Hierarchy<'a>,
) -> Result<()> {
    let assign = |parser: &mut Parser, targets: Vec<usize>| {
        let bits = parser.value(targets.len())?;
        parser.nets.assign(targets, &bits)
    };
    if let Some(declaration) = declaration(parser)? {
        parser.list(";", |parser| {
            let name = parser.lexer.name()?;
            ports.declare(name, declaration, &mut parser.nets)?;
            if !parser.lexer.eat("=")? {
                return Ok(());
            }
            let targets = parser.nets.get(name)?.wires().collect();
            assign(parser, targets)
        })?;
    } else if parser.lexer.eat("assign")? {
        parser.list(";", |parser| {
            let targets = parser.targets()?;
            parser.lexer.expect("=")?;
            assign(parser, targets)
        })?;
    } else if let Token::Word(kind) | Token::Escaped(kind) = parser.lexer.token {
        instances(kind, parser, hierarchy)?;
    } else {
        return Err(parser.lexer.unexpected("a statement or `endmodule`"));
    }
    Ok(())
}

fn declaration(parser: &mut Parser) -> Result<Option<Declaration>> {
    let refuse_behaviour = |token| match token {
        Token::Word(word) if BEHAVIOURAL.contains(&word) => Err(Error::new(
            format!("{} is behavioural code or a latch", quoted(word)),
            format!("if the design holds no state, {USE_YOSYS}"),
        )),
        _ => Ok(()),
    };
    let lexer = &mut parser.lexer;
    let is_input = match lexer.token {
        Token::Word("input") => Some(true),
        Token::Word("output") => Some(false),
        Token::Word("wire" | "logic") => None,
        Token::Word("inout") => {
            return Err(Error::new(
                "a port is `inout`",
                "make it an input or an output",
            ));
        }
        other => return refuse_behaviour(other).map(|()| None),
    };
    lexer.advance()?;
    refuse_behaviour(lexer.token)?;
    if is_input.is_some() && !lexer.eat("wire")? {
        lexer.eat("logic")?;
    }
    Ok(Some(Declaration {
        is_input,
        is_signed: lexer.eat("signed")?,
        range: parser.range()?,
    }))
}

impl<'a> Ports<'a> {
    fn declare(
        &mut self,
        name: &'a str,
        declaration: Declaration,
        nets: &mut Nets<'a>,
    ) -> Result<()> {
        nets.declare(name, declaration.range, declaration.is_signed)?;
        if let Some(is_input) = declaration.is_input
            && (self
                .directions
                .insert(name, (is_input, nets.design.wiring.line)))
            .is_some()
        {
            let cause = format!("the port {} is declared twice", quoted(name));
            return Err(Error::new(cause, "remove one declaration"));
        }
        Ok(())
    }

    fn finish(mut self, mut nets: Nets<'a>) -> Result<Netlist> {
        let mut ports = Vec::new();
        for (name, listed) in self.list {
            let (is_input, declared) = self.directions.remove(name).ok_or_else(|| {
                let cause = format!(
                    "the port {} has no direction, or is listed twice",
                    quoted(name)
                );
                Error::new(cause, "declare it as an input or an output").on_line(listed)
            })?;
            nets.design.wiring.line = declared;
            let net = (nets.add_port(name, is_input)).map_err(|error| error.on_line(declared))?;
            ports.push(ModulePort {
                name: name.to_owned(),
                is_input,
                is_signed: net.is_signed,
                range: net.range,
            });
        }
        if let Some((name, &(_, line))) = self.directions.iter().min_by_key(|(_, found)| found.1) {
            let cause = format!("{} is not in the module's list of ports", quoted(name));
            return Err(Error::new(cause, "add it there").on_line(line));
        }
        Ok(Netlist::of_module(nets.finish()?, ports, Format::Verilog))
    }
}
