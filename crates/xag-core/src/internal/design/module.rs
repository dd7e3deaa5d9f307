//! A module: gates, and calls of other modules.

use std::fmt;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::error::{DesignError, MAX_NESTING, MAX_SIZE, require_size};
use super::schedule::{Site, scheduled};
use crate::Xag;

/// A circuit that may call others. It is also the design of all that it calls.
///
/// Its [`body`](Self::body) is an ordinary circuit with further ports. After the module's own
/// inputs come the results of each call, and after its outputs the arguments of each.
pub struct Module {
    pub(super) body: Xag,
    pub(super) calls: Vec<(Arc<Module>, Site)>,
    ands: u64,
    xors: u64,
    size: u64,
    nesting: usize,
}

/// Printing the calls would unfold them.
impl fmt::Debug for Module {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.debug_struct("Module")
            .field("size", &self.size)
            .finish_non_exhaustive()
    }
}

impl Module {
    /// A module that calls these others, in this order. Gates and calls that no output needs are
    /// left out.
    pub fn new(body: &Xag, callees: &[Arc<Module>]) -> Result<Self, DesignError> {
        let shapes = Vec::from_iter(callees.iter().map(|it| (it.inputs(), it.outputs())));
        let (body, sites) = scheduled(body, &shapes)?;
        let call = |(place, site): (usize, Site)| (Arc::clone(&callees[place]), site);
        let calls = Vec::from_iter(sites.into_iter().map(call));
        let callees = || calls.iter().map(|(callee, _)| callee);

        let nesting = callees().map(|it| it.nesting + 1).max().unwrap_or(0);
        if nesting > MAX_NESTING {
            return Err(DesignError::TooDeep);
        }
        let called = callees().map(|it| u128::from(it.size) + (it.inputs() + it.outputs()) as u128);
        let size = body.gates().len() as u128 + called.sum::<u128>();
        require_size(size, MAX_SIZE, "counted")?;
        Ok(Self {
            ands: body.ands() as u64 + callees().map(|it| it.ands).sum::<u64>(),
            xors: body.xors() as u64 + callees().map(|it| it.xors).sum::<u64>(),
            size: size as u64,
            nesting,
            body,
            calls,
        })
    }

    /// The number of its own inputs.
    pub fn inputs(&self) -> usize {
        let first = self.calls.first();
        first.map_or(self.body.inputs(), |(_, site)| site.results.start - 1)
    }

    /// The number of its own outputs.
    pub fn outputs(&self) -> usize {
        let first = self.calls.first();
        first.map_or(self.body.outputs().len(), |(_, site)| site.arguments.start)
    }

    /// Its own gates.
    pub fn body(&self) -> &Xag {
        &self.body
    }

    /// The module of each call, in order.
    pub fn callees(&self) -> impl ExactSizeIterator<Item = &Arc<Module>> {
        self.calls.iter().map(|(callee, _)| callee)
    }

    /// The ANDs, with every call unfolded.
    pub fn ands(&self) -> u64 {
        self.ands
    }

    /// The XORs, with every call unfolded.
    pub fn xors(&self) -> u64 {
        self.xors
    }

    /// The work of running it: its gates, and the wires into and out of each call, all unfolded.
    pub fn size(&self) -> u64 {
        self.size
    }

    /// Each module of the design once, after all that it calls, with the places of those in the list.
    pub fn modules(&self) -> Vec<(&Module, Vec<usize>)> {
        let mut modules = Vec::new();
        self.list(&mut modules, &mut FxHashMap::default());
        modules
    }

    fn list<'a>(
        &'a self,
        modules: &mut Vec<(&'a Module, Vec<usize>)>,
        places: &mut FxHashMap<*const Module, usize>,
    ) -> usize {
        if let Some(&place) = places.get(&std::ptr::from_ref(self)) {
            return place;
        }
        let callees = self.callees().map(|it| it.list(modules, places)).collect();
        places.insert(self, modules.len());
        modules.push((self, callees));
        modules.len() - 1
    }
}
