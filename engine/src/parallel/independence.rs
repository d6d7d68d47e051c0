//! Whether the goals of a conjunction shared a variable when it forked.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::machine::{Frame, Machine};
use crate::terms::{CELL, Cell, Functor, Revisits, Tag, Terms};

/// How far one walk goes before the others have their turn.
const TURN: usize = 512;
/// How many parts of a term that is known to be ground are looked for.
const KNOWN_PARTS: usize = 32;

/// Why a goal must wait for one to its left.
#[derive(Clone, Copy)]
pub struct Dependency {
    /// The site's variables, in this goal and in the other, that contain `shared`.
    pub here: usize,
    pub there: usize,
    pub shared: Cell,
}

pub struct Sharing {
    /// For each slot.
    pub dependencies: Vec<Option<Dependency>>,
    /// For each slot, whether it has a variable whose attributes may call any goal.
    pub may_wake_anything: Vec<bool>,
    /// The cells that the running goals have changed, by offset.
    pub bound_since_fork: FxHashMap<usize, Cell>,
    /// Values of the site's variables that are ground compounds. They stay so, and stay put, while the frame lasts.
    pub ground: Vec<Cell>,
    /// About how many cells were looked at.
    pub cost: usize,
}

/// The search through the value of one of the site's variables.
struct Walk<'a> {
    variable: usize,
    slots: &'a [usize],
    pending: Vec<Cell>,
    revisits: Revisits<Cell>,
    found: Vec<Cell>,
    attributed: FxHashSet<Cell>,
}

struct AtFork<'a> {
    terms: Terms<'a>,
    bound: &'a FxHashMap<usize, Cell>,
    /// A bit for each `offset / CELL % 64` in `bound`, which spares most cells a lookup.
    filter: u64,
}

impl AtFork<'_> {
    /// The cell at `offset` as it was at the fork.
    #[inline(always)]
    fn cell(&self, offset: usize) -> Cell {
        let may_have_changed = self.filter >> (offset / CELL % 64) & 1 == 1;
        may_have_changed
            .then(|| self.bound.get(&offset).copied())
            .flatten()
            .unwrap_or_else(|| self.terms.at(offset))
    }

    fn deref(&self, mut cell: Cell) -> Cell {
        while cell.is(Tag::Ref) && self.cell(cell.offset()) != cell {
            cell = self.cell(cell.offset());
        }
        cell
    }

    /// Whether the attributed `variable` had more than the constraints that are known to have no effects.
    fn may_wake_anything(&self, variable: Cell) -> bool {
        let mut chain = self.deref(self.cell(variable.offset() + CELL));
        while chain.is(Tag::Struct) {
            let module = self.deref(self.cell(chain.offset() + CELL)).as_atom();
            if !module.is_some_and(|module| matches!(module.text(), "clpfd" | "dif" | "zcompare")) {
                return true;
            }
            chain = self.deref(self.cell(chain.offset() + 3 * CELL));
        }
        false
    }

    /// Returns the steps taken.
    fn advance(&self, walk: &mut Walk) -> usize {
        let mut steps = 0;
        let mut next = walk.pending.pop();
        while let Some(cell) = next.take() {
            steps += 1;
            let (first, count) = match cell.tag() {
                Tag::Ref if self.cell(cell.offset()) == cell => {
                    walk.found.push(cell);
                    (0, 0)
                }
                Tag::Ref => (cell.offset(), 1),
                // Whatever a constraint links the variable to is as good as shared.
                Tag::Attributed if walk.attributed.insert(cell) => {
                    walk.found.push(Cell::reference(cell.offset()));
                    (cell.offset() + CELL, 1)
                }
                Tag::List => (cell.offset(), 2),
                Tag::Struct => {
                    (cell.offset() + CELL, Functor::from_header(self.terms.at(cell.offset())).arity())
                }
                _ => (0, 0),
            };
            if count > 0 && (cell.is(Tag::Ref) || walk.revisits.enter(cell, count)) {
                for part in (0..count)
                    .rev()
                    .map(|index| self.cell(first + index * CELL))
                    .filter(|part| part.is_pointer())
                {
                    walk.pending.extend(next.replace(part));
                }
            }
            if steps == TURN {
                walk.pending.extend(next.take());
            } else if next.is_none() {
                next = walk.pending.pop();
            }
        }
        steps
    }
}

/// No goal of the frame may be running on another agent. `ground` is that of a frame around this one.
pub fn check(machine: &mut Machine, frame: &Frame, ground: &[Cell]) -> Sharing {
    let (bound, mut cost) = machine.bound_since(frame);
    let filter = bound.keys().fold(0, |filter, offset| filter | 1 << (offset / CELL % 64));
    let at_fork = AtFork { terms: machine.terms(), bound: &bound, filter };
    let mut walks: Vec<Walk> = (frame.site.variables.iter().enumerate())
        .filter(|(_, variable)| !variable.fresh || variable.slots.len() > 1)
        .map(|(index, variable)| Walk {
            variable: index,
            slots: &variable.slots[variable.slots.partition_point(|&slot| slot < frame.progress.first)..],
            pending: vec![machine.frame_variable(frame, index)],
            revisits: Revisits::new(at_fork.terms),
            found: Vec::new(),
            attributed: FxHashSet::default(),
        })
        .filter(|walk| !walk.slots.is_empty())
        .collect();
    skip_known_ground(&at_fork, &mut walks, ground);
    // The walks take turns, since a large argument need not be searched once all other goals are known to be ground.
    let has_attributes = machine.world().has_attributes();
    while walks.iter().any(|walk| !walk.pending.is_empty()) && (has_attributes || may_share(&walks)) {
        cost += walks.iter_mut().map(|walk| at_fork.advance(walk)).sum::<usize>();
    }

    let mut leftmost: FxHashMap<Cell, (usize, usize)> = FxHashMap::default();
    for walk in &walks {
        for &found in &walk.found {
            let holder = leftmost.entry(found).or_insert((walk.slots[0], walk.variable));
            *holder = (*holder).min((walk.slots[0], walk.variable));
        }
    }
    let mut dependencies = vec![None; frame.site.width()];
    for walk in &walks {
        let Some((&shared, (slot, there))) =
            walk.found.iter().map(|found| (found, leftmost[found])).min_by_key(|pair| pair.1)
        else {
            continue;
        };
        for &later in walk.slots.iter().filter(|&&later| later > slot) {
            dependencies[later].get_or_insert(Dependency { here: walk.variable, there, shared });
        }
    }
    let mut may_wake_anything = vec![false; frame.site.width()];
    for walk in
        walks.iter().filter(|walk| walk.attributed.iter().any(|&found| at_fork.may_wake_anything(found)))
    {
        walk.slots.iter().for_each(|&slot| may_wake_anything[slot] = true);
    }
    let is_ground = |walk: &&Walk| walk.pending.is_empty() && walk.found.is_empty();
    let values = walks
        .iter()
        .filter(is_ground)
        .map(|walk| at_fork.terms.deref(machine.frame_variable(frame, walk.variable)));
    let ground = values.filter(|&value| at_fork.terms.compound(value).is_some()).collect();
    Sharing { dependencies, may_wake_anything, ground, bound_since_fork: bound, cost }
}

/// A recursion mostly passes on its arguments, or parts near their tops. Finding them there saves searching a whole
/// matrix at every row.
fn skip_known_ground(at_fork: &AtFork, walks: &mut [Walk], ground: &[Cell]) {
    let terms = at_fork.terms;
    let mut known: FxHashSet<Cell> = ground.iter().copied().collect();
    for &root in ground {
        let spine = std::iter::successors(terms.compound(root), |&above| {
            terms.compound(terms.arg(above, above.arity() - 1))
        });
        known.extend(spine.flat_map(|compound| terms.args(compound)).take(KNOWN_PARTS));
    }
    for walk in walks {
        walk.pending.retain(|&value| !known.contains(&at_fork.deref(value)));
    }
}

/// Whether two different goals may still have variables.
fn may_share(walks: &[Walk]) -> bool {
    let mut slots = walks
        .iter()
        .filter(|walk| !walk.pending.is_empty() || !walk.found.is_empty())
        .flat_map(|walk| walk.slots);
    slots.next().is_some_and(|first| slots.any(|other| other != first))
}
