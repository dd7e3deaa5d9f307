//! Parses Verilog's expressions, and the left sides of its assignments.

use xag_core::Signal;

use super::expression::{Binary, Expression, Node, Unary};
use super::lexer::{Lexer, Token};
use super::literal::literal;
use super::nets::Nets;
use crate::error::{Error, Result, quoted};
use crate::limits::MAX_NESTING;
use crate::netlist::BitRange;
use crate::read::wiring::Wiring;
use crate::read::words::{Design, Kind, USE_YOSYS};

/// The operator, and how tightly it binds.
fn binary_operator(symbol: &str) -> Option<(u8, Binary)> {
    let less = |is_swapped, is_inverted| Binary::Less {
        is_swapped,
        is_inverted,
    };
    Some(match symbol {
        "||" => (1, Binary::Logical(Wiring::or)),
        "&&" => (2, Binary::Logical(Wiring::and)),
        "|" => (3, Binary::Bitwise(Wiring::or, false)),
        "^" | "~^" | "^~" => (4, Binary::Bitwise(Wiring::xor, symbol != "^")),
        "&" => (5, Binary::Bitwise(Wiring::and, false)),
        "==" | "===" => (6, Binary::Differ { is_inverted: true }),
        "!=" | "!==" => (6, Binary::Differ { is_inverted: false }),
        "<" => (7, less(false, false)),
        ">" => (7, less(true, false)),
        ">=" => (7, less(false, true)),
        "<=" => (7, less(true, true)),
        "<<" | "<<<" => (8, Binary::Shift(Kind::ShiftLeft, false)),
        ">>" | ">>>" => (8, Binary::Shift(Kind::ShiftRight, symbol == ">>>")),
        "+" => (9, Binary::Arithmetic(Kind::Add)),
        "-" => (9, Binary::Arithmetic(Kind::Subtract)),
        "*" => (10, Binary::Arithmetic(Kind::Multiply)),
        "/" => (10, Binary::Arithmetic(Kind::Quotient)),
        "%" => (10, Binary::Arithmetic(Kind::Remainder)),
        _ => return None,
    })
}

fn unary_operator(symbol: &str) -> Option<Unary> {
    Some(match symbol {
        "+" => Unary::Plus,
        "-" => Unary::Minus,
        "~" => Unary::Invert,
        "&" | "~&" => Unary::Reduce(Wiring::and, symbol != "&"),
        "|" | "~|" | "!" => Unary::Reduce(Wiring::or, symbol != "|"),
        "^" | "~^" | "^~" => Unary::Reduce(Wiring::xor, symbol != "^"),
        _ => return None,
    })
}

pub(super) struct Parser<'a> {
    pub(super) lexer: Lexer<'a>,
    pub(super) nets: Nets<'a>,
    tree: Expression,
    depth: usize,
}

impl<'a> Parser<'a> {
    pub(super) fn new(lexer: Lexer<'a>, nets: Nets<'a>) -> Self {
        Self {
            lexer,
            nets,
            tree: Expression::default(),
            depth: 0,
        }
    }

    /// The next expression, as an assignment to `width` bits gives it.
    pub(super) fn value(&mut self, width: usize) -> Result<Vec<Signal>> {
        self.expression()?;
        self.tree.evaluate(0, Some(width), &mut self.nets)
    }

    /// The wires on the left of an assignment, lowest first.
    pub(super) fn targets(&mut self) -> Result<Vec<usize>> {
        if !self.lexer.eat("{")? {
            return Ok(self.reference()?.0.iter().map(|bit| bit.node()).collect());
        }
        let parts = self.nested(|parser| parser.list("}", Self::targets))?;
        self.nets.spend(parts.iter().map(Vec::len).sum())?;
        Ok(parts.into_iter().rev().flatten().collect())
    }

    pub(super) fn range(&mut self) -> Result<Option<BitRange>> {
        if !self.lexer.eat("[")? {
            return Ok(None);
        }
        let left = self.lexer.index()?;
        let right = match self.lexer.eat(":")? {
            true => self.lexer.index()?,
            false => left,
        };
        self.lexer.expect("]")?;
        Ok(Some(BitRange { left, right }))
    }

    /// Items with commas between them, through `end`.
    pub(super) fn list<T>(
        &mut self,
        end: &str,
        mut item: impl FnMut(&mut Self) -> Result<T>,
    ) -> Result<Vec<T>> {
        let mut items = vec![item(self)?];
        while self.lexer.eat(",")? {
            items.push(item(self)?);
        }
        self.lexer.expect(end).map(|()| items)
    }

    fn nested<T>(&mut self, parse: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        if self.depth == MAX_NESTING {
            let cause = format!("the brackets are nested more than {MAX_NESTING} deep");
            return Err(Error::new(cause, "give their parts wires of their own"));
        }
        self.depth += 1;
        let result = parse(self);
        self.depth -= 1;
        result
    }

    /// An expression that ends in `closer`.
    fn enclosed(&mut self, closer: &str) -> Result<usize> {
        let inner = self.nested(Self::expression)?;
        self.lexer.expect(closer).map(|()| inner)
    }

    fn expression(&mut self) -> Result<usize> {
        let (mut choices, mut last) = (Vec::new(), self.binary()?);
        while self.lexer.eat("?")? {
            choices.push((last, self.enclosed(":")?));
            last = self.binary()?;
        }
        let choose = |no, (condition, yes)| self.tree.push(Node::Choice([condition, yes, no]));
        Ok(choices.into_iter().rev().fold(last, choose))
    }

    fn binary(&mut self) -> Result<usize> {
        let mut waiting: Vec<(usize, u8, Binary)> = Vec::new();
        loop {
            let mut right = self.unary()?;
            let next = self.lexer.symbol().and_then(binary_operator);
            let level = next.map_or(0, |(level, _)| level);
            while let Some((left, _, operator)) = waiting.pop_if(|earlier| earlier.1 >= level) {
                right = self.tree.push(Node::Binary(operator, [left, right]));
            }
            let Some((level, operator)) = next else {
                return Ok(right);
            };
            waiting.push((right, level, operator));
            self.lexer.advance()?;
        }
    }

    fn unary(&mut self) -> Result<usize> {
        let mut operators = Vec::new();
        while let Some(operator) = self.lexer.symbol().and_then(unary_operator) {
            operators.push(operator);
            self.lexer.advance()?;
        }
        let operand = self.primary()?;
        let apply = |operand, operator| self.tree.push(Node::Unary(operator, operand));
        Ok(operators.into_iter().rev().fold(operand, apply))
    }

    fn primary(&mut self) -> Result<usize> {
        let node = match self.lexer.token {
            Token::Word(cast @ ("$signed" | "$unsigned")) => {
                self.lexer.advance()?;
                self.lexer.expect("(")?;
                Node::Unary(Unary::Cast(cast == "$signed"), self.enclosed(")")?)
            }
            Token::Word(_) | Token::Escaped(_) => {
                let (bits, is_signed) = self.reference()?;
                if self.lexer.token == Token::Symbol("(") {
                    return Err(Error::new("the expression calls a function", USE_YOSYS));
                }
                Node::Leaf(bits, is_signed)
            }
            Token::Number(text) => {
                self.lexer.advance()?;
                let (bits, is_signed) = literal(text, &mut self.nets)?;
                Node::Leaf(bits, is_signed)
            }
            Token::Symbol("(") => return self.lexer.advance().and_then(|_| self.enclosed(")")),
            Token::Symbol("{") => return self.lexer.advance().and_then(|_| self.braces(1)),
            _ => return Err(self.lexer.unexpected("a name, a number or `(`")),
        };
        Ok(self.tree.push(node))
    }

    /// The parts up to the closing brace, `count` times.
    fn braces(&mut self, count: usize) -> Result<usize> {
        let parts = self.nested(|parser| parser.list("}", Self::part))?;
        let node = self.tree.push(Node::Concatenation(parts, count));
        self.nets.spend(self.tree.width(node)).map(|()| node)
    }

    /// An expression in braces, or a count and the braces that it repeats.
    fn part(&mut self) -> Result<usize> {
        let (first, part) = (self.tree.len(), self.expression()?);
        if !self.lexer.eat("{")? {
            return Ok(part);
        }
        match Design::constant(&self.tree.evaluate(first, None, &mut self.nets)?) {
            Some(count @ 1..) => self.braces(count),
            _ => Err(Error::new(
                "the count of a repetition is not a positive number",
                "write it like {4{a}}",
            )),
        }
    }

    /// A net, one of its bits, or a run of them, and whether that is signed.
    fn reference(&mut self) -> Result<(Vec<Signal>, bool)> {
        let name = self.lexer.name()?;
        let net = self.nets.get(name)?;
        let selection = self.range()?;
        let wires = match selection {
            None => net.wires(),
            Some(selection) => net.select(selection).ok_or_else(|| {
                let bits = match selection {
                    BitRange { left, right } if left == right => format!("bit {left}"),
                    BitRange { left, right } => format!("bits {left}:{right}"),
                };
                Error::new(
                    format!("{} has no {bits}", quoted(name)),
                    "check its declaration",
                )
            })?,
        };
        self.nets.spend(wires.len())?;
        let bits = wires.map(|wire| Signal::new(wire, false)).collect();
        Ok((bits, net.is_signed && selection.is_none()))
    }
}
