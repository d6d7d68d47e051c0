//! The answers that each open `findall/3` has so far.

use smallvec::SmallVec;

use super::build::KEPT_BYTES;
use super::{Machine, Node};
use crate::budget::Charge;
use crate::events::Id;
use crate::terms::{CELL, Cell, Exception, Fallible, TermBuf};

pub struct Bag {
    /// The newest choice point when it was opened; an exception caught at or below that discards it.
    pub(super) level: usize,
    /// In order. Only a shared bag has more than one.
    parts: SmallVec<[Part; 1]>,
    shared: Option<SharedBag>,
}

/// Answers that one branch has found in a row.
pub struct Part {
    terms: TermBuf,
    answers: Vec<Cell>,
    charge: Charge,
}

/// Other teams have copies of the bag, in which they collect the answers of their own alternatives.
#[derive(Clone)]
pub struct SharedBag {
    pub id: Id,
    /// Where in the search it was opened.
    pub origin: Node,
}

impl Part {
    fn bytes(&self) -> usize {
        self.terms.bytes() + self.answers.len() * CELL
    }
}

impl Bag {
    pub(super) fn empty_copy(&self) -> Bag {
        Bag { level: self.level, parts: SmallVec::new(), shared: self.shared.clone() }
    }
}

impl Machine {
    pub fn open_bag(&mut self) {
        self.context.bags.push(Bag { level: self.context.level, parts: SmallVec::new(), shared: None });
    }

    pub fn add_to_bag(&mut self, answer: Cell) -> Fallible<()> {
        self.check_room(0)?;
        let Some(bag) = self.context.bags.last_mut() else { return Ok(()) };
        if bag.parts.is_empty() {
            bag.parts.push(self.spare_part.take().unwrap_or_else(|| Part {
                terms: TermBuf::default(),
                answers: Vec::new(),
                charge: Charge::new(&self.world.budget),
            }));
        }
        let part = bag.parts.last_mut().expect("the bag has a part");
        let copy = part.terms.copy_with_attributes(self.space.terms(), answer);
        part.charge.cover(part.bytes())?;
        part.answers.push(copy);
        Ok(())
    }

    /// The answers in the newest bag, as a list that ends in `tail`.
    pub fn close_bag(&mut self, tail: Cell) -> Fallible<Cell> {
        if self.shared_bag().is_some() {
            self.awaits_bag = true;
            return Err(Exception::NeedsTurn);
        }
        let Some(mut bag) = self.context.bags.pop() else { return Ok(tail) };
        let list = self.import_parts(&bag.parts, tail);
        if list.is_err() {
            self.context.bags.push(bag);
        } else if let Some(mut part) = bag.parts.pop().filter(|part| part.bytes() <= KEPT_BYTES) {
            part.terms.clear();
            part.answers.clear();
            self.spare_part = Some(part);
        }
        list
    }

    fn import_parts(&mut self, parts: &[Part], tail: Cell) -> Fallible<Cell> {
        if let [part] = parts {
            let relocation = self.import_cells(&part.terms)?;
            return self.list_of(part.answers.len(), tail, |index, _| relocation.apply(part.answers[index]));
        }
        let mut answers = Vec::new();
        for part in parts {
            let relocation = self.import_cells(&part.terms)?;
            answers.extend(part.answers.iter().map(|&answer| relocation.apply(answer)));
        }
        self.new_list(&answers, tail)
    }

    /// The newest bag, if it cannot be closed before the other teams' answers have been put in.
    pub fn shared_bag(&self) -> Option<&SharedBag> {
        self.context.bags.last()?.shared.as_ref()
    }

    /// Before the choice point at `level` becomes public.
    pub(super) fn share_bags(&mut self, level: usize, origin: &Node) {
        for bag in self.context.bags.iter_mut().filter(|bag| bag.level < level) {
            bag.shared
                .get_or_insert_with(|| SharedBag { id: self.world.journal.new_id(), origin: origin.clone() });
        }
    }

    /// Empties the shared bags.
    pub fn take_shared_answers(&mut self) -> Vec<(Id, Vec<Part>)> {
        let filled = self.context.bags.iter_mut().filter(|bag| !bag.parts.is_empty());
        filled
            .filter_map(|bag| Some((bag.shared.as_ref()?.id, std::mem::take(&mut bag.parts).into_vec())))
            .collect()
    }

    /// Makes private each shared bag for which `earlier` gives the answers that come before its own.
    pub fn complete_bags(&mut self, mut earlier: impl FnMut(Id) -> Option<Vec<Part>>) {
        for bag in &mut self.context.bags {
            if let Some(parts) = bag.shared.as_ref().and_then(|shared| earlier(shared.id)) {
                bag.parts.insert_many(0, parts);
                bag.shared = None;
            }
        }
    }
}
