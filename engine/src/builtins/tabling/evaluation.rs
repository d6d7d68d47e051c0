//! Which tables are still growing, and which of them must run again.
//!
//! The first call of a variant opens a table and *runs* its clauses to exhaustion. A call that meets an open table
//! reads the answers that it has so far, and leaves a *link* from the running table to it. A table is due to run
//! again when one that it is linked to has grown. Tables that are linked in a circle form a group, whose oldest
//! member, the *leader*, runs those that are due until none is; then all of them are complete.
//!
//! A later run repeats little. A derivation is *fresh* once it has used an answer that the last run did not see.
//! One that is not fresh skips the old answers of a link, unless derivations have gone on from that link to
//! another, where they may yet turn fresh.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use super::answers::{Answers, Row};

/// The link that a derivation has read last, and whether it is fresh. Backtracking into a reader restores it.
/// A cut can leave it too far along, which only makes a run repeat more.
#[derive(Clone, Copy)]
pub struct Derivation {
    pub last_link: Option<usize>,
    pub is_fresh: bool,
}

#[derive(Default)]
struct Link {
    /// The last run has read this many answers wherever it called the table.
    seen: usize,
    is_followed: bool,
    /// A reader has been cut, so what it would do with old answers is not known.
    was_cut: bool,
    /// In this run: readers that have not reached the end, and the table's length at the first call and first end.
    readers: usize,
    first_length: Option<usize>,
    first_end: Option<usize>,
}

pub struct OpenTable {
    pub id: usize,
    pub call: Row,
    pub answers: Answers,
    /// A call without variables needs only one answer.
    pub is_settled: bool,
    has_run: bool,
    /// How often its clauses have called an open table.
    reads: usize,
    /// By the position of the table that is read.
    links: FxHashMap<usize, Link>,
    dependents: Vec<usize>,
    announced_length: usize,
    /// For a leader, the position that has run last. It sweeps downwards, so that answers move in batches.
    swept_to: usize,
}

#[derive(Default)]
pub struct Evaluation {
    /// Oldest first. A table's index here is its *position*.
    pub open: Vec<OpenTable>,
    leaders: Vec<usize>,
    due: BTreeSet<usize>,
    /// Innermost last.
    runs: Vec<(usize, Derivation)>,
    pub links: usize,
}

pub enum Next<'a> {
    Run(&'a Row),
    /// The table belongs to the group of an older one.
    Wait,
    Complete(Vec<OpenTable>),
}

impl Evaluation {
    pub fn open(&mut self, id: usize, call: Row) {
        let position = self.open.len();
        self.open.push(OpenTable {
            id,
            call,
            answers: Answers::default(),
            is_settled: false,
            has_run: false,
            reads: 0,
            links: FxHashMap::default(),
            dependents: Vec::new(),
            announced_length: 0,
            swept_to: usize::MAX,
        });
        self.leaders.push(position);
        self.due.insert(position);
    }

    /// What the caller of the table at `position` has to do next.
    pub fn next(&mut self, position: usize) -> Next<'_> {
        if self.leaders.last() != Some(&position) {
            return Next::Wait;
        }
        let below = self.due.range(position..self.open[position].swept_to).next_back();
        let Some(&next) = below.or_else(|| self.due.range(position..).next_back()) else {
            return Next::Complete(self.close(position));
        };
        self.due.remove(&next);
        self.open[position].swept_to = next;
        let is_fresh = !std::mem::replace(&mut self.open[next].has_run, true);
        self.runs.push((next, Derivation { last_link: None, is_fresh }));
        Next::Run(&self.open[next].call)
    }

    /// Removes the tables from `position` on.
    pub fn close(&mut self, position: usize) -> Vec<OpenTable> {
        while self.leaders.pop_if(|leader| *leader >= position).is_some() {}
        while self.runs.pop_if(|run| run.0 >= position).is_some() {}
        while self.due.last().is_some_and(|&last| last >= position) {
            self.due.pop_last();
        }
        let closed = self.open.split_off(position.min(self.open.len()));
        self.links -= closed.iter().map(|table| table.links.len()).sum::<usize>();
        closed
    }

    /// The table whose clauses are running, and whether the derivation is fresh.
    pub fn running(&mut self) -> Option<(&mut OpenTable, bool)> {
        let &(position, derivation) = self.runs.last()?;
        Some((&mut self.open[position], derivation.is_fresh))
    }

    pub fn reads(&self) -> usize {
        self.runs.last().map_or(0, |run| self.open[run.0].reads)
    }

    pub fn end_run(&mut self) -> Option<()> {
        let (position, _) = self.runs.pop()?;
        let mut links = std::mem::take(&mut self.open[position].links);
        for (&read, link) in &mut links {
            link.was_cut |= std::mem::take(&mut link.readers) > 0;
            let (first_length, first_end) = (link.first_length.take(), link.first_end.take());
            let length = self.open.get(read).map_or(0, |table| table.answers.len());
            link.seen = if link.was_cut { first_length } else { first_end }.unwrap_or(length);
        }
        let table = &mut self.open[position];
        table.links = links;
        let length = table.answers.len();
        if std::mem::replace(&mut table.announced_length, length) < length {
            let is_behind = |&dependent: &usize| {
                let dependent = self.open.get(dependent).filter(|dependent| !dependent.is_settled);
                dependent
                    .and_then(|dependent| dependent.links.get(&position))
                    .is_some_and(|link| link.seen < length)
            };
            self.due.extend(self.open[position].dependents.iter().copied().filter(is_behind));
        }
        Some(())
    }

    /// The running table calls the one at `position`. Returns the first answer to read, and the derivation so far.
    pub fn begin_reading(&mut self, position: usize) -> Option<(usize, Derivation)> {
        let &(reader, derivation) = self.runs.last()?;
        while self.leaders.pop_if(|leader| *leader > position).is_some() {}
        if !self.open[reader].links.contains_key(&position) {
            self.open[position].dependents.push(reader);
            self.links += 1;
        }
        self.open[reader].reads = self.open[reader].reads.wrapping_add(1);
        let length = self.open[position].answers.len();
        let links = &mut self.open[reader].links;
        if let Some(last) = derivation.last_link.and_then(|last| links.get_mut(&last)) {
            last.is_followed = true;
        }
        let link = links.entry(position).or_default();
        link.readers += 1;
        link.first_length.get_or_insert(length);
        Some((
            if derivation.is_fresh || link.is_followed || link.was_cut { 0 } else { link.seen },
            derivation,
        ))
    }

    /// Where the answers from `start` on end, as far as they are all old or all new. `None` if there are no more.
    pub fn read_on(&mut self, position: usize, start: usize, before: Derivation) -> Option<usize> {
        let (reader, derivation) = self.runs.last_mut()?;
        let length = self.open.get(position)?.answers.len();
        let link = self.open[*reader].links.get_mut(&position)?;
        if start >= length {
            link.readers = link.readers.saturating_sub(1);
            link.first_end.get_or_insert(length);
            *derivation = before;
            return None;
        }
        let is_new = start >= link.seen || link.was_cut;
        *derivation = Derivation { last_link: Some(position), is_fresh: before.is_fresh || is_new };
        Some(if is_new { length } else { link.seen })
    }
}
