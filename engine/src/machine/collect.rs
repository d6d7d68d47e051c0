//! The garbage collector: mark, then slide, which keeps cells in order of age.
//!
//! It collects the running goal's heap above a *floor*: the heap's position at the newest guarded choice point.
//! Other goals can see only what is older, so an agent collects without stopping any other. It demands of the
//! machine that
//! - it runs at a safe point, where only a call's arguments are in registers;
//! - every continuation says which slots of its environment are live;
//! - a cell below the floor refers above it only if it is on the trail.

use fixedbitset::FixedBitSet;
use rustc_hash::FxHashSet;

use super::Machine;
use super::compaction::{Marks, Plan};
use super::raw::Base;
use super::roots::ChoiceRef;
use crate::events::EventKind;
use crate::terms::{CELL, Cell, Tag};

/// The heap may grow by this much between collections, however little is live.
const NURSERY_BYTES: usize = 4 << 20;
/// With next to nothing live, a heap this small stays in the processor's cache.
const CACHED_BYTES: usize = 512 << 10;

pub fn nursery_bytes(options: &crate::Options) -> usize {
    if options.stress { 0 } else { NURSERY_BYTES.min(options.memory / 32) }
}

impl Machine {
    pub(super) fn floor(&self) -> usize {
        let guarded = self.context.guarded.last().and_then(|&level| self.choice(level));
        guarded.map_or(0, |choice| choice.heap).max(self.context.heap_floor)
    }

    /// The goal must be active.
    #[inline]
    pub fn should_collect(&self) -> bool {
        let unseen = self.context.heap.bytes().saturating_sub(self.context.heap.collected_bytes);
        self.collection_requested || unseen > self.nursery_bytes.min(CACHED_BYTES) && self.has_grown_enough()
    }

    fn has_grown_enough(&self) -> bool {
        let (heap, floor, budget) = (&self.context.heap, self.floor(), &self.world.budget);
        let seen_until = match self.context.pinned_collection {
            (pinned, top) if pinned == floor => top.max(heap.start + heap.collected_bytes),
            _ => heap.start + heap.collected_bytes,
        };
        let seen_until = seen_until.clamp(floor, heap.position().max(floor));
        let (live, grown) = (seen_until - floor, heap.position().saturating_sub(seen_until));
        if self.world.options.stress {
            return grown > live / 4 + self.stack_bytes() / 16;
        }
        grown > (CACHED_BYTES + 32 * (live + self.stack_bytes()).min(NURSERY_BYTES)).min(self.nursery_bytes)
            && (grown > 2 * live + self.stack_bytes() || grown > budget.free().max(live / 2))
    }

    /// The goal must be active and at a safe point.
    pub fn collect(&mut self) {
        self.sync_section();
        self.collection_requested = false;
        let bytes_before = self.context.heap.bytes();
        let lowest = self.context.guarded.last().copied().unwrap_or(0);
        let floor = self.floor();
        let is_all_seen =
            floor <= self.context.heap_floor.max(self.context.heap.start + self.context.heap.collected_bytes);
        let choices: Vec<ChoiceRef> = self.choices_down_to(lowest).collect();
        let trail_start = choices
            .last()
            .filter(|_| lowest > 0)
            .map_or((0, 0), |at| (at.rank, at.choices.choice(at.level).trail));
        let slots = self.live_environment_slots(lowest);
        let space = self.space.clone();
        let mut marks = Marks::new(&space, floor, self.context.heap.position());

        // Most entries are of choice points that have been cut, and every later pass would meet them.
        let memory = self.memory;
        self.filter_trail(&choices, trail_start, floor, |entry, older_than| {
            (space.position(memory.trailed(entry).0) < older_than).then_some(entry)
        });
        let changed = self.changed_below(floor, trail_start);
        self.each_root(&choices, &slots, &changed, |place| marks.mark_from(place.cell(0)));
        if self.context.has_assigned || self.world.has_attributes() {
            self.drop_repeated_entries(&choices, trail_start, floor);
            let keeps_terms = |entry: &Cell| !entry.is(Tag::Ref);
            self.trail_from(trail_start.0, trail_start.1)
                .filter(keeps_terms)
                .for_each(|entry| marks.mark_from(entry));
        }
        let plan = marks.plan(&self.context.heap.chunks);
        self.each_root(&choices, &slots, &changed, |place| {
            place.write(0, plan.forward(&marks, place.cell(0)))
        });
        self.filter_trail(&choices, trail_start, floor, |entry, _| {
            let is_needed = marks.index(entry).is_none_or(|index| marks.is_marked(index));
            is_needed.then(|| plan.forward(&marks, entry))
        });
        for at in &choices {
            at.choices
                .update_choice(at.level, |choice| choice.heap = plan.forward_position(&marks, choice.heap));
        }
        plan.slide(&marks, &self.context.heap.chunks);
        self.adopt_plan(plan);
        if cfg!(debug_assertions) && self.world.options.stress {
            self.check_heap(&choices, &slots, &changed, marks.count());
        }

        self.stats.collections += 1;
        let bytes_after = self.context.heap.bytes();
        // Garbage that a guard has kept from the collector is still to be collected when the guard goes.
        if is_all_seen {
            self.context.heap.collected_bytes = bytes_after;
        }
        self.context.pinned_collection = (floor, self.context.heap.position());
        if !self.world.options.stress {
            self.record(|| EventKind::Collect { goal: self.context.id, bytes_before, bytes_after });
        }
    }

    /// After a collection that kept `kept` cells: marks again, which checks that every pointer is within the heap and
    /// agrees with its target.
    fn check_heap(&self, choices: &[ChoiceRef], slots: &FixedBitSet, changed: &[usize], kept: usize) {
        let top = self.context.heap.position();
        let mut marks = Marks::new(&self.space, self.floor(), top);
        self.each_root(choices, slots, changed, |place| marks.mark_from(place.cell(0)));
        assert!(marks.count() <= kept && marks.end() <= top, "the collector has left a dangling pointer");
        assert!(choices.iter().all(|at| at.choices.choice(at.level).heap <= top));
    }

    /// The offsets below `floor` that are on the trail, each once.
    fn changed_below(&self, floor: usize, (rank, offset): (usize, usize)) -> Vec<usize> {
        let places = self.trail_from(rank, offset).map(|entry| self.memory.trailed(entry).0);
        let mut places: Vec<usize> =
            places.filter(|&place| self.age(Cell::reference(place)) < floor).collect();
        if self.context.has_assigned {
            places.sort_unstable();
            places.dedup();
        }
        places
    }

    /// Visits, once, each place outside the collected part of the heap that may refer into it.
    fn each_root(
        &self,
        choices: &[ChoiceRef],
        slots: &FixedBitSet,
        changed: &[usize],
        mut visit: impl FnMut(Base),
    ) {
        (0..self.context.arity).for_each(|index| visit(self.registers.shifted(index * CELL)));
        let environments = self.environment_stack.base().shifted(self.context.base_environment);
        slots.ones().for_each(|index| visit(environments.shifted(index * CELL)));
        for at in choices {
            at.registers().step_by(CELL).for_each(|offset| visit(at.choices.shifted(offset)));
        }
        changed.iter().for_each(|&offset| visit(self.memory.shifted(offset)));
    }

    /// An entry keeps old terms alive. Between two choice points, only a cell's first change need be undone.
    fn drop_repeated_entries(&mut self, choices: &[ChoiceRef], start: (usize, usize), floor: usize) {
        let (memory, mut seen) = (self.memory, FxHashSet::default());
        self.filter_trail(choices, start, floor, |entry, older_than| {
            (!entry.is(Tag::List) || seen.insert((memory.trailed(entry).0, older_than))).then_some(entry)
        });
    }

    /// Replaces each entry by what `keep` makes of it. `keep` is also told the position from which on backtracking
    /// would discard a cell anyway.
    #[inline(never)]
    fn filter_trail(
        &mut self,
        choices: &[ChoiceRef],
        (first_rank, first_offset): (usize, usize),
        floor: usize,
        mut keep: impl FnMut(Cell, usize) -> Option<Cell>,
    ) {
        let mut choices = choices.iter().rev().peekable();
        let mut older_than = floor;
        for rank in first_rank..self.context.sections.len() {
            let index = self.section_index(self.context.sections[rank]);
            let range = self.sections[index].trail.clone();
            let trail = self.trail_stack.base().shifted(range.start);
            let mut kept = if rank == first_rank { first_offset } else { 0 };
            let mut offset = kept;
            loop {
                let next = choices.next_if(|at| at.rank == rank);
                let end = next.map_or(range.len(), |at| at.choices.choice(at.level).trail.min(range.len()));
                while offset < end {
                    if let Some(entry) = keep(trail.cell(offset), older_than) {
                        trail.write(kept, entry);
                        kept += CELL;
                    }
                    offset += CELL;
                }
                let Some(at) = next else { break };
                at.choices.update_choice(at.level, |choice| {
                    choice.trail = kept;
                    older_than = older_than.max(choice.heap);
                });
            }
            self.sections[index].trail.end = range.start + kept;
            self.trail_top = kept;
        }
    }

    fn adopt_plan(&mut self, plan: Plan) {
        let heap = &mut self.context.heap;
        heap.release_spare();
        let collected = heap.chunks.split_off(plan.first_chunk);
        for (mut chunk, position) in collected.into_iter().zip(plan.chunk_positions) {
            match position {
                Some(position) => {
                    heap.relocate(&mut chunk, position);
                    heap.chunks.push(chunk);
                }
                None => heap.release(chunk),
            }
        }
        heap.enter_last_chunk(plan.top);
        self.young = heap.top;
    }
}
