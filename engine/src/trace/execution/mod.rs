//! From events to the execution graph.
//!
//! Its execution edges are the `tasks`, and its scheduling edges lead to each task from its `predecessors`. The
//! graph is the same whether a goal ran in place or on another agent, so a run on one agent is enough. A task follows
//! only tasks that began before it, so their numbers are a topological order.

mod alternatives;

use rustc_hash::FxHashMap;
use smallvec::{SmallVec, smallvec};

use self::alternatives::Choice;
use super::records::{Checked, Kind, Record, read_header, read_records, unknown};
use super::tasks::{Adjacency, Observable, OriginId, Origins, Task, TaskId};
use super::{Header, Level, TraceError};
use crate::events::Id;

/// Leaves room to add delays to any sum of lengths.
const MOST_WORK: u64 = 1 << 62;

pub struct ExecutionGraph {
    pub header: Header,
    pub tasks: Vec<Task>,
    pub predecessors: Adjacency,
    pub origins: Origins,
    pub is_truncated: bool,
}

type Tasks = SmallVec<[TaskId; 4]>;
/// A slot of a conjunction; `None` is the query itself.
type Place = Option<(Id, usize)>;

#[derive(Clone, Copy)]
struct Slot {
    origin: OriginId,
    /// The task with which its goal last stopped.
    last: Option<TaskId>,
    is_dependent: bool,
    /// Its goal has had an effect, and so has waited for all that lies to its left.
    is_leftmost: bool,
}

struct Conjunction {
    owner: Id,
    parent: (Place, OriginId),
    /// What its goals start from: the task before the fork, or before the latest backtracking into it.
    fork: Tasks,
    slots: SmallVec<[Slot; 3]>,
    has_joined: bool,
}

impl Conjunction {
    fn lasts(&self, slots: std::ops::Range<usize>) -> impl Iterator<Item = TaskId> {
        self.slots[slots].iter().filter_map(|slot| slot.last)
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Activity {
    Running(TaskId),
    /// It has an answer, and any more work is backtracking.
    Answered(TaskId),
    /// Time spent now is a scheduling delay.
    Between,
}

struct Goal {
    activity: Activity,
    /// The slot that it was made for.
    home: Place,
    /// The innermost slot that it is running.
    place: Place,
    origin: OriginId,
    /// What it starts from.
    fork: Tasks,
    /// Its conjunctions that have not been closed, oldest first.
    conjunctions: Vec<Id>,
    /// Those that backtracking has entered on its way to the next alternative.
    reentered: Vec<Id>,
    /// It has stopped for the branches to its left, and follows them when it goes on.
    awaits_left: bool,
}

#[derive(Clone, Copy, Default)]
struct Agent {
    goal: Option<Id>,
    clock: u64,
}

struct Builder {
    graph: ExecutionGraph,
    agents: Vec<Agent>,
    goals: FxHashMap<Id, Goal>,
    conjunctions: FxHashMap<Id, Conjunction>,
    choices: FxHashMap<Id, Choice>,
    /// The choice points that teams have made public.
    nodes: FxHashMap<Id, Choice>,
    /// The ends of branches that no task has waited for yet.
    leaves: Vec<TaskId>,
    /// The `task` records.
    listed: FxHashMap<Id, TaskId>,
    work: u64,
    /// Of the record at hand.
    agent: usize,
    now: u64,
}

impl ExecutionGraph {
    pub fn read(trace: &[u8]) -> Result<ExecutionGraph, TraceError> {
        let header = read_header(trace)?;
        let mut builder = Builder::new(header.clone());
        read_records(trace, &header, &mut |record| builder.add(record))?;
        Ok(builder.graph)
    }
}

impl Builder {
    fn new(header: Header) -> Builder {
        let mut origins = Origins::default();
        origins.intern(&header.goal, 0, 0);
        let (agents, has_events) = (vec![Agent::default(); header.agents], header.level != Level::Schedule);
        let predecessors = Adjacency::default();
        let mut builder = Builder {
            graph: ExecutionGraph { header, tasks: Vec::new(), predecessors, origins, is_truncated: false },
            agents,
            goals: FxHashMap::default(),
            conjunctions: FxHashMap::default(),
            choices: FxHashMap::default(),
            nodes: FxHashMap::default(),
            leaves: Vec::new(),
            listed: FxHashMap::default(),
            work: 0,
            agent: 0,
            now: 0,
        };
        if has_events {
            let first = builder.new_task(Observable::Restart, 0, Tasks::new());
            builder.add_goal(0, None, 0, Tasks::new()).activity = Activity::Running(first);
        }
        builder
    }

    fn add(&mut self, record: &Record) -> Checked<()> {
        (self.agent, self.now) = (record.agent, record.time);
        match record.kind {
            Kind::End => return Ok(()),
            Kind::Task => return self.add_listed(record),
            _ => self.pass_time()?,
        }
        match record.kind {
            Kind::Run => {
                self.agents[self.agent].goal = Some(record.goal()?);
                if std::mem::take(&mut self.goal(record.goal()?)?.awaits_left) {
                    self.effect()?;
                }
            }
            Kind::Idle => self.agents[self.agent].goal = None,
            Kind::Fork => self.fork(record)?,
            Kind::Dependent => self.slot(record)?.is_dependent = true,
            Kind::Offer | Kind::Split => self.make_goal(record)?,
            Kind::Start => {
                let fork = std::mem::take(&mut self.goal(record.goal()?)?.fork);
                self.begin(record.goal()?, Observable::StartGoal, fork)?;
            }
            Kind::RunInPlace => self.run_in_place(record)?,
            Kind::AnswerInPlace => {
                let owner = self.conjunction(record.conjunction()?)?.owner;
                self.stop(owner)?;
            }
            Kind::Answer | Kind::Fail | Kind::Raise if self.goal(record.goal()?)?.home.is_some() => {
                if let Some(last) = self.stop(record.goal()?)?.filter(|_| record.more) {
                    self.goal(record.goal()?)?.activity = Activity::Answered(last);
                }
            }
            Kind::Join => self.join(record.conjunction()?)?,
            Kind::Redo => self.redo(record)?,
            Kind::Wait if record.reason.0 == "answer" => self.wait(record.goal()?)?,
            Kind::Wait if record.reason.0 == "findall" => self.goal(record.goal()?)?.awaits_left = true,
            Kind::Close => self.close(record.conjunction()?)?,
            Kind::Effect | Kind::Output => self.effect()?,
            Kind::Choice => self.choice(record)?,
            Kind::Branch => self.branch(record.choice()?)?,
            Kind::Publish => self.publish(record)?,
            Kind::Load => self.load(record.goal()?),
            Kind::Take => self.take(record)?,
            Kind::Park | Kind::Fail => self.park(record.goal()?)?,
            Kind::Truncated => self.graph.is_truncated = true,
            _ => {}
        }
        Ok(())
    }

    fn goal(&mut self, id: Id) -> Checked<&mut Goal> {
        self.goals.get_mut(&id).ok_or_else(|| unknown("goal", id))
    }

    fn conjunction(&mut self, id: Id) -> Checked<&mut Conjunction> {
        self.conjunctions.get_mut(&id).ok_or_else(|| unknown("conjunction", id))
    }

    fn slot(&mut self, record: &Record) -> Checked<&mut Slot> {
        let (id, slot) = (record.conjunction()?, record.slot()?);
        self.conjunction(id)?
            .slots
            .get_mut(slot)
            .ok_or_else(|| format!("conjunction {id} has no slot {slot}"))
    }

    fn add_goal(&mut self, id: Id, home: Place, origin: OriginId, fork: Tasks) -> &mut Goal {
        let (conjunctions, reentered) = Default::default();
        let goal = Goal {
            activity: Activity::Between,
            home,
            place: home,
            origin,
            fork,
            conjunctions,
            reentered,
            awaits_left: false,
        };
        self.goals.entry(id).insert_entry(goal).into_mut()
    }

    fn new_task(&mut self, begins_at: Observable, origin: OriginId, mut predecessors: Tasks) -> TaskId {
        predecessors.sort_unstable();
        predecessors.dedup();
        self.graph.predecessors.push(&predecessors);
        self.graph.tasks.push(Task {
            begins_at,
            agent: self.agent as u32,
            origin,
            start: self.now,
            length: 0,
        });
        self.graph.tasks.len() as TaskId - 1
    }

    fn begin(&mut self, goal: Id, begins_at: Observable, predecessors: Tasks) -> Checked<TaskId> {
        let origin = self.goal(goal)?.origin;
        let task = self.new_task(begins_at, origin, predecessors);
        self.goal(goal)?.activity = Activity::Running(task);
        Ok(task)
    }

    /// The task that the goal is running, if any.
    fn current(&mut self, id: Id) -> Checked<Option<TaskId>> {
        let &mut Goal { activity, home, .. } = self.goal(id)?;
        Ok(match activity {
            Activity::Running(task) => Some(task),
            Activity::Between => None,
            Activity::Answered(last) => {
                let conjunction = home.and_then(|(conjunction, _)| self.conjunctions.get(&conjunction));
                let mut predecessors = conjunction.map(|found| found.fork.clone()).unwrap_or_default();
                predecessors.push(last);
                Some(self.begin(id, Observable::StartGoal, predecessors)?)
            }
        })
    }

    /// Ends the goal's task, which becomes the last of its slot.
    fn stop(&mut self, id: Id) -> Checked<Option<TaskId>> {
        let task = self.current(id)?;
        let goal = self.goal(id)?;
        goal.activity = Activity::Between;
        // A goal that is being killed outlives its conjunction.
        if let (Some((conjunction, slot)), Some(_)) = (goal.place, task)
            && let Some(slot) = self.conjunctions.get_mut(&conjunction).and_then(|c| c.slots.get_mut(slot))
        {
            slot.last = task;
        }
        Ok(task)
    }

    fn count_work(&mut self, length: u64) -> Checked<()> {
        self.work = self.work.saturating_add(length);
        if self.work > MOST_WORK { Err("its tasks are too long to add up".into()) } else { Ok(()) }
    }

    /// Gives the time since the agent's last event to the task that it has been running.
    fn pass_time(&mut self) -> Checked<()> {
        let Agent { goal, clock } = self.agents[self.agent];
        self.agents[self.agent].clock = self.now;
        let Some(goal) = goal.filter(|_| self.now > clock) else { return Ok(()) };
        let Some(mut id) = self.current(goal)? else { return Ok(()) };
        let (agent, elapsed) = (self.agent as u32, self.now - clock);
        let task = self.graph.tasks[id as usize];
        if task.length > 0 && (task.agent, task.finish()) != (agent, clock) {
            id = self.begin(goal, Observable::Restart, smallvec![id])?;
        }
        let task = &mut self.graph.tasks[id as usize];
        (task.agent, task.start, task.length) = (agent, clock - task.length, task.length + elapsed);
        self.count_work(elapsed)
    }

    fn add_listed(&mut self, record: &Record) -> Checked<()> {
        let find = |&id: &Id| self.listed.get(&id).copied().ok_or_else(|| unknown("task", id));
        let predecessors = record.follows.iter().map(find).collect::<Checked<Tasks>>()?;
        let begins_at = match predecessors.len() {
            0 => Observable::Restart,
            1 => Observable::StartGoal,
            _ => Observable::Join,
        };
        let origin = self.graph.origins.intern(&record.text.0, record.line, record.slot_or_first());
        let task = self.new_task(begins_at, origin, predecessors);
        self.graph.tasks[task as usize].length = record.length()?;
        match self.listed.insert(record.task()?, task) {
            Some(_) => Err(format!("there already is a task {}", record.task()?)),
            None => self.count_work(record.length()?),
        }
    }

    fn fork(&mut self, record: &Record) -> Checked<()> {
        let (id, owner) = (record.conjunction()?, record.owner()?);
        let fork = self.stop(owner)?.into_iter().collect();
        let slots = record.goals.iter().enumerate().map(|(slot, text)| {
            let origin = self.graph.origins.intern(&text.0, record.line, slot);
            Slot { origin, last: None, is_dependent: false, is_leftmost: false }
        });
        let slots = slots.collect();
        let goal = self.goal(owner)?;
        goal.conjunctions.push(id);
        let conjunction =
            Conjunction { owner, parent: (goal.place, goal.origin), fork, slots, has_joined: false };
        match self.conjunctions.insert(id, conjunction) {
            Some(_) => Err(format!("there already is a conjunction {id}")),
            None => Ok(()),
        }
    }

    fn make_goal(&mut self, record: &Record) -> Checked<()> {
        let (id, origin) = (record.conjunction()?, self.slot(record)?.origin);
        let conjunction = self.conjunction(id)?;
        let (owner, fork) = (conjunction.owner, conjunction.fork.clone());
        self.add_goal(record.goal()?, Some((id, record.slot()?)), origin, fork);
        if record.kind == Kind::Split {
            let owner = self.goal(owner)?;
            let newer = owner.conjunctions.iter().rposition(|&own| own == id).map_or(0, |index| index + 1);
            let moved = owner.conjunctions.split_off(newer);
            let activity = std::mem::replace(&mut owner.activity, Activity::Between);
            for &conjunction in &moved {
                self.conjunction(conjunction)?.owner = record.goal()?;
            }
            let goal = self.goal(record.goal()?)?;
            (goal.conjunctions, goal.activity) = (moved, activity);
        }
        Ok(())
    }

    /// The owner turns to the record's slot, after the fork and the tasks in `also`.
    fn enter(&mut self, record: &Record, also: Tasks) -> Checked<()> {
        let (id, origin) = (record.conjunction()?, self.slot(record)?.origin);
        let conjunction = self.conjunction(id)?;
        let (owner, mut predecessors) = (conjunction.owner, also);
        predecessors.extend_from_slice(&conjunction.fork);
        let goal = self.goal(owner)?;
        (goal.place, goal.origin) = (Some((id, record.slot()?)), origin);
        self.begin(owner, Observable::StartGoal, predecessors).map(drop)
    }

    fn run_in_place(&mut self, record: &Record) -> Checked<()> {
        let awaited = if self.slot(record)?.is_dependent { record.slot()? } else { 0 };
        let conjunction = self.conjunction(record.conjunction()?)?;
        let (owner, left) = (conjunction.owner, conjunction.lasts(0..awaited).collect());
        self.stop(owner)?;
        self.enter(record, left)
    }

    /// Backtracking into a goal is a new fork: the goals to its right start again beside it.
    fn redo(&mut self, record: &Record) -> Checked<()> {
        let (id, slot) = (record.conjunction()?, record.slot()?);
        self.slot(record)?;
        let owner = self.conjunction(id)?.owner;
        let failed = self.stop(owner)?;
        let has_choices = self.graph.header.level == Level::Choices;
        self.goal(owner)?.reentered.extend(has_choices.then_some(id));
        let conjunction = self.conjunction(id)?;
        conjunction.fork = conjunction.lasts(slot + 1..conjunction.slots.len()).chain(failed).collect();
        conjunction.has_joined = false;
        conjunction.slots[slot + 1..].iter_mut().for_each(|right| right.last = None);
        conjunction.slots.iter_mut().for_each(|any| any.is_leftmost = false);
        let own = conjunction.lasts(slot..slot + 1).collect();
        self.enter(record, own)
    }

    /// Under parback, waiting after a join is the only sign of backtracking into the conjunction.
    fn wait(&mut self, id: Id) -> Checked<()> {
        let failed = self.stop(id)?;
        let goal = self.goal(id)?;
        let (place, newest) = (goal.place, goal.conjunctions.last().copied());
        if let Some(conjunction) = newest.and_then(|newest| self.conjunctions.get_mut(&newest))
            && let Some(failed) = failed
            && conjunction.has_joined
            && conjunction.parent.0 == place
        {
            (conjunction.fork, conjunction.has_joined) = (smallvec![failed], false);
        }
        Ok(())
    }

    fn join(&mut self, id: Id) -> Checked<()> {
        let owner = self.conjunction(id)?.owner;
        let own = self.stop(owner)?;
        let conjunction = self.conjunction(id)?;
        conjunction.has_joined = true;
        let mut predecessors: Tasks = conjunction.lasts(0..conjunction.slots.len()).chain(own).collect();
        if predecessors.is_empty() {
            predecessors = conjunction.fork.clone();
        }
        let parent = conjunction.parent;
        let goal = self.goal(owner)?;
        (goal.place, goal.origin) = parent;
        self.begin(owner, Observable::Join, predecessors).map(drop)
    }

    /// A conjunction that fails joins its goals as one that succeeds does.
    fn close(&mut self, id: Id) -> Checked<()> {
        let &mut Conjunction { owner, has_joined, .. } = self.conjunction(id)?;
        if !has_joined {
            self.join(id)?;
        }
        self.conjunctions.remove(&id);
        let own = &mut self.goal(owner)?.conjunctions;
        own.truncate(own.iter().rposition(|&own| own == id).unwrap_or(own.len()));
        Ok(())
    }

    /// The agent's goal and its task.
    fn running(&mut self) -> Checked<Option<(Id, TaskId)>> {
        let Some(goal) = self.agents[self.agent].goal else { return Ok(None) };
        Ok(self.current(goal)?.map(|task| (goal, task)))
    }

    /// An effect waits for everything to its left.
    fn effect(&mut self) -> Checked<()> {
        let Some((goal, task)) = self.running()? else { return Ok(()) };
        let mut awaited: Tasks = self.leaves.drain(..).collect();
        let mut place = self.goal(goal)?.place;
        while let Some((id, slot)) = place
            && let Some(conjunction) = self.conjunctions.get_mut(&id)
            && conjunction
                .slots
                .get_mut(slot)
                .is_some_and(|own| !std::mem::replace(&mut own.is_leftmost, true))
        {
            awaited.extend(conjunction.lasts(0..slot));
            place = conjunction.parent.0;
        }
        if !awaited.is_empty() {
            awaited.push(task);
            self.begin(goal, Observable::Restart, awaited)?;
        }
        Ok(())
    }
}
