//! Public choice points: those whose alternatives any team may take. They are guarded, so nothing beneath them moves.

use std::sync::Arc;

use super::{Machine, Progress};
use crate::code::{Instr, Pc, Role};
use crate::events::{EventKind, Id, Tracing};
use crate::program::FAIL;
use crate::terms::CELL;

/// Stands for a public choice point, and for the part of the search that its alternative leads to.
pub type Node = Arc<Id>;

/// The goal queue, and the slot that each of its frames is running.
pub(super) type OpenFrames = Vec<(usize, usize)>;

impl Machine {
    /// The levels of the choice points between `above` and `below` that could be public, oldest first, and how many
    /// were looked at. An else of `*->` ends them, since it can be removed from beneath younger ones.
    pub fn private_alternatives(&mut self, above: usize, below: usize) -> (Vec<usize>, usize) {
        self.sync_section();
        let (mut levels, mut cost) = (Vec::new(), 0);
        for at in self.choices_down_to(above + 1) {
            let choice = at.choices.choice(at.level);
            if choice.role() == Role::SoftElse {
                levels.clear();
            } else if at.level < below && choice.has_alternative() {
                levels.push(at.level);
            }
            cost += 1;
        }
        levels.reverse();
        (levels, cost)
    }

    /// `levels` are oldest first, and `origin` is where in the search the branch is.
    pub fn publish(&mut self, levels: &[usize], origin: &Node) {
        let Some(&youngest) = levels.last() else { return };
        levels.iter().for_each(|&level| self.guard_choice(level));
        self.share_bags(youngest, origin);
        // A goal that has no answer in this team may have one in another, so it must not fail its conjunction at once.
        for (level, _) in self.open_frames_at(youngest) {
            let mut frame = self.frame(level);
            let progress = Progress { answered: frame.site.width(), ..frame.progress };
            self.set_progress(&mut frame, progress);
        }
    }

    pub fn unpublish(&mut self, level: usize) {
        self.context.guarded.retain(|&guarded| guarded != level);
        self.update_guard();
    }

    /// As they will be when backtracking comes to the choice point at `level`.
    pub(super) fn open_frames_at(&self, level: usize) -> OpenFrames {
        let mut open: OpenFrames =
            self.context.queue.iter().map(|&frame| (frame, self.frame(frame).progress.running)).collect();
        for at in self.choices_down_to(level + 1) {
            let choice = at.choices.choice(at.level);
            open.pop_if(|(frame, _)| *frame >= at.level);
            if matches!(choice.alternative.instr(), Instr::ReenterFrame) {
                let [frame, slot] =
                    [0, CELL].map(|offset| at.choices.cell(choice.previous + offset).int_value() as usize);
                open.pop_if(|(open, _)| *open == frame);
                open.push((frame, slot));
            }
        }
        open
    }

    /// Backtracks into the newest choice point, which is public. With `keep`, the choice point stays, without an
    /// alternative, so that what lies beneath it remains the same as in other teams.
    pub fn take_public(&mut self, keep: bool, call: Id) {
        let level = self.context.level;
        self.context.guarded.pop();
        self.update_guard();
        self.context.bags.retain(|bag| bag.level < level);
        self.context.pc = self.pop_choice();
        (self.context.call, self.context.is_passing) = (call, false);
        if keep {
            self.context.level = level;
            self.choices.update_choice(level, |choice| choice.alternative = Pc::at(&FAIL));
            self.guard_choice(level);
        }
    }

    /// Notes that the clause of `call` is running.
    pub fn enter_call(&mut self, call: Id) {
        self.context.call = call;
        if self.world.options.most_teams() > 1 && self.tracing == Tracing::All {
            let (level, calls) = (self.context.level, &mut self.context.calls);
            calls.truncate(calls.partition_point(|&(other, _)| other < level));
            calls.push((level, call));
        }
    }

    /// The call whose clause was running when the choice point at `level` was pushed.
    pub fn call_at(&self, level: usize) -> Id {
        let calls = &self.context.calls;
        calls[..calls.partition_point(|&(other, _)| other < level)].last().map_or(0, |&(_, call)| call)
    }

    /// A branch that is on its way to a public alternative leaves calls in which other teams may still be working.
    pub fn record_backward_port(&self, event: impl FnOnce() -> EventKind) {
        if !self.context.is_passing {
            self.record(event);
        }
    }
}
