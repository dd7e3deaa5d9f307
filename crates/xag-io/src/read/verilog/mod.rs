//! Reads Verilog without behavioural code: declarations, `assign`, gates and instances.

mod expression;
mod instance;
mod lexer;
mod library;
mod literal;
mod module;
mod nets;
mod parser;

use rustc_hash::FxHashSet;

use self::lexer::{Lexer, Token};
use super::hierarchy::{Hierarchy, Source};
use super::lines;
use super::words::USE_YOSYS;
use crate::error::{Error, Result, quoted};
use crate::netlist::Netlist;

pub(super) fn starts_module(text: &str) -> bool {
    let starts = || -> Result<bool> {
        let mut lexer = Lexer::new(text, 1)?;
        if lexer.token == Token::Symbol("`") {
            return Ok(text.contains("module"));
        }
        lexer.expect("module")?;
        lexer.name()?;
        Ok(matches!(lexer.token, Token::Symbol("(" | ";" | "#")))
    };
    starts().unwrap_or(false)
}

/// The circuit is the one module that no other uses.
pub(super) fn read(text: &str) -> Result<Netlist> {
    let (sources, used) = modules(text)?;
    let mut tops = (0..sources.len()).filter(|&index| !used.contains(sources[index].name));
    let top = tops.next().unwrap_or(0);
    if let Some(other) = tops.next().map(|index| sources[index]) {
        let [first, second] = [sources[top].name, other.name].map(quoted);
        let cause = format!("neither of the modules {first} and {second} uses the other");
        let mend = "keep one flat module a file, or one with those that it uses";
        return Err(Error::new(cause, mend).on_line(other.line));
    }
    Hierarchy::new(text, sources, module::read).flatten(top)
}

/// Where the modules start, and the words that start their statements.
fn modules(text: &str) -> Result<(Vec<Source<'_>>, FxHashSet<&str>)> {
    let (mut lexer, mut sources, mut used) =
        (Lexer::new(text, 1)?, Vec::new(), FxHashSet::default());
    if lexer.token != Token::Word("module") {
        return Err(Error::new("the file needs a preprocessor", USE_YOSYS).on_line(lexer.line));
    }
    // Most files are one long module, which need not be cut into tokens twice.
    let last = text
        .trim_end()
        .trim_end_matches("endmodule")
        .rfind("module");
    loop {
        let line = lexer.line;
        match (lexer.advance()?, lexer.token) {
            (Token::Word(keyword @ "module"), Token::Word(name) | Token::Escaped(name)) => {
                let rest = lines::from(text, keyword);
                sources.push(Source {
                    name,
                    line,
                    text: rest,
                });
                if sources.len() == 1 && last == Some(text.len() - rest.len()) {
                    break;
                }
            }
            (Token::Symbol(";"), Token::Word(word) | Token::Escaped(word)) => {
                used.insert(word);
            }
            (Token::End, _) => break,
            _ => {}
        }
    }
    Ok((sources, used))
}
