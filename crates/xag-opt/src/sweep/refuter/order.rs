//! The variables by how often they took part in recent conflicts.

const DECAY: f64 = 0.92;
const ABSENT: u32 = u32::MAX;

/// A binary heap whose members know their places.
pub(super) struct Order {
    activities: Vec<f64>,
    places: Vec<u32>,
    heap: Vec<u32>,
    increment: f64,
}

impl Default for Order {
    fn default() -> Self {
        Self {
            activities: Vec::new(),
            places: Vec::new(),
            heap: Vec::new(),
            increment: 1.0,
        }
    }
}

impl Order {
    /// At first, earlier variables come first.
    pub(super) fn make_room(&mut self, variables: usize) {
        for variable in self.places.len()..variables {
            self.activities.push(1.0 / (2 + variable) as f64);
            self.places.push(ABSENT);
            self.insert(variable);
        }
    }

    pub(super) fn insert(&mut self, variable: usize) {
        if self.places[variable] == ABSENT {
            self.heap.push(variable as u32);
            self.raise(variable, self.heap.len() - 1);
        }
    }

    pub(super) fn bump(&mut self, variable: usize) {
        self.activities[variable] += self.increment;
        if self.places[variable] != ABSENT {
            self.raise(variable, self.places[variable] as usize);
        }
    }

    pub(super) fn decay(&mut self) {
        self.increment /= DECAY;
        if self.increment > 1e100 {
            self.activities
                .iter_mut()
                .for_each(|it| *it /= self.increment);
            self.increment = 1.0;
        }
    }

    pub(super) fn pop(&mut self) -> Option<usize> {
        let (first, last) = (*self.heap.first()? as usize, self.heap.pop()? as usize);
        let mut place = 0;
        while 2 * place + 1 < self.heap.len() {
            let (left, right) = (2 * place + 1, (2 * place + 2).min(self.heap.len() - 1));
            let child = if self.at(right) > self.at(left) {
                right
            } else {
                left
            };
            if self.at(child) <= self.activities[last] {
                break;
            }
            self.put(self.heap[child] as usize, place);
            place = child;
        }
        if first != last {
            self.put(last, place);
        }
        self.places[first] = ABSENT;
        Some(first)
    }

    fn at(&self, place: usize) -> f64 {
        self.activities[self.heap[place] as usize]
    }

    fn put(&mut self, variable: usize, place: usize) {
        (self.heap[place], self.places[variable]) = (variable as u32, place as u32);
    }

    fn raise(&mut self, variable: usize, mut place: usize) {
        while place > 0 && self.at((place - 1) / 2) < self.activities[variable] {
            self.put(self.heap[(place - 1) / 2] as usize, place);
            place = (place - 1) / 2;
        }
        self.put(variable, place);
    }
}
