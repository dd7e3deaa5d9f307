//! Remarks on how an input was read.

/// How something that has two readings was read, and how to ask for the other.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Note {
    reading: String,
    /// It also tells the kinds of note apart.
    pub(crate) advice: &'static str,
}

impl Note {
    pub(crate) fn new(reading: impl Into<String>, advice: &'static str) -> Self {
        Self {
            reading: reading.into(),
            advice,
        }
    }

    pub(crate) fn text(&self) -> String {
        match self.advice {
            "" => self.reading.clone(),
            advice => format!("{}; {advice}", self.reading),
        }
    }
}
