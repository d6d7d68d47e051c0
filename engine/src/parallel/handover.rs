//! The last parallel call optimisation between agents.
//!
//! A task that has nothing left but to wait for its last parallel goal gives that goal, its *heir*, to its own owner's
//! frame, and is gone. So `p :- q & p` leaves no chain of waiting tasks. The heir is running, and may be reading the
//! task's heap and bindings, so neither is touched: the owner only takes on the duty to undo and free them.

use std::sync::Arc;

use super::agent::Agent;
use super::link::{Link, Order, Phase};
use super::task::{Next, Task};
use crate::events::EventKind;
use crate::machine::{Binding, Heap};

pub struct Handover {
    heaps: Vec<Heap>,
    /// See `Machine::outer_changes`.
    changes: Vec<Binding>,
    heir: Arc<Link>,
}

impl Agent {
    /// Returns whether the task in the machine has handed over, and has left the machine.
    pub(super) fn hand_over(&mut self, task: &mut Task) -> bool {
        let (&Next::Join { slot }, Some(link)) = (&task.next, task.link.clone()) else { return false };
        if self.world.options.without.lpco || link.job.memoed || !task.is_awake() || !task.dying.is_empty() {
            return false;
        }
        let frame = self.innermost_frame();
        let is_last = slot + 1 == frame.site.width()
            && self.machine.level() == frame.level
            && self.machine.ends_with(&frame);
        let heir =
            self.awaited_link(task, slot).filter(|_| is_last && !self.machine.traces_every_fork()).cloned();
        let Some(heir) = heir else { return false };
        let mut state = link.state();
        state.wants_to_hand_over = true;
        if !state.is_awaited || state.order != Order::Run || state.is_owed_turn() {
            return false;
        }
        let conjunction = self.examine(task, &frame).id;
        self.machine.record(|| EventKind::Handover { goal: task.id, heir: heir.job.id });
        self.machine.record(|| EventKind::Close { conjunction });
        let changes = self.machine.outer_changes();
        let mut heaps = vec![self.machine.context.heap.take()];
        heaps[0].trim();
        heaps.append(&mut task.absorbed);
        state.handover = Some(Box::new(Handover { heaps, changes, heir }));
        drop(state);
        link.tell_owner(&self.pool, |_| ());
        self.machine.end_goal();
        self.pace(task.work);
        true
    }

    /// Takes what the task that the owner waits for has handed over.
    pub(super) fn accept_handovers(&mut self, task: &mut Task) {
        let Next::Join { slot } = task.next else { return };
        while let Some(link) = self.awaited_link(task, slot).cloned() {
            let frame = self.innermost_frame();
            let Some(heir) = self.inherit(task, &link, frame.heap) else { break };
            self.examine(task, &frame).links[slot] = Some(heir);
            self.direct_frame(task, frame.level);
        }
    }

    /// The heir of `link`, if it has one. Changes to cells from `position` on need never be undone.
    pub(super) fn inherit(&mut self, task: &mut Task, link: &Link, position: usize) -> Option<Arc<Link>> {
        let (mut handover, frame, joins) = {
            let mut state = link.state();
            let handover = state.handover.take()?;
            state.phase = Phase::Gone;
            (handover, state.frame, state.joins)
        };
        task.absorbed.append(&mut handover.heaps);
        self.machine.adopt_changes(handover.changes, position);
        let mut state = handover.heir.state();
        (state.owner, state.parent, state.frame) = (self.address(task), task.as_parent(), frame);
        state.joins += joins;
        drop(state);
        Some(handover.heir)
    }

    /// Once the heir is gone without an answer.
    pub(super) fn release_absorbed(&mut self, task: &mut Task) {
        if !task.absorbed.is_empty() {
            self.machine.withdraw_adopted();
            task.absorbed.clear();
        }
    }
}
