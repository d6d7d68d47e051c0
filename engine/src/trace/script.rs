//! The simulation study's trace: for each parallel goal, its TIME, START, RESTART, ANSWER and FAIL events.
//!
//! It is taken from a seqback run on one agent. A goal that is recomputed does what it did the first time, so only
//! its first run is kept. What follows a conjunction is kept for each combination of answers, so that the
//! combinations can be replayed in any order.

use std::fmt;

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::records::{Checked, Kind, Record, read_header, read_records, unknown};
use super::{Header, Level, TimeUnit, TraceError};
use crate::events::Id;

/// The number of each goal's answer, from 0.
pub type Combination = SmallVec<[u32; 4]>;

/// A goal, and an index into its events.
pub type Position = (usize, usize);

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Action {
    Start(usize),
    Restart(usize),
    /// With its number.
    Answer(u32),
    Fail,
}

/// TIME, and the event that comes after it.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub struct Cue {
    pub time: u64,
    pub action: Action,
}

#[derive(Default)]
pub struct Conjunction {
    pub goals: SmallVec<[usize; 2]>,
    /// Where the owner goes on with each combination.
    pub continuations: FxHashMap<Combination, Position>,
    /// The combination after which the conjunction was cut.
    pub commitment: Option<Combination>,
    /// Where the owner goes on once the conjunction has failed.
    pub after_failure: Option<Position>,
}

pub struct Script {
    /// The first is the query.
    pub(crate) goals: Vec<Vec<Cue>>,
    pub(crate) conjunctions: Vec<Conjunction>,
    pub(crate) time_unit: TimeUnit,
    pub(crate) is_truncated: bool,
    /// The time of the recorded run.
    pub(crate) duration: u64,
}

impl Script {
    pub fn read(trace: &[u8]) -> Result<Script, TraceError> {
        let header = read_header(trace)?;
        let sequenced = sequenced_conjunctions(trace, &header)?;
        let (time_unit, conjunctions) = (header.time_unit, Vec::new());
        let script =
            Script { goals: vec![Vec::new()], conjunctions, time_unit, is_truncated: false, duration: 0 };
        let mut writer =
            Writer { script, sequenced, frames: FxHashMap::default(), run: Some(0), time: 0, answers: 0 };
        read_records(trace, &header, &mut |record| writer.add(record))?;
        Ok(writer.script)
    }

    /// The number of the answer at which the run ended, if it did at one. What its goals could still give is not
    /// part of it.
    pub(crate) fn last_answer(&self) -> Option<u32> {
        match self.goals[0].last()?.action {
            Action::Answer(number) => Some(number),
            _ => None,
        }
    }

    /// Whether going on from there takes time or gives an answer.
    pub(crate) fn has_work(&self, position: Position) -> bool {
        !matches!(self.cue(position), Cue { time: 0, action: Action::Fail | Action::Restart(_) })
    }

    pub(crate) fn cue(&self, (goal, index): Position) -> Cue {
        let cue = self.goals.get(goal).and_then(|cues| cues.get(index));
        cue.copied().unwrap_or(Cue { time: 0, action: Action::Fail })
    }
}

/// As the study numbers them: the query is goal 1.
impl fmt::Display for Script {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let goals = |conjunction: usize| -> Vec<usize> {
            self.conjunctions[conjunction].goals.iter().map(|goal| goal + 1).collect()
        };
        for (goal, cues) in self.goals.iter().enumerate() {
            write!(f, "{}:", goal + 1)?;
            for cue in cues {
                if cue.time > 0 {
                    write!(f, " TIME({})", cue.time)?;
                }
                match cue.action {
                    Action::Start(conjunction) => write!(f, " START({:?})", goals(conjunction))?,
                    Action::Restart(conjunction) => write!(f, " RESTART({:?})", goals(conjunction))?,
                    Action::Answer(_) => f.write_str(" ANSWER")?,
                    Action::Fail => f.write_str(" FAIL")?,
                }
            }
            writeln!(f)?;
        }
        Ok(())
    }
}

/// The conjunctions whose goals share a variable or have effects. They count as plain sequence.
fn sequenced_conjunctions(trace: &[u8], header: &Header) -> Result<FxHashSet<Id>, TraceError> {
    let is_seqback = header.backtracking.as_deref().is_none_or(|policy| policy == "seqback");
    let mut is_usable =
        header.agents == 1 && is_seqback && !matches!(header.level, Level::Shared | Level::Schedule);
    let mut sequenced = FxHashSet::default();
    // Those that are running a goal, each with whether it has had an answer.
    let mut running: Vec<(Id, bool)> = Vec::new();
    read_records(trace, header, &mut |record| {
        let innermost = running.last().copied().filter(|&(id, _)| record.conjunction() == Ok(id));
        match (record.kind, innermost) {
            (Kind::Fork, _) => running.push((record.conjunction()?, false)),
            (Kind::Redo, None) => running.push((record.conjunction()?, true)),
            // Had its goals been free of effects, one without an answer would have failed it at once.
            (Kind::Redo, Some((id, false))) => drop(sequenced.insert(id)),
            (Kind::Join | Kind::Close, Some(_)) => drop(running.pop()),
            (Kind::Dependent, _) => drop(sequenced.insert(record.conjunction()?)),
            (Kind::Effect | Kind::Output, _) => sequenced.extend(running.drain(..).map(|(id, _)| id)),
            (Kind::Start | Kind::Split, _) => is_usable = false,
            _ => {}
        }
        Ok(())
    })?;
    let advice = "The simulator needs a trace of seqback on one agent, at the level \"tasks\"";
    if is_usable { Ok(sequenced) } else { Err(TraceError::at(1, advice)) }
}

/// The goal whose events are being written; `None` during a recomputation.
type Run = Option<usize>;

#[derive(Clone, Copy)]
struct Slot {
    run: Run,
    answers: u32,
    has_more: bool,
}

struct Frame {
    owner: Run,
    /// `None` within a recomputation.
    conjunction: Option<usize>,
    slots: SmallVec<[Slot; 2]>,
    has_joined: bool,
}

impl Frame {
    fn combination(&self) -> Combination {
        self.slots.iter().map(|slot| slot.answers.saturating_sub(1)).collect()
    }
}

struct Writer {
    script: Script,
    sequenced: FxHashSet<Id>,
    frames: FxHashMap<Id, Frame>,
    run: Run,
    /// Since the last cue.
    time: u64,
    answers: u32,
}

impl Writer {
    fn add(&mut self, record: &Record) -> Checked<()> {
        if record.kind != Kind::End {
            self.time += record.time - std::mem::replace(&mut self.script.duration, record.time);
        }
        match record.kind {
            Kind::Fork | Kind::RunInPlace | Kind::AnswerInPlace | Kind::Join | Kind::Redo | Kind::Close
                if !self.sequenced.contains(&record.conjunction()?) =>
            {
                let id = record.conjunction()?;
                let mut frame = match record.kind {
                    Kind::Fork => self.start(),
                    _ => self.frames.remove(&id).ok_or_else(|| unknown("conjunction", id))?,
                };
                self.advance(&mut frame, record)?;
                self.frames.extend((record.kind != Kind::Close).then_some((id, frame)));
            }
            Kind::Answer if record.goal()? == 0 => {
                self.emit(Action::Answer(self.answers));
                self.answers = self.answers.saturating_add(1);
            }
            Kind::Fail | Kind::Raise if record.goal()? == 0 => self.emit(Action::Fail),
            Kind::End if self.time > 0 => self.emit(Action::Fail),
            Kind::Truncated => self.script.is_truncated = true,
            _ => {}
        }
        Ok(())
    }

    fn emit(&mut self, action: Action) {
        let time = std::mem::take(&mut self.time);
        if let Some(goal) = self.run {
            self.script.goals[goal].push(Cue { time, action });
        }
    }

    fn start(&mut self) -> Frame {
        let conjunction = self.run.map(|_| self.script.conjunctions.len());
        self.emit(conjunction.map_or(Action::Fail, Action::Start));
        self.script.conjunctions.extend(conjunction.map(|_| Conjunction::default()));
        Frame { owner: self.run, conjunction, slots: SmallVec::new(), has_joined: false }
    }

    /// Returns the conjunction and the owner's next position, unless it is being recomputed.
    fn return_to_owner(&mut self, frame: &Frame) -> Option<(&mut Conjunction, Position)> {
        self.run = frame.owner;
        let position = (frame.owner?, self.script.goals[frame.owner?].len());
        Some((&mut self.script.conjunctions[frame.conjunction?], position))
    }

    fn advance(&mut self, frame: &mut Frame, record: &Record) -> Checked<()> {
        let slot = record.slot_or_first();
        if slot >= frame.slots.len() + usize::from(record.kind == Kind::RunInPlace)
            && matches!(record.kind, Kind::RunInPlace | Kind::AnswerInPlace | Kind::Redo)
        {
            return Err(format!("the goal in slot {slot} has not had its turn"));
        }
        match record.kind {
            Kind::RunInPlace => {
                let first_run = frame.conjunction.filter(|_| slot == frame.slots.len());
                self.run = first_run.map(|conjunction| {
                    self.script.conjunctions[conjunction].goals.push(self.script.goals.len());
                    self.script.goals.push(Vec::new());
                    self.script.goals.len() - 1
                });
                let fresh = Slot { run: self.run, answers: 0, has_more: false };
                match frame.slots.get_mut(slot) {
                    Some(earlier) => *earlier = fresh,
                    None => frame.slots.push(fresh),
                }
            }
            Kind::AnswerInPlace => {
                let slot = &mut frame.slots[slot];
                self.emit(Action::Answer(slot.answers));
                (slot.answers, slot.has_more) = (slot.answers.saturating_add(1), record.more);
            }
            Kind::Join => {
                frame.has_joined = true;
                if let Some((conjunction, position)) = self.return_to_owner(frame) {
                    conjunction.continuations.insert(frame.combination(), position);
                }
            }
            Kind::Redo => {
                let restarted = frame.conjunction.filter(|_| frame.has_joined);
                self.emit(restarted.map_or(Action::Fail, Action::Restart));
                (frame.has_joined, self.run) = (false, frame.slots[slot].run);
            }
            Kind::Close if !frame.has_joined => {
                self.emit(Action::Fail);
                if let Some((conjunction, position)) = self.return_to_owner(frame) {
                    conjunction.after_failure = Some(position);
                }
            }
            Kind::Close if frame.slots.iter().any(|slot| slot.has_more) => {
                if let Some(conjunction) = frame.conjunction {
                    self.script.conjunctions[conjunction].commitment = Some(frame.combination());
                }
            }
            _ => {}
        }
        Ok(())
    }
}
