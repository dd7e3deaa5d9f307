//! What a conflict teaches, and which of that is kept.

use xag_core::internal::Work;

use super::{GLUE, HEADER, LENGTH, Literal, NO_CLAUSE, Refuter, SOURCE, Source, variable};

/// Clauses over so few levels are kept for good.
const KEPT_GLUE: u32 = 2;
const MAX_RECURSION: usize = 64;

/// What is known of a variable during the analysis of one conflict.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Mark {
    None,
    /// It is in the clause, or follows from it.
    Implied,
    NotImplied,
    /// The hints so far give it its value.
    Shown,
}

impl Refuter {
    /// Adds the clause of the first unique implication point, and jumps back to where that propagates.
    /// Returns its glue: the number of its levels.
    pub(super) fn learn(&mut self, conflict: u32) -> u32 {
        let mut clause = std::mem::take(&mut self.clause);
        self.resolve(conflict, &mut clause);
        let levels = clause
            .iter()
            .fold(0, |all, &it| all | self.level_bit(variable(it)));
        let first = clause[0];
        clause.retain(|&it| it == first || !self.follows(variable(it), levels, 0));
        self.unmark();
        self.show(conflict, &clause);
        let (source, glue) = (self.log.derive(&clause), self.glue(&clause));
        let second = (1..clause.len()).max_by_key(|&place| self.levels[variable(clause[place])]);
        second.inspect(|&place| clause.swap(1, place));
        self.backtrack(
            clause
                .get(1)
                .map_or(0, |&it| self.levels[variable(it)] as usize),
        );
        let place = self.store(&clause, source, glue);
        self.learnt.extend((glue > KEPT_GLUE).then_some(place));
        self.assign(clause[0], place);
        self.order.decay();
        self.clause = clause;
        glue
    }

    fn resolve(&mut self, mut reason: u32, clause: &mut Vec<Literal>) {
        let (level, mut open, mut place) = (self.decisions.len() as u32, 0, self.trail.len());
        clause.clear();
        clause.push(0);
        loop {
            if self.arena[reason as usize + GLUE] > KEPT_GLUE {
                let glue = self.glue(&self.arena[self.span(reason)]).max(KEPT_GLUE);
                let old = &mut self.arena[reason as usize + GLUE];
                *old = glue.min(*old);
            }
            for index in self.span(reason) {
                let (literal, own) = (self.arena[index], variable(self.arena[index]));
                if self.marks[own] == Mark::None && self.levels[own] > 0 {
                    self.mark(own, Mark::Implied);
                    self.order.bump(own);
                    open += usize::from(self.levels[own] == level);
                    clause.extend((self.levels[own] < level).then_some(literal));
                }
            }
            place -= 1;
            while self.marks[variable(self.trail[place])] == Mark::None {
                place -= 1;
            }
            open -= 1;
            if open == 0 {
                return clause[0] = self.trail[place] ^ 1;
            }
            reason = self.reasons[variable(self.trail[place])];
        }
    }

    fn level_bit(&self, variable: usize) -> u64 {
        1 << (self.levels[variable] % 64)
    }

    /// Levels that are 64 apart count once.
    fn glue(&self, clause: &[Literal]) -> u32 {
        let levels = clause
            .iter()
            .fold(0, |all, &it| all | self.level_bit(variable(it)));
        levels.count_ones()
    }

    /// Whether the reason of `own` has only variables that are in the clause, or follow from it.
    fn follows(&mut self, own: usize, levels: u64, depth: usize) -> bool {
        let reason = self.reasons[own];
        if reason == NO_CLAUSE || depth > MAX_RECURSION || levels & self.level_bit(own) == 0 {
            return false;
        }
        self.span(reason).all(|index| {
            let other = variable(self.arena[index]);
            if other == own || self.levels[other] == 0 {
                return true;
            } else if self.marks[other] == Mark::None {
                let follows = self.follows(other, levels, depth + 1);
                self.mark(
                    other,
                    if follows {
                        Mark::Implied
                    } else {
                        Mark::NotImplied
                    },
                );
            }
            self.marks[other] == Mark::Implied
        })
    }

    /// Logs the hints from the denial of `clause` to the `conflict`, depth first.
    fn show(&mut self, conflict: u32, clause: &[Literal]) {
        clause
            .iter()
            .for_each(|&it| self.mark(variable(it), Mark::Shown));
        let mut path = std::mem::take(&mut self.path);
        path.push((conflict, self.span(conflict)));
        while let Some((reason, rest)) = path.last_mut() {
            let mut others = rest.map(|index| variable(self.arena[index]));
            let Some(next) = others.find(|&it| self.marks[it] == Mark::None) else {
                self.log.hint(Source(self.arena[*reason as usize + SOURCE]));
                path.pop();
                continue;
            };
            self.mark(next, Mark::Shown);
            match self.levels[next] {
                0 => self.log.hint(self.units[next]),
                _ => path.push((self.reasons[next], self.span(self.reasons[next]))),
            }
        }
        self.path = path;
        self.unmark();
    }

    fn mark(&mut self, variable: usize, mark: Mark) {
        self.marks[variable] = mark;
        self.marked.push(variable);
    }

    fn unmark(&mut self) {
        self.work += Work(45 * self.marked.len() as u64);
        self.marked
            .drain(..)
            .for_each(|it| self.marks[it] = Mark::None);
    }

    /// Forgets the half of the learnt clauses with the most glue, and all clauses that hold for good.
    /// Nothing may be decided.
    pub(super) fn forget(&mut self) {
        let mut learnt = std::mem::take(&mut self.learnt);
        learnt.sort_unstable_by_key(|&place| (self.arena[place as usize + GLUE], !place));
        for &place in &learnt[learnt.len() / 2..] {
            self.arena[place as usize + GLUE] = u32::MAX;
        }
        let old = std::mem::take(&mut self.arena);
        self.watches.iter_mut().for_each(Vec::clear);
        let mut rest = &old[..];
        while !rest.is_empty() {
            let clause;
            (clause, rest) = rest.split_at(HEADER + rest[LENGTH] as usize);
            let glue = clause[GLUE];
            if glue != u32::MAX
                && clause[HEADER..]
                    .iter()
                    .all(|&it| self.values[it as usize] <= 0)
            {
                let place = self.store(&clause[HEADER..], Source(clause[SOURCE]), glue);
                self.learnt.extend((glue > KEPT_GLUE).then_some(place));
            }
        }
    }
}
