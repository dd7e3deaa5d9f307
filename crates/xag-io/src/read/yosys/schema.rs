//! The parts of Yosys's JSON that bear on the function.

use std::fmt;
use std::marker::PhantomData;

use serde::Deserialize;
use serde::de::{Deserializer, MapAccess, Visitor};
use serde_json::Value;

#[derive(Deserialize)]
pub(super) struct File {
    pub(super) modules: Entries<Module>,
}

#[derive(Deserialize)]
pub(super) struct Module {
    #[serde(default)]
    pub(super) attributes: Entries<Value>,
    pub(super) ports: Entries<Port>,
    #[serde(default)]
    pub(super) cells: Entries<Cell>,
    #[serde(default)]
    pub(super) netnames: Entries<Net>,
}

#[derive(Deserialize)]
pub(super) struct Port {
    pub(super) direction: String,
    /// Lowest first, whichever way the indices run.
    pub(super) bits: Vec<Bit>,
    #[serde(default)]
    pub(super) offset: i32,
    #[serde(default)]
    pub(super) upto: u8,
    #[serde(default)]
    pub(super) signed: u8,
}

#[derive(Deserialize)]
pub(super) struct Cell {
    #[serde(rename = "type")]
    pub(super) kind: String,
    #[serde(default)]
    pub(super) parameters: Entries<Value>,
    #[serde(default)]
    pub(super) connections: Entries<Vec<Bit>>,
}

#[derive(Deserialize)]
pub(super) struct Net {
    pub(super) bits: Vec<Bit>,
}

#[derive(Clone, Copy, PartialEq, Deserialize)]
#[serde(
    untagged,
    expecting = "a bit must be a wire's number, or \"0\", \"1\" or \"x\""
)]
pub(super) enum Bit {
    Wire(u64),
    Constant(char),
}

/// An object in the order of the file, which is the order of the ports.
pub(super) struct Entries<T>(pub(super) Vec<(String, T)>);

impl<T> Entries<T> {
    pub(super) fn get(&self, key: &str) -> Option<&T> {
        self.0
            .iter()
            .find(|entry| entry.0 == key)
            .map(|entry| &entry.1)
    }
}

impl Entries<Value> {
    /// Whether `key` is there and not 0. Yosys writes numbers as strings of bits, or as they are.
    pub(super) fn is_set(&self, key: &str) -> bool {
        match self.get(key) {
            Some(Value::String(bits)) => bits.contains('1'),
            Some(Value::Number(number)) => number.as_u64() != Some(0),
            _ => false,
        }
    }
}

impl<T> Default for Entries<T> {
    fn default() -> Self {
        Self(Vec::new())
    }
}

impl<'de, T: Deserialize<'de>> Deserialize<'de> for Entries<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_map(InOrder(PhantomData))
    }
}

struct InOrder<T>(PhantomData<T>);

impl<'de, T: Deserialize<'de>> Visitor<'de> for InOrder<T> {
    type Value = Entries<T>;

    fn expecting(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str("an object")
    }

    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<Entries<T>, A::Error> {
        let entries = std::iter::from_fn(|| map.next_entry().transpose());
        entries.collect::<Result<_, _>>().map(Entries)
    }
}
