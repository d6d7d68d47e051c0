//! parback: every goal of the conjunction is a task, whose answers are memoed and combined.
//!
//! The owner alternates between two states. While it *waits*, it has nothing on top of the stacks, and its goals
//! backtrack at the same time. While it *goes on* with a combination, its goals are quiet, and a ghost choice point
//! leads back here. A variable thus has one value at a time.

use std::sync::Arc;

use super::agent::{Agent, Turn};
use super::answers::MEMO_BYTES;
use super::combinations::Combinations;
use super::link::{Link, Memo, Order, Phase, Report, Urgency};
use super::pool::Pool;
use super::task::{GuardKind, Next, Task};
use crate::budget::Charge;
use crate::events::{EventKind, Id, Need, WaitReason};
use crate::machine::{Binding, Direction, Frame, Heap};
use crate::terms::{CELL, Exception, Fallible, TermBuf};

enum Answer {
    Memoed(Memo),
    /// The only answer of a goal that left no choice point, which is never copied.
    Whole(Vec<Binding>, Box<Heap>),
    /// Its terms are on the owner's heap, beneath the ghost choice point, and need not be copied again.
    Installed(Vec<Binding>),
}

enum Ending {
    Exhausted,
    Raised(TermBuf),
}

struct Member {
    link: Arc<Link>,
    answers: Vec<Answer>,
    ending: Option<Ending>,
}

pub struct Combiner {
    pub id: Id,
    /// The parcall frame as it was; it is no longer on the stack.
    frame: Frame,
    members: Vec<Member>,
    combinations: Combinations,
    /// For the installed answers' bindings.
    charge: Charge,
    installed_bytes: usize,
}

/// What the owner can do with the answers that it has.
#[derive(PartialEq)]
enum Prospect {
    Wait,
    Combine,
    /// With the member that has no answer at all, if that is why.
    Fail(Option<usize>),
    Throw(usize),
}

impl Combiner {
    pub fn links(&self) -> impl Iterator<Item = &Arc<Link>> {
        self.members.iter().map(|member| &member.link)
    }

    fn answer_counts(members: &[Member]) -> impl Fn(usize) -> usize {
        |member| members[member].answers.len()
    }

    /// The member that Prolog would be running: the first without an answer, or else the last that may have more.
    fn next_in_order(&self) -> Option<usize> {
        let unanswered = self.members.iter().position(|member| member.answers.is_empty());
        unanswered.or_else(|| {
            self.members.iter().rposition(|member| !matches!(member.ending, Some(Ending::Exhausted)))
        })
    }

    fn prospect(&self) -> Prospect {
        let has_failed =
            |member: &Member| member.answers.is_empty() && matches!(member.ending, Some(Ending::Exhausted));
        if let Some(member) = self.members.iter().position(has_failed) {
            return Prospect::Fail(Some(member));
        }
        let is_complete = self.members.iter().all(|member| !member.answers.is_empty());
        if is_complete && self.combinations.has_next(Combiner::answer_counts(&self.members)) {
            return Prospect::Combine;
        }
        // An error waits until Prolog would have met it, after every answer that Prolog would have given.
        match self.next_in_order() {
            Some(member) if self.members[member].ending.is_some() => Prospect::Throw(member),
            Some(_) => Prospect::Wait,
            None => Prospect::Fail(None),
        }
    }

    /// Tells the members what they should be doing. Returns whether none is active.
    pub fn direct(&self, pool: &Pool, is_awake: bool, owner: Urgency) -> bool {
        let order = if is_awake && self.prospect() == Prospect::Wait { Order::Run } else { Order::Hold };
        let is_complete = self.members.iter().all(|member| !member.answers.is_empty());
        let open = self.members.iter().filter(|member| member.ending.is_none()).count();
        let in_order = self.next_in_order();
        let mut are_quiet = true;
        for (index, member) in
            self.members.iter().enumerate().rev().filter(|(_, member)| member.ending.is_none())
        {
            let need = match () {
                _ if order == Order::Hold => Need::Speculative,
                _ if member.answers.is_empty() || is_complete && open == 1 => Need::Needed,
                _ if is_complete => Need::Optional,
                _ => Need::Speculative,
            };
            let leftmost = order == Order::Run && owner.leftmost && in_order == Some(index);
            are_quiet &= member.link.direct(pool, order, Urgency { need: need.min(owner.need), leftmost })
                != Phase::Active;
        }
        are_quiet
    }
}

impl Agent {
    /// Makes tasks of the goals from `first` on. With `split`, that goal has run in place and has an answer.
    pub(super) fn begin_combining(
        &mut self,
        task: &mut Task,
        frame: Frame,
        first: usize,
        split: bool,
    ) -> Fallible<Turn> {
        self.offer_older_frames(task);
        let id = self.examine(task, &frame).id;
        let mut members = Vec::new();
        for slot in first..frame.site.width() {
            let link = self.examine(task, &frame).links[slot].take().unwrap_or_else(|| {
                let link = self.new_link(task, &frame, slot);
                if slot > first || !split {
                    self.machine.record(|| EventKind::Offer { conjunction: id, slot, goal: link.job.id });
                }
                link
            });
            members.push(Member { link, answers: Vec::new(), ending: None });
        }
        if split {
            self.split(task, &frame, id, members[0].link.clone());
        } else {
            task.guards.pop();
            self.machine.remove_frame(&frame);
        }
        let (combinations, charge) = (Combinations::new(members.len()), Charge::new(&self.world.budget));
        Ok(self.await_answers(
            task,
            Box::new(Combiner { id, frame, members, combinations, charge, installed_bytes: 0 }),
        ))
    }

    /// Turns the goal that has run in place into a task, which then memoes the answer that it has.
    fn split(&mut self, task: &mut Task, frame: &Frame, conjunction: Id, link: Arc<Link>) {
        let (goal, slot) = (link.job.id, link.job.slot);
        let text =
            self.machine.is_tracing().then(|| self.machine.slot_text(frame.site, slot, &link.job.arguments));
        let mut child = Task::new(goal, Some(link.clone()), task.urgency, &self.world.program);
        child.guards = task.take_guards_above(frame.level);
        task.guards.pop();
        for grandchild in child.guards.iter().flat_map(|guard| guard.kind.links()) {
            let mut state = grandchild.state();
            (state.owner, state.parent) = (self.address(&child), child.as_parent());
        }
        {
            let mut state = link.state();
            (state.phase, state.order, state.runner) = (Phase::Active, Order::Run, Some(self.id));
        }
        let split = self.machine.split_off(frame, goal);
        let (from, section, moved) = (split.divided, split.sections[0], &split.sections[1..]);
        self.machine.record(|| EventKind::Split {
            conjunction,
            slot,
            goal,
            text: text.unwrap_or_default(),
            from,
            section,
            moved: moved.to_vec(),
        });
        self.machine.fail();
        let owner = self.machine.switch_out();
        self.machine.switch_in(split.context);
        self.answer(&mut child);
        self.attend(child, None);
        self.machine.switch_in(owner);
    }

    fn await_answers(&mut self, task: &mut Task, combiner: Box<Combiner>) -> Turn {
        self.machine.record(|| EventKind::Wait { goal: task.id, reason: WaitReason::Answer });
        self.machine.continue_at_slot(&combiner.frame, combiner.frame.site.width());
        task.next = Next::Combine(combiner);
        Turn::Yield
    }

    /// Takes in the members' reports and redirects them. Returns whether the waiting owner can go on.
    pub(super) fn review_answers(&mut self, task: &mut Task) -> bool {
        let (is_awake, urgency) = (task.is_awake(), task.urgency);
        let Next::Combine(combiner) = &mut task.next else { return true };
        self.collect_reports(combiner);
        let are_quiet = combiner.direct(&self.pool, is_awake, urgency);
        match combiner.prospect() {
            Prospect::Wait => false,
            Prospect::Combine => are_quiet,
            Prospect::Fail(_) | Prospect::Throw(_) => true,
        }
    }

    fn collect_reports(&mut self, combiner: &mut Combiner) {
        let waiting = |combiner: &Combiner| {
            combiner.combinations.waiting(Combiner::answer_counts(&combiner.members)).count()
        };
        let waiting_before = waiting(combiner);
        for member in combiner.members.iter_mut().filter(|member| member.ending.is_none()) {
            let mut state = member.link.state();
            let work = state.work;
            for report in state.reports.drain(..) {
                match report {
                    Report::Memo(memo) => member.answers.push(Answer::Memoed(memo)),
                    Report::Answer { bindings, heap, .. } => {
                        member.answers.push(Answer::Whole(bindings, heap));
                        member.ending = Some(Ending::Exhausted);
                        self.pace(work);
                    }
                    Report::Exhausted => member.ending = Some(Ending::Exhausted),
                    Report::Raised(ball) => member.ending = Some(Ending::Raised(ball)),
                }
            }
        }
        self.machine.stats.simultaneous_answers += u64::from(waiting_before < 2 && waiting(combiner) >= 2);
    }

    /// Goes on with the next combination, or waits for one. No member is active if there is one.
    pub(super) fn combine(&mut self, task: &mut Task, mut combiner: Box<Combiner>) -> Fallible<Turn> {
        let result = match combiner.prospect() {
            Prospect::Wait => return Ok(self.await_answers(task, combiner)),
            Prospect::Combine => match self.install_next(&mut combiner) {
                Ok(Some(ghost)) => {
                    task.add_guard(ghost, GuardKind::Ghost(combiner));
                    return Ok(Turn::Continue);
                }
                Ok(None) => {
                    self.abandon(task, GuardKind::Ghost(combiner));
                    return Ok(Turn::Continue);
                }
                Err(exception) => Err(exception),
            },
            Prospect::Fail(member) => {
                if let Some(slot) = member.map(|member| combiner.members[member].link.job.slot) {
                    self.machine.record(|| EventKind::InsideFailure { conjunction: combiner.id, slot });
                }
                Ok(())
            }
            Prospect::Throw(member) => match combiner.members[member].ending.take() {
                Some(Ending::Raised(ball)) => Err(Exception::Ball(Box::new(ball))),
                _ => unreachable!("the member has raised an exception"),
            },
        };
        self.abandon(task, GuardKind::Ghost(combiner));
        self.machine.fail();
        result.map(|()| if task.dying.is_empty() { Turn::Continue } else { Turn::Yield })
    }

    /// Returns the level of the ghost choice point, unless this is the last combination.
    fn install_next(&mut self, combiner: &mut Combiner) -> Fallible<Option<usize>> {
        let Combiner { id, frame, members, combinations, charge, installed_bytes } = combiner;
        let selection: smallvec::SmallVec<[usize; 8]> =
            combinations.next(Combiner::answer_counts(members)).expect("there is a combination").into();
        self.machine.activate(Direction::Forward);
        for (member, &index) in members.iter_mut().zip(&selection) {
            let answer = &mut member.answers[index];
            if !matches!(answer, Answer::Installed(_)) {
                let bindings = self.put_on_heap(std::mem::replace(answer, Answer::Installed(Vec::new())))?;
                *installed_bytes += MEMO_BYTES + bindings.len() * 2 * CELL;
                charge.cover(*installed_bytes)?;
                *answer = Answer::Installed(bindings);
            }
        }
        let is_last = members.iter().all(|member| matches!(member.ending, Some(Ending::Exhausted)))
            && !combinations.has_next(Combiner::answer_counts(members));
        let ghost = if is_last { None } else { Some(self.machine.push_guarded(frame)?) };
        for (member, &index) in members.iter().zip(&selection) {
            if let Answer::Installed(bindings) = &member.answers[index] {
                self.machine.install_bindings(bindings).inspect_err(|_| {
                    if ghost.is_some() {
                        self.machine.pop_guarded();
                    }
                })?;
            }
        }
        let finished_in_place = std::iter::repeat_n(0, frame.site.width() - members.len());
        self.machine.record(|| EventKind::Combine {
            conjunction: *id,
            answers: finished_in_place.chain(selection).collect(),
        });
        self.machine.record(|| EventKind::Join { conjunction: *id });
        self.machine.continue_at_slot(frame, frame.site.width());
        Ok(ghost)
    }

    fn put_on_heap(&mut self, answer: Answer) -> Fallible<Vec<Binding>> {
        Ok(match answer {
            Answer::Memoed(Memo { mut bindings, terms, .. }) => {
                let relocation = self.machine.import_cells_unchecked(&terms)?;
                bindings.iter_mut().for_each(|(_, value)| *value = relocation.apply(*value));
                bindings
            }
            Answer::Whole(bindings, heap) => {
                self.machine.append_heap(*heap);
                bindings
            }
            Answer::Installed(bindings) => bindings,
        })
    }
}
