//! Which task an agent runs.
//!
//! Needed work comes before optional backtracking, and that before speculation; an unstarted goal has the need of
//! its owner. Among equals the task nearest the top of the stacks runs, so that backtracking is out of order rather
//! than trapped. A task that has been passed over for long runs whatever its rank, unless it is speculative.

use std::sync::Arc;

use super::agent::{Agent, Status};
use super::goal_queue::Request;
use super::killing::is_doomed;
use super::link::{Link, Report, Urgency};
use super::offering::SMALL_GOAL;
use super::pool::{Mail, Query};
use super::task::{Next, Task};
use crate::events::{EventKind, Id, Need};
use crate::machine::Machine;
use crate::terms::{Cell, Fallible, Functor, atoms};

/// Calls after which the other tasks count as passed over once more. An answer counts so too.
const QUANTUM: u64 = 1 << 16;
const STARVED: u32 = 16;
/// How long an idle agent leaves an optional goal trapped, in case what covers it is about to be resumed:
/// in ticks, or microseconds.
const PATIENCE: u64 = 500;

#[derive(Default)]
pub struct Schedule {
    /// When the current task's pause ends.
    pub pause_end: Option<u64>,
    quantum_start: u64,
    /// How often the goal queue has been passed over.
    offers_passed_over: u32,
    patience_end: Option<u64>,
    /// What the last `Run` or `Idle` event said.
    announced: Option<(Id, Need)>,
}

impl Schedule {
    #[inline]
    pub fn is_due(&self, machine: &Machine) -> bool {
        machine.stats.inferences - self.quantum_start >= QUANTUM
    }
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Rank {
    starved: u32,
    need: Need,
    is_free: bool,
    leftmost: bool,
    height: usize,
}

impl Agent {
    /// Reads the mail, and makes the best task the current one.
    pub(super) fn choose_task(&mut self) -> Status {
        if self.schedule.is_due(&self.machine) {
            self.schedule.quantum_start = self.machine.stats.inferences;
            self.pass_over_others();
            self.schedule.offers_passed_over += 1;
        }
        if let Some(task) = self.current.take() {
            self.store(task, true);
        }
        loop {
            self.read_mail();
            if self.has_missed_kills() {
                self.notice_kills();
                continue;
            }
            if self.should_share() {
                self.begin_sharing();
                continue;
            } else if self.tasks.is_empty() && self.resume_branch() {
                continue;
            }
            let best = self.ready.iter().map(|id| (self.rank(&self.tasks[id]), *id)).max();
            let runnable = self.best_runnable(best);
            let wanted = match runnable {
                Some((rank, _)) if rank.starved > 0 => None,
                Some(_) if self.schedule.offers_passed_over >= STARVED => Some(Need::Optional),
                Some((Rank { need, is_free: false, .. }, _)) if need < Need::Needed => Some(need),
                Some((rank, _)) => [Need::Optional, Need::Needed].into_iter().find(|&need| need > rank.need),
                None => Some(Need::Speculative),
            };
            let request = self.request(wanted, runnable.map(|(rank, _)| rank.need));
            let task = match (self.pool.take_offer(self.id, request), runnable) {
                (Some(link), _) => self.start(link),
                (None, Some((_, id))) => self.resume(id),
                (None, None) if self.has_missed_branch() => continue,
                (None, None) => {
                    self.announce(None);
                    return Status::Waiting(self.schedule.patience_end.or(self.when_to_look_for_space()));
                }
            };
            self.schedule.offers_passed_over %= STARVED;
            if let Some(mut task) = task {
                (task.passed_over, self.schedule.patience_end) = (0, None);
                self.announce(Some(&task));
                self.current = Some(task);
                return Status::Busy;
            }
        }
    }

    fn request(&mut self, wanted: Option<Need>, own: Option<Need>) -> Request {
        let (is_alone, kept_nodes) = (self.tasks.is_empty(), self.kept_nodes());
        // It may be the only agent that can resume the leftmost branch.
        let is_needed_as_host = is_alone && self.can_host() && self.pool.search.has_resumable();
        let options = &self.world.options;
        let worth_waiting = if options.stress { 4 } else { SMALL_GOAL };
        let leaves_before = if options.lockstep.is_some() {
            0
        } else {
            self.machine.stats.inferences.saturating_sub(worth_waiting)
        };
        Request {
            team: self.team,
            may_change_team: is_alone && self.world.options.regroups(),
            wanted: wanted.filter(|_| !is_needed_as_host),
            own,
            oldest: self.takes_oldest(),
            leaves_before,
            kept_nodes,
        }
    }

    /// Of its own offers an agent takes the newest, which goes depth first, unless the flag `goal_queue` says not.
    fn takes_oldest(&self) -> bool {
        self.world.flags.is_fifo()
            || self.world.options.stress && self.machine.stats.inferences.is_multiple_of(3)
    }

    pub(super) fn pass_over_others(&mut self) {
        for id in &self.ready {
            self.tasks.entry(*id).and_modify(|task| task.passed_over += 1);
        }
    }

    fn rank(&self, task: &Task) -> Rank {
        let context = task.context.as_ref().expect("a stored task has its context");
        let Urgency { need, leftmost } = task.urgency;
        // Whichever way it goes now, a goal that computes will soon backtrack.
        let computes = matches!(task.next, Next::Emulate | Next::Pause(_) | Next::Retry { .. });
        Rank {
            starved: if need == Need::Speculative { 0 } else { task.passed_over.saturating_sub(STARVED - 1) },
            need,
            is_free: need == Need::Needed || !computes || !self.machine.is_covered(context),
            leftmost: leftmost && need == Need::Needed,
            height: self.machine.height(context),
        }
    }

    /// Speculation never reorders the stacks, and optional work does so only after a while.
    fn best_runnable(&mut self, best: Option<(Rank, Id)>) -> Option<(Rank, Id)> {
        let Some((Rank { need: Need::Optional, is_free: false, starved: 0, .. }, _)) = best else {
            self.schedule.patience_end = None;
            return best.filter(|(rank, _)| rank.is_free || rank.starved > 0);
        };
        let now = self.machine.now();
        best.filter(|_| {
            self.pool.size() == 1 || now >= *self.schedule.patience_end.get_or_insert(now + PATIENCE)
        })
    }

    fn announce(&mut self, task: Option<&Task>) {
        let running = task.map(|task| (task.id, task.urgency.need));
        if std::mem::replace(&mut self.schedule.announced, running) != running {
            let backward = task.is_some_and(|task| task.answers > 0);
            self.machine.record(|| {
                running.map_or(EventKind::Idle, |(goal, need)| EventKind::Run { goal, need, backward })
            });
        }
    }

    fn read_mail(&mut self) {
        while self.pool.is_signalled(self.id) {
            let mut mail = std::mem::take(&mut self.mail);
            self.pool.collect_mail(self.id, &mut mail);
            for letter in mail.drain(..) {
                match letter {
                    Mail::Poke { task, frame } => {
                        if let Some(task) = self.load(task) {
                            self.attend(task, frame);
                        }
                    }
                    Mail::Start(query) => self.start_query(*query),
                    Mail::Branch(shipment) => self.receive_branch(*shipment),
                    Mail::Continue if self.release_search() => {}
                    Mail::Continue | Mail::Close => {
                        if let Some(mut task) = self.load(self.awaiting_engine) {
                            task.next =
                                if matches!(letter, Mail::Close) { Next::Close } else { Next::Emulate };
                            self.attend(task, None);
                        }
                    }
                }
            }
            self.mail = mail;
        }
    }

    /// Puts the task in the machine, if it still exists.
    pub(super) fn load(&mut self, id: Id) -> Option<Box<Task>> {
        let mut task = self.tasks.remove(&id)?;
        self.ready.remove(&id);
        let context = task.context.take().expect("a stored task has its context");
        self.stored_heap_bytes -= context.heap.bytes();
        self.machine.switch_in(context);
        Some(task)
    }

    /// Takes the task out of the machine.
    pub(super) fn store(&mut self, mut task: Box<Task>, is_ready: bool) {
        if let Some(end) = self.schedule.pause_end.take() {
            task.next = Next::Pause(end.saturating_sub(self.machine.now()));
        }
        if is_ready {
            self.ready.insert(task.id);
        } else {
            self.machine.close_empty_section();
        }
        task.context = Some(self.machine.switch_out());
        self.keep(task);
    }

    pub(super) fn keep(&mut self, task: Box<Task>) {
        self.stored_heap_bytes += task.context.as_ref().map_or(0, |context| context.heap.bytes());
        self.tasks.insert(task.id, task);
    }

    /// `None` if it has been told to hold meanwhile.
    fn resume(&mut self, id: Id) -> Option<Box<Task>> {
        let mut task = self.load(id)?;
        if task.is_awake() || self.wake(&mut task) {
            return Some(task);
        }
        self.store(task, false);
        None
    }

    fn start_query(&mut self, query: Query) {
        let task = Task::new(0, None, Urgency { need: Need::Needed, leftmost: true }, &self.world.program);
        self.machine.begin_query(0);
        self.machine.set_urgency(Need::Needed, true);
        let entry = query.code.start();
        self.begin_hosting_query();
        let argument = self.machine.import(&query.argument);
        self.begin_call(task, entry, argument).into_iter().for_each(|task| self.store(task, true));
    }

    /// `None` if its owner has taken it back meanwhile.
    fn start(&mut self, link: Arc<Link>) -> Option<Box<Task>> {
        // An offer within a goal that has been killed lazily is still in the queue.
        if self.kills_lazily() && is_doomed(&link, &mut Default::default())
            || !link.claim(&self.pool, self.id)
        {
            return None;
        }
        self.leave_for(link.job.team);
        let (urgency, owner, is_owed_turn) = {
            let state = link.state();
            (state.urgency, state.owner.agent, state.is_owed_turn())
        };
        let job = &link.job;
        self.machine.stats.steals += u64::from(owner != self.id);
        if self.machine.is_tracing() {
            self.machine.begin_scratch(job.heap);
            let text = self.machine.slot_text(job.site, job.slot, &job.arguments);
            self.machine.record(|| EventKind::Start { goal: job.id, text, owner });
        }
        self.machine.stats.tasks += 1;
        self.machine.begin_goal(job.id, job.heap, job.family);
        self.machine.set_urgency(urgency.need, urgency.leftmost);
        self.machine.context.call = job.call;
        // Otherwise an argument that a recursion passes on would grow by a reference with each steal.
        let arguments: Vec<Cell> =
            job.arguments.iter().map(|&value| self.machine.terms().deref(value)).collect();
        let goal = self.machine.build_goal(job.site, job.slot, &arguments);
        let entry = self.machine.library_entry(Functor::new(atoms::CALL, 1));
        let mut task = Task::new(job.id, Some(link.clone()), urgency, &self.world.program);
        task.is_owed_turn = is_owed_turn;
        self.begin_call(task, entry, goal)
    }

    fn begin_call(
        &mut self,
        mut task: Box<Task>,
        entry: crate::code::Pc,
        argument: Fallible<Cell>,
    ) -> Option<Box<Task>> {
        match argument {
            Ok(argument) => {
                self.machine.begin_call(entry, argument);
                Some(task)
            }
            Err(exception) => {
                self.end(&mut task, Some(Report::Raised(exception.into_ball(None))));
                self.attend(task, None);
                None
            }
        }
    }
}
