//! Growing, shrinking and measuring the stacks.

use super::Machine;
use crate::events::Gauges;
use crate::terms::CELL;

impl Machine {
    #[cold]
    #[inline(never)]
    pub(super) fn grow_environments(&mut self, top: usize) -> Option<()> {
        self.environment_stack.reserve(top).ok()
    }

    #[cold]
    #[inline(never)]
    pub(super) fn grow_choices(&mut self, level: usize) -> bool {
        self.place_delayed_marker();
        let missing = level.saturating_sub(self.choice_limit);
        let grown = self.choice_stack.reserve(self.choice_stack.capacity() + missing).is_ok();
        self.load_bases();
        grown
    }

    /// Each entry stands for a variable or a list cell of its own, so the trail cannot outgrow the heap.
    #[cold]
    #[inline(never)]
    pub(super) fn grow_trail(&mut self) {
        self.trail_stack.reserve_beyond_budget(self.trail_stack.capacity() + CELL);
        self.load_bases();
    }

    /// Returns the stacks' unused room to the budget. The goal must be active.
    pub(super) fn trim_stacks(&mut self) {
        let used = self.gauges();
        self.environment_stack.trim(used.environment_bytes);
        self.choice_stack.trim(used.choice_bytes);
        self.trail_stack.trim(used.trail_bytes);
        self.load_bases();
    }

    /// The heap is that of the current goal alone.
    pub fn gauges(&mut self) -> Gauges {
        self.sync_section();
        let own_environments = if self.is_active { self.environment_top() } else { self.context.environment };
        Gauges {
            goal: (!self.context.sections.is_empty()).then_some(self.context.id),
            inferences: self.stats.inferences,
            heap_bytes: self.context.heap.bytes(),
            environment_bytes: own_environments.max(self.others_environments()),
            choice_bytes: self.sections.last().map_or(0, |top| top.choices.end),
            trail_bytes: self.sections.last().map_or(0, |top| top.trail.end),
            queued_frames: self.context.queue.len(),
        }
    }

    /// The current goal's environments and choice points, roughly. It must be active.
    pub(super) fn stack_bytes(&self) -> usize {
        let context = &self.context;
        let environments =
            self.environment_top().saturating_sub(self.others_environments().max(context.base_environment));
        environments + (context.level - context.first_level)
    }
}
