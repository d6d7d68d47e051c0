//! Copying the query's stacks to another team, whose space has the same offsets.
//!
//! An image is taken by the team that has the stacks and loaded by the one that wants them, so neither reads the
//! other's memory. Beneath a public choice point that both have, the *common* one, the two differ only in the cells on
//! their trails and in the environments that they have returned to. The rest need not be copied.

use rustc_hash::FxHashMap;

use super::heap::Chunk;
use super::limits::QUERY_CELLS;
use super::public::OpenFrames;
use super::raw::Extract;
use super::stack::{CHOICE, Choice};
use super::{Bag, Context, Direction, Heap, Machine, Progress};
use crate::budget::Charge;
use crate::events::{Copying, Id};
use crate::terms::{CELL, Cell};

/// What copying costs in virtual time.
const BYTES_PER_TICK: usize = 64;

pub struct Image {
    pub method: Copying,
    /// The level of the common choice point.
    common: Option<usize>,
    pub bytes: usize,
    pub common_bytes: usize,
    chunks: Vec<Chunk>,
    heap_top: usize,
    heap: Vec<Extract>,
    /// Cells that are to hold something else than the copy says: bindings to install, and bindings to undo.
    patches: FxHashMap<usize, Cell>,
    environments: Extract,
    stacks: Stacks,
    open_frames: OpenFrames,
    /// Without a heap, sections or guards.
    context: Context,
    _charge: Charge,
}

/// Choice points and trail from the common choice point on, as if they were in one section.
struct Stacks {
    /// Oldest first, each with its level. Their trail offsets count from the start of `trail`.
    choices: Vec<(usize, Choice)>,
    registers: Vec<Cell>,
    trail: Vec<Cell>,
}

impl Stacks {
    fn bytes(&self) -> usize {
        self.choices.len() * CHOICE + (self.registers.len() + self.trail.len()) * CELL
    }
}

impl Machine {
    fn choice_at(&self, level: usize) -> Choice {
        self.choices_holding(level).choice(level)
    }

    /// The choice points from `common` to `last`, and the whole trail after `common`.
    fn copy_stacks(&self, common: Option<usize>, last: usize) -> Stacks {
        let (first_rank, skipped) =
            common.map_or((0, 0), |level| (self.rank_holding(level), self.choice_at(level).trail));
        let lengths = self.context.sections[first_rank..]
            .iter()
            .map(|&id| self.sections[self.section_index(id)].trail.len());
        let starts: Vec<usize> =
            lengths.scan(0, |sum, length| Some(std::mem::replace(sum, *sum + length))).collect();
        let mut stacks = Stacks { choices: Vec::new(), registers: Vec::new(), trail: Vec::new() };
        let wanted: Vec<_> =
            self.choices_down_to(common.unwrap_or(0)).filter(|at| at.level <= last).collect();
        for at in wanted.into_iter().rev() {
            let choice = at.choices.choice(at.level);
            let trail = starts[at.rank - first_rank] + choice.trail - skipped;
            stacks.choices.push((at.level, Choice { trail, ..choice }));
            stacks.registers.extend(at.registers().step_by(CELL).map(|offset| at.choices.cell(offset)));
        }
        stacks.trail.extend(self.trail_from(first_rank, skipped));
        stacks
    }

    /// Pushes them on the active section.
    fn push_stacks(&mut self, stacks: &Stacks) {
        let (trail_start, mut registers) = (self.trail_top, stacks.registers.iter());
        stacks.trail.iter().for_each(|&entry| self.push_trail(entry));
        self.choice_stack.reserve_beyond_budget(self.stack_tops().0 + stacks.bytes());
        self.load_bases();
        for &(level, choice) in &stacks.choices {
            debug_assert_eq!(choice.previous, self.context.level);
            for (offset, &value) in (choice.previous..level - CHOICE).step_by(CELL).zip(&mut registers) {
                self.choices.write(offset, value);
            }
            self.choices.write(level - CHOICE, Choice { trail: trail_start + choice.trail, ..choice });
            self.context.level = level;
        }
    }

    /// Where the oldest environment begins that may have been written since `common` and that `stacks` can return to.
    fn oldest_changed_environment(&self, common: Choice, stacks: &Stacks) -> usize {
        let caller = |environment: usize| match environment {
            0 => 0,
            _ => self.environment_stack.base().shifted(environment).caller().0,
        };
        let mut seen = rustc_hash::FxHashSet::default();
        let shared_ancestors = stacks.choices.iter().filter_map(|(_, choice)| {
            let callers =
                std::iter::successors(Some(choice.environment), |&environment| Some(caller(environment)));
            callers
                .take_while(|&environment| seen.insert(environment))
                .find(|&environment| environment <= common.environment)
        });
        caller(shared_ancestors.min().unwrap_or(common.environment))
    }

    /// The query as it will be when it backtracks into the public choice point at `level`. No other goal of the team
    /// may be active.
    pub fn image_at(&mut self, level: usize, common: Option<usize>) -> Image {
        self.sync_section();
        let (target, open_frames) = (self.choice_at(level), self.open_frames_at(level));
        // Within an unfinished conjunction, much of what lies above the choice point can belong to other goals.
        let method = match common {
            None => Copying::Total,
            Some(_) if open_frames.is_empty() => Copying::Incremental,
            Some(_) => Copying::Optimised,
        };
        let mut stacks = self.copy_stacks(common, level);
        let later = stacks.trail.split_off(stacks.choices[stacks.choices.len() - 1].1.trail / CELL);
        let is_older = |offset: usize, than: usize| self.space.position(offset) < than;
        let common_heap = common.map_or(0, |common| self.choice_at(common).heap);
        let mut patches = FxHashMap::default();
        let adopted = self.context.adopted.iter().map(|&(place, before)| (place.offset(), before));
        for (offset, before) in later.into_iter().map(|entry| self.memory.trailed(entry)).chain(adopted) {
            if is_older(offset, target.heap) {
                patches.entry(offset).or_insert(before);
            }
        }
        let changed = stacks.trail.iter().map(|&entry| self.memory.trailed(entry).0);
        for offset in changed.filter(|&offset| is_older(offset, common_heap)).chain(QUERY_CELLS) {
            patches.entry(offset).or_insert_with(|| self.memory.cell(offset));
        }
        let tops = match method {
            Copying::Optimised => (target.heap, target.environment_top),
            _ => (self.context.heap.position(), self.current_environment_top()),
        };
        let mut context = self.context.copy();
        (context.environment, context.continuation, context.is_passing) =
            (target.environment, target.continuation, true);
        self.image(method, common, stacks, patches, open_frames, tops, context)
    }

    /// The query as it is, at a safe point. It gives up the answers in its bags.
    pub fn image_of_branch(&mut self) -> Image {
        self.sync_section();
        let mut context = self.context.copy();
        let own = &mut self.context;
        (context.pc, context.arity, context.call) = (own.pc, own.arity, own.call);
        context.bags = std::mem::replace(&mut own.bags, std::mem::take(&mut context.bags));
        context.saved_registers = (0..context.arity).map(|index| self.register(index)).collect();
        let (level, tops) =
            (self.context.level, (self.context.heap.position(), self.current_environment_top()));
        let patches = QUERY_CELLS.into_iter().map(|offset| (offset, self.memory.cell(offset))).collect();
        self.image(
            Copying::Total,
            None,
            self.copy_stacks(None, level),
            patches,
            self.open_frames_at(level),
            tops,
            context,
        )
    }

    fn current_environment_top(&self) -> usize {
        self.context.environment.max(self.choice_at(self.context.level).environment_top)
    }

    #[allow(clippy::too_many_arguments, reason = "they are the image's fields")]
    fn image(
        &mut self,
        method: Copying,
        common: Option<usize>,
        stacks: Stacks,
        patches: FxHashMap<usize, Cell>,
        open_frames: OpenFrames,
        (heap_top, environment_top): (usize, usize),
        context: Context,
    ) -> Image {
        let (own_heap, base) = (&self.context.heap, common.map(|level| self.choice_at(level)));
        let heap_start = base.map_or(own_heap.start, |base| base.heap);
        let heap: Vec<Extract> =
            own_heap.offsets(heap_start..heap_top).map(|run| self.memory.extract(run)).collect();
        let oldest = base.map_or(0, |base| self.oldest_changed_environment(base, &stacks));
        let environments = self
            .environment_stack
            .base()
            .extract(oldest..environment_top.min(self.environment_stack.capacity()));
        let bytes = heap.iter().chain([&environments]).map(Extract::bytes).sum::<usize>()
            + stacks.bytes()
            + patches.len() * 2 * CELL;
        let mut charge = Charge::new(&self.world.budget);
        charge.set(bytes);
        self.clock += (bytes / BYTES_PER_TICK) as u64;
        Image {
            method,
            common,
            bytes,
            common_bytes: heap_start - own_heap.start
                + oldest
                + base.map_or(0, |base| base.previous - CHOICE),
            chunks: own_heap.chunks.iter().copied().take_while(|chunk| chunk.position <= heap_top).collect(),
            heap_top,
            heap,
            patches,
            environments,
            stacks,
            open_frames,
            context,
            _charge: charge,
        }
    }

    /// Makes `image` the current goal, with the choice points at `public` guarded. The current goal is an earlier
    /// copy of the query, if there is one; no other goal is on the stacks, and no other heap is in the space.
    pub fn load_image(&mut self, image: Image, id: Id, public: impl Iterator<Item = usize>) {
        let mut heap = Heap::new(self.space.clone(), CELL);
        let beneath = image.common.map(|common| {
            self.deactivate();
            let (rank, choice) = (self.rank_holding(common), self.choice_at(common));
            let later: Vec<Cell> = self.trail_from(rank, choice.trail).collect();
            later.iter().rev().for_each(|&entry| self.memory.undo(entry));
            heap = self.context.heap.take();
            let mut stacks = self.copy_stacks(None, choice.previous);
            stacks.trail.truncate(stacks.trail.len() - later.len());
            stacks
        });
        self.end_goal();
        heap.mirror(image.chunks, image.heap_top);
        heap.collected_bytes = heap.bytes();
        self.context = Context { heap, id, ..image.context };
        self.open_first_section();
        for stacks in beneath.iter().chain([&image.stacks]) {
            self.push_stacks(stacks);
            self.sync_section();
        }
        self.environment_stack.reserve_beyond_budget(image.environments.end());
        self.environment_stack.base().insert(&image.environments);
        image.heap.iter().for_each(|run| self.memory.insert(run));
        image.patches.iter().for_each(|(&offset, &value)| self.memory.write(offset, value));
        public.for_each(|level| self.guard_choice(level));
        for (level, running) in image.open_frames {
            let mut frame = self.frame(level);
            let answered =
                if level < self.context.guard { frame.site.width() } else { frame.progress.answered };
            let progress = Progress { running, answered, ..frame.progress };
            self.set_progress(&mut frame, progress);
            self.context.queue.push(level);
        }
        for index in 0..self.context.saved_registers.len() {
            self.set_register(index, self.context.saved_registers[index]);
        }
        self.clock += (image.bytes / BYTES_PER_TICK) as u64;
        self.deactivate();
        self.activate(Direction::Forward);
    }
}

impl Context {
    /// What another team's copy of the query has in common with this one, wherever it goes on.
    fn copy(&self) -> Context {
        Context {
            continuation: self.continuation,
            environment: self.environment,
            heap_floor: self.heap_floor,
            goal: self.goal,
            is_query: true,
            bags: self.bags.iter().map(Bag::empty_copy).collect(),
            has_assigned: self.has_assigned,
            calls: self.calls.clone(),
            ..Context::new(self.heap.empty_like(), 0)
        }
    }
}
