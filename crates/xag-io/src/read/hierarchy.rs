//! The models of a file that use one another. Each is read once, when it is first needed.

use std::rc::Rc;

use rustc_hash::FxHashMap;
use xag_core::Signal;

use super::wiring::Wiring;
use crate::error::{Error, Result, quoted};
use crate::limits::{Allowance, MAX_HIERARCHY};
use crate::netlist::Netlist;

/// Where a model starts.
#[derive(Clone, Copy)]
pub(super) struct Source<'a> {
    pub(super) name: &'a str,
    pub(super) line: usize,
    /// From the model's first line to the end of the file.
    pub(super) text: &'a str,
}

type Read<'a> = fn(&mut Hierarchy<'a>, Source<'a>) -> Result<Netlist>;

enum State {
    Unread,
    Reading,
    Read(Rc<Netlist>),
    Top,
}

pub(super) struct Hierarchy<'a> {
    models: Vec<(Source<'a>, State)>,
    /// `None` for a name that two models bear.
    by_name: FxHashMap<&'a str, Option<usize>>,
    read: Read<'a>,
    depth: usize,
    pub(super) allowance: Allowance,
    /// What the readers of the models have to say.
    pub(super) notes: Vec<String>,
}

impl<'a> Hierarchy<'a> {
    pub(super) fn new(text: &str, sources: Vec<Source<'a>>, read: Read<'a>) -> Self {
        let mut by_name = FxHashMap::default();
        for (index, source) in sources.iter().enumerate() {
            let entry = by_name.entry(source.name);
            entry
                .and_modify(|twice| *twice = None)
                .or_insert(Some(index));
        }
        let unread = |source| (source, State::Unread);
        Self {
            models: sources.into_iter().map(unread).collect(),
            by_name,
            read,
            depth: 0,
            allowance: Allowance::for_text(text),
            notes: Vec::new(),
        }
    }

    /// The flat circuit of the model at `top`, with a note on the models that it does not use.
    pub(super) fn flatten(mut self, top: usize) -> Result<Netlist> {
        let source = self.models[top].0;
        self.models[top].1 = State::Top;
        let mut netlist = (self.read)(&mut self, source)?.with_name(source.name);
        let models = self.models.iter();
        let mut unread = models.filter(|(_, state)| matches!(state, State::Unread));
        if let Some((first, _)) = unread.next() {
            let others = match unread.count() {
                0 => "is".to_owned(),
                count => format!("and {count} more are"),
            };
            self.notes.push(format!(
                "the circuit is {}; {} on line {} {others} not used by it, and left unread",
                quoted(source.name),
                quoted(first.name),
                first.line,
            ));
        }
        netlist.notes = self.notes;
        Ok(netlist)
    }

    /// The flat circuit of the model called `name`, if the file has one.
    pub(super) fn model(&mut self, name: &str) -> Result<Option<Rc<Netlist>>> {
        let fault = |cause: &str, mend| Err(Error::new(format!("{} {cause}", quoted(name)), mend));
        let index = match self.by_name.get(name) {
            None => return Ok(None),
            Some(None) => return fault("is defined twice", "remove one definition"),
            Some(&Some(index)) => index,
        };
        match &self.models[index].1 {
            State::Read(netlist) => return Ok(Some(Rc::clone(netlist))),
            State::Reading | State::Top => return fault("contains itself", "break the cycle"),
            State::Unread if self.depth == MAX_HIERARCHY => {
                let cause = format!("lies more than {MAX_HIERARCHY} levels deep");
                return fault(&cause, "flatten the circuit");
            }
            State::Unread => self.models[index].1 = State::Reading,
        }
        self.depth += 1;
        let netlist = Rc::new((self.read)(self, self.models[index].0)?);
        self.depth -= 1;
        self.models[index].1 = State::Read(Rc::clone(&netlist));
        Ok(Some(netlist))
    }

    /// Copies `model` into `wiring`, and returns its outputs.
    pub(super) fn instantiate(
        &self,
        model: &Netlist,
        inputs: &[Signal],
        wiring: &mut Wiring,
    ) -> Result<Vec<Signal>> {
        (self.allowance).spend(model.xag.nodes() + model.xag.outputs().len())?;
        wiring.append(&model.xag, inputs)
    }
}
