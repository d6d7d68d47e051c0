//! The search that teams share, in Prolog's order.
//!
//! It is a list of *segments*. Each is what a sequential run would do from taking one public alternative until it
//! backtracks into the next. A branch that publishes choice points puts their segments right after its own, youngest
//! first. The first segment is leftmost; the others keep their answers until those before them are done.
//!
//! A cut removes a run of segments, but a cut to its left may yet remove the cut itself. So it is kept *pending*
//! until every segment is done that has come between it and the publication of the oldest node that it removes. A
//! `findall/3` waits likewise, for those since it was opened.
//!
//! Every untaken alternative is on the stacks of a live branch to its left. A branch keeps that so: it parks only if
//! it has no such alternative, or if the next live segment is a suspended branch, which has them all and which it then
//! resumes.

use std::collections::VecDeque;
use std::sync::Arc;
use std::sync::atomic::Ordering::{Relaxed, SeqCst};

use rustc_hash::FxHashMap;

use super::{Public, Shipment};
use crate::events::{EventKind, Id};
use crate::machine::{Machine, Node, Part};
use crate::parallel::link::Address;
use crate::parallel::pool::{Outcome, Pool};
use crate::sync::protocol::{AtomicBool, AtomicU64, AtomicUsize, Mutex, MutexGuard, lock};

#[derive(Default)]
pub struct Search {
    segments: Mutex<Segments>,
    has_resumable: AtomicBool,
    /// The engine has an answer, and has not asked for the next.
    pub(super) is_held: AtomicBool,
    /// The calls that branches have made since.
    pub(super) calls_while_held: AtomicU64,
    /// Branches that are running, on their way, or pruned but not stopped yet.
    pub(super) branches: AtomicUsize,
    /// The calls that a branch makes between two copies, while copies are not paying off.
    pub(super) delay: AtomicU64,
}

impl Search {
    pub fn clear(&self) {
        *lock(&self.segments) = Segments::default();
        [&self.has_resumable, &self.is_held].into_iter().for_each(|flag| flag.store(false, SeqCst));
        [&self.calls_while_held, &self.delay].into_iter().for_each(|count| count.store(0, Relaxed));
        self.branches.store(0, SeqCst);
    }

    pub(super) fn lock(&self) -> MutexGuard<'_, Segments> {
        lock(&self.segments)
    }

    pub fn has_resumable(&self) -> bool {
        self.has_resumable.load(SeqCst)
    }

    /// Whether only one branch can be running code.
    pub fn has_no_copies(&self) -> bool {
        self.branches.load(SeqCst) <= 1
    }
}

enum State {
    Untaken,
    Running(Address),
    Suspended(Box<Shipment>),
    Done,
}

struct Cut {
    first: Node,
    end: Option<Node>,
    origin: Node,
}

type Bags = FxHashMap<Id, Vec<Part>>;

struct Segment {
    node: Node,
    state: State,
    /// Answers of the query, and last perhaps an exception.
    outcomes: VecDeque<Outcome>,
    bags: Bags,
    cuts: Vec<Cut>,
    /// The origin of the bag that it waits to close.
    awaited_bag: Option<Node>,
    is_told_leftmost: bool,
}

impl Segment {
    fn new(node: Node, state: State) -> Segment {
        let (outcomes, bags, cuts) = Default::default();
        Segment { node, state, outcomes, bags, cuts, awaited_bag: None, is_told_leftmost: false }
    }

    fn is_over(&self) -> bool {
        matches!(self.state, State::Done) && self.cuts.is_empty()
    }
}

fn add_answers(bags: &mut Bags, more: impl IntoIterator<Item = (Id, Vec<Part>)>) {
    more.into_iter().for_each(|(bag, mut parts)| bags.entry(bag).or_default().append(&mut parts));
}

/// A running branch's place in the list, while the lock is held.
#[derive(Clone, Copy)]
pub struct Place(usize);

#[derive(Default)]
pub struct Segments {
    list: Vec<Segment>,
    /// From the segments that have left the front.
    bags: Bags,
    is_held: bool,
    /// `World::copy_epoch` when the search began.
    pub epoch: u64,
}

impl Segments {
    pub fn begin(&mut self, node: Node, branch: Address, epoch: u64) {
        (self.list, self.epoch) = (vec![Segment::new(node, State::Running(branch))], epoch);
    }

    fn index(&self, node: &Node) -> Option<usize> {
        self.list.iter().position(|segment| Arc::ptr_eq(&segment.node, node))
    }

    /// `None` if the branch has been pruned.
    pub fn place(&self, node: &Node) -> Option<Place> {
        self.index(node).filter(|&index| matches!(self.list[index].state, State::Running(_))).map(Place)
    }

    pub fn is_leftmost(&self, Place(index): Place) -> bool {
        index == 0 && !self.is_held && self.list[0].outcomes.is_empty()
    }

    pub fn len(&self) -> usize {
        self.list.len()
    }

    pub fn suspended(&self) -> usize {
        self.list.iter().filter(|segment| matches!(segment.state, State::Suspended(_))).count()
    }

    /// Whether all that comes before it is done.
    pub fn is_first_alive(&self, Place(index): Place) -> bool {
        self.list[..index].iter().all(Segment::is_over)
    }

    /// `nodes` are oldest first. Returns the segment that comes after the oldest.
    pub fn publish(&mut self, Place(index): Place, nodes: &[Node]) -> Option<Node> {
        let end = self.list.get(index + 1).map(|next| next.node.clone());
        self.list.splice(
            index + 1..index + 1,
            nodes.iter().rev().map(|node| Segment::new(node.clone(), State::Untaken)),
        );
        end
    }

    /// The bottommost alternative that nobody has taken, of those that `is_wanted`.
    pub fn untaken(&self, Place(index): Place, is_wanted: impl Fn(Id) -> bool) -> Option<Node> {
        let later = self.list[index..].iter();
        later
            .filter(|segment| matches!(segment.state, State::Untaken))
            .map(|segment| &segment.node)
            .find(|node| is_wanted(***node))
            .cloned()
    }

    pub fn take(&mut self, node: &Node, branch: Address) {
        let index = self.index(node).expect("the segment is untaken");
        self.list[index].state = State::Running(branch);
    }

    /// Returns how many outcomes it has waiting.
    pub fn add_outcome(&mut self, Place(index): Place, outcome: Outcome) -> usize {
        self.list[index].is_told_leftmost = false;
        self.list[index].outcomes.push_back(outcome);
        self.list.iter().map(|segment| segment.outcomes.len()).sum()
    }

    /// The branch has cut its public choice points from `oldest` to `youngest`.
    pub fn cut(&mut self, Place(index): Place, oldest: &Public, youngest: &Public) {
        let cut =
            Cut { first: youngest.node.clone(), end: oldest.end.clone(), origin: oldest.origin.clone() };
        self.list[index].cuts.push(cut);
    }

    pub fn finish(&mut self, Place(index): Place, answers: Vec<(Id, Vec<Part>)>) {
        let segment = &mut self.list[index];
        (segment.state, segment.awaited_bag) = (State::Done, None);
        add_answers(&mut segment.bags, answers);
    }

    /// After `finish`: whether the branch should resume the next one, rather than take an alternative.
    pub fn should_make_way(&mut self, pool: &Pool, machine: &mut Machine, Place(index): Place) -> bool {
        self.apply_cuts(pool, machine);
        let next = (index..self.list.len()).find(|&later| !self.list[later].is_over());
        next.is_some_and(|next| self.is_resumable(next))
    }

    pub fn suspend(&mut self, Place(index): Place, branch: Shipment) {
        self.list[index].state = State::Suspended(Box::new(branch));
    }

    fn is_resumable(&self, index: usize) -> bool {
        let segment = &self.list[index];
        matches!(segment.state, State::Suspended(_))
            && (self.is_first_alive(Place(index))
                || segment.awaited_bag.as_ref().is_some_and(|origin| self.is_settled(origin, index)))
    }

    pub fn resume(&mut self, agent: usize) -> Option<Box<Shipment>> {
        let index = (0..self.list.len()).find(|&index| self.is_resumable(index))?;
        let State::Suspended(branch) = std::mem::replace(&mut self.list[index].state, State::Done) else {
            return None;
        };
        self.list[index].state = State::Running(Address { agent, task: branch.goal });
        Some(branch)
    }

    /// Whether everything from `origin` up to the segment at `index` is over.
    fn is_settled(&self, origin: &Node, index: usize) -> bool {
        let start = self.list[..=index].iter().rposition(|segment| Arc::ptr_eq(&segment.node, origin));
        self.list[start.unwrap_or(0)..index].iter().all(Segment::is_over)
    }

    /// The other branches' answers for a bag, or `None` if some are still to come.
    pub fn gather(&mut self, Place(index): Place, bag: Id, origin: &Node) -> Option<Vec<Part>> {
        let is_settled = self.is_settled(origin, index);
        self.list[index].awaited_bag = (!is_settled).then(|| origin.clone());
        let holders = [&mut self.bags]
            .into_iter()
            .chain(self.list[..index].iter_mut().map(|segment| &mut segment.bags));
        is_settled.then(|| holders.filter_map(|bags| bags.remove(&bag)).flatten().collect())
    }

    /// For the leftmost branch: ends the search, and returns the answers that bags have from the left.
    pub fn dissolve(&mut self, pool: &Pool, machine: &mut Machine) -> Bags {
        self.remove(pool, machine, 1..self.list.len());
        pool.search.has_resumable.store(false, SeqCst);
        std::mem::take(self).bags
    }

    fn remove(&mut self, pool: &Pool, machine: &mut Machine, run: std::ops::Range<usize>) {
        for segment in &mut self.list[run] {
            let goal = match std::mem::replace(segment, Segment::new(segment.node.clone(), State::Done)).state
            {
                State::Done => continue,
                State::Untaken => None,
                State::Suspended(branch) => Some(branch.goal),
                State::Running(branch) => {
                    pool.poke(branch, None);
                    Some(branch.task)
                }
            };
            machine.stats.branches_pruned += u64::from(goal.is_some());
            machine.record(|| EventKind::Prune { node: *segment.node, goal });
        }
    }

    fn apply_cuts(&mut self, pool: &Pool, machine: &mut Machine) {
        for index in 0..self.list.len() {
            while let Some(due) =
                self.list[index].cuts.iter().position(|cut| self.is_settled(&cut.origin, index))
            {
                let cut = self.list[index].cuts.remove(due);
                let [first, end] = [Some(&cut.first), cut.end.as_ref()].map(|node| {
                    node.map_or(self.list.len(), |node| self.index(node).expect("it lies to the right"))
                });
                self.remove(pool, machine, first..end);
            }
        }
    }

    /// Returns whether the engine was being kept from the search.
    pub fn release(&mut self) -> bool {
        std::mem::take(&mut self.is_held)
    }

    /// After any change: does what has become due, and tells the branches that can go on.
    pub fn advance(&mut self, pool: &Pool, machine: &mut Machine) {
        self.apply_cuts(pool, machine);
        while !self.is_held {
            let outcome = match self.list.first_mut() {
                Some(first) => first.outcomes.pop_front(),
                None => Some(Outcome::Done),
            };
            if let Some(outcome) = outcome {
                self.is_held = true;
                pool.search.calls_while_held.store(0, Relaxed);
                pool.post_outcome(machine.agent, outcome);
            } else if self.list[0].is_over() {
                add_answers(&mut self.bags, self.list.remove(0).bags);
            } else {
                break;
            }
        }
        pool.search.is_held.store(self.is_held, Relaxed);
        self.merge_finished();
        let mut has_resumable = false;
        for index in 0..self.list.len() {
            let segment = &self.list[index];
            let is_promoted = self.is_leftmost(Place(index)) && !segment.is_told_leftmost;
            let can_close = segment.awaited_bag.as_ref().is_some_and(|origin| self.is_settled(origin, index));
            has_resumable = has_resumable || self.is_resumable(index);
            if let (&State::Running(branch), true) = (&segment.state, is_promoted || can_close) {
                self.list[index].is_told_leftmost = is_promoted;
                pool.poke(branch, None);
            }
        }
        pool.search.has_resumable.store(has_resumable, SeqCst);
        if has_resumable {
            pool.wake_free_agent();
        }
    }

    /// Keeps the list short. A segment that something refers to is a boundary of some cut or bag, and stays.
    fn merge_finished(&mut self) {
        self.list.dedup_by(|segment, before| {
            let is_empty = segment.outcomes.is_empty() && segment.bags.is_empty();
            let can_go =
                segment.is_over() && Arc::strong_count(&segment.node) == 1 && (is_empty || before.is_over());
            if can_go {
                before.outcomes.append(&mut segment.outcomes);
                add_answers(&mut before.bags, std::mem::take(&mut segment.bags));
            }
            can_go
        });
    }
}
