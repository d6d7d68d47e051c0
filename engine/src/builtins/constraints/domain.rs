//! Sets of integers, as values and as terms.
//!
//! On the heap, a subset of 0..59 is one small integer with a bit for each member. Any other set is
//! `'$domain'(Low1, High1, Low2, High2, ...)`.

use smallvec::{SmallVec, smallvec};

use super::int::{Int, ZERO};
use crate::builtins::data::args::Cells;
use crate::machine::Machine;
use crate::terms::{Atom, Cell, Compound, Fallible, MAX_ARITY, Terms, atoms, error};

/// How many members the small form can have.
pub const BITS: i64 = 60;

/// The integers from `low` to `high`. There are none if `low` is the greater.
#[derive(Clone, PartialEq, Debug)]
pub struct Range {
    pub low: Int,
    pub high: Int,
}

impl Range {
    pub const ALL: Range = Range::new(Int::Inf, Int::Sup);

    pub const fn new(low: Int, high: Int) -> Range {
        Range { low, high }
    }

    pub const fn from(low: i64) -> Range {
        Range::new(Int::Small(low), Int::Sup)
    }

    pub const fn between(low: i64, high: i64) -> Range {
        Range::new(Int::Small(low), Int::Small(high))
    }

    pub fn point(value: Int) -> Range {
        Range::new(value.clone(), value)
    }

    pub fn is_empty(&self) -> bool {
        self.low > self.high
    }

    pub fn value(&self) -> Option<&Int> {
        (self.low == self.high).then_some(&self.low)
    }

    /// `None` if nothing is left.
    pub fn narrow(&mut self, low: Int, high: Int) -> Option<()> {
        if low > self.low {
            self.low = low;
        }
        if high < self.high {
            self.high = high;
        }
        (!self.is_empty()).then_some(())
    }

    #[inline]
    pub fn scaled(&self, factor: &Int) -> Range {
        let (a, b) = (&self.low * factor, &self.high * factor);
        if factor.sign() < 0 { Range::new(b, a) } else { Range::new(a, b) }
    }

    /// Each member times `sign`, plus `offset`.
    pub fn mapped(&self, sign: i64, offset: &Int) -> Range {
        let Range { low, high } = self.scaled(&Int::Small(sign));
        Range::new(&low + offset, &high + offset)
    }
}

/// Its ranges ascend, are not empty, and have gaps between them.
#[derive(Clone, PartialEq, Debug, Default)]
pub struct Domain(SmallVec<[Range; 4]>);

impl From<Range> for Domain {
    fn from(range: Range) -> Domain {
        Domain(if range.is_empty() { SmallVec::new() } else { smallvec![range] })
    }
}

/// The union.
impl FromIterator<Range> for Domain {
    fn from_iter<I: IntoIterator<Item = Range>>(ranges: I) -> Domain {
        let mut ranges: SmallVec<[Range; 4]> = ranges.into_iter().filter(|range| !range.is_empty()).collect();
        ranges.sort_unstable_by(|a, b| a.low.cmp(&b.low));
        ranges.dedup_by(|next, kept| {
            let touches = next.low <= kept.high.plus(1);
            if touches && next.high > kept.high {
                kept.high = next.high.clone();
            }
            touches
        });
        Domain(ranges)
    }
}

impl Domain {
    pub fn ranges(&self) -> &[Range] {
        &self.0
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn hull(&self) -> Option<Range> {
        Some(Range::new(self.0.first()?.low.clone(), self.0.last()?.high.clone()))
    }

    /// The hull of the members that lie in `range`.
    pub fn hull_within(&self, range: &Range) -> Option<Range> {
        let first = self.0.iter().find(|own| own.high >= range.low)?;
        let last = self.0.iter().rfind(|own| own.low <= range.high)?;
        let mut hull = range.clone();
        hull.narrow(first.low.clone(), last.high.clone()).map(|()| hull)
    }

    pub fn size(&self) -> Int {
        self.0.iter().fold(ZERO, |size, range| (&size + &(&range.high - &range.low)).plus(1))
    }

    pub fn contains(&self, value: &Int) -> bool {
        self.0
            .get(self.0.partition_point(|range| range.high < *value))
            .is_some_and(|range| range.low <= *value)
    }

    /// The set must be finite.
    pub fn members(&self) -> impl Iterator<Item = Int> {
        self.0.iter().flat_map(|range| {
            std::iter::successors(Some(range.low.clone()), |last| (*last < range.high).then(|| last.plus(1)))
        })
    }

    pub fn intersection(&self, other: &Domain) -> Domain {
        let (mut left, mut right, mut common) = (&self.0[..], &other.0[..], SmallVec::new());
        while let ([a, ..], [b, ..]) = (left, right) {
            let (low, high) = ((&a.low).max(&b.low), (&a.high).min(&b.high));
            if low <= high {
                common.push(Range::new(low.clone(), high.clone()));
            }
            if a.high < b.high { left = &left[1..] } else { right = &right[1..] }
        }
        Domain(common)
    }

    pub fn meets(&self, other: &Domain) -> bool {
        !self.intersection(other).is_empty()
    }

    pub fn union(&self, other: &Domain) -> Domain {
        self.0.iter().chain(&other.0).cloned().collect()
    }

    pub fn complement(&self) -> Domain {
        let lows = [Int::Inf].into_iter().chain(self.0.iter().map(|range| range.high.plus(1)));
        let highs = self.0.iter().map(|range| range.low.plus(-1)).chain([Int::Sup]);
        let gaps = lows.zip(highs).filter(|(low, high)| *low != Int::Sup && *high != Int::Inf);
        Domain(gaps.map(|(low, high)| Range::new(low, high)).collect())
    }

    /// Each member times `sign`, plus `offset`.
    pub fn mapped(&self, sign: i64, offset: &Int) -> Domain {
        let mut ranges: SmallVec<[Range; 4]> =
            self.0.iter().map(|range| range.mapped(sign, offset)).collect();
        if sign < 0 {
            ranges.reverse();
        }
        Domain(ranges)
    }

    /// The bits of the members between 0 and 59.
    pub fn low_bits(&self) -> u64 {
        self.0.iter().fold(0, |bits, range| bits | range_bits(&range.low, &range.high))
    }

    /// Reads the form that `store` writes.
    pub fn load(terms: Terms, cell: Cell) -> Option<Domain> {
        if let Some(mut bits) = as_bits(cell) {
            let mut ranges = SmallVec::new();
            while bits != 0 {
                let low = bits.trailing_zeros();
                let end = low + (bits >> low).trailing_ones();
                ranges.push(Range::between(low.into(), i64::from(end) - 1));
                bits = bits >> end << end;
            }
            return Some(Domain(ranges));
        }
        let bounds = as_bounds(terms, cell)?;
        let bound = |index| Int::of_bound(terms, terms.arg(bounds, index));
        let ranges =
            (0..bounds.arity()).step_by(2).map(|index| Some(Range::new(bound(index)?, bound(index + 1)?)));
        ranges.collect::<Option<_>>().map(Domain)
    }

    /// The set is not empty.
    pub fn store(&self, machine: &mut Machine) -> Fallible<Cell> {
        if self.hull().is_some_and(|hull| hull.low >= ZERO && hull.high < Int::Small(BITS)) {
            return Ok(Cell::int(self.low_bits() as i64));
        } else if self.0.len() > MAX_ARITY / 2 {
            return Err(error::representation("max_arity"));
        }
        let bounds = self.0.iter().flat_map(|range| [&range.low, &range.high]);
        let bounds = bounds.map(|bound| new_int(machine, bound)).collect::<Fallible<Cells>>()?;
        machine.new_compound(atoms::FD_DOMAIN, &bounds)
    }

    /// Reads what users write: `1..3 \/ 7 \/ \ (inf..9)`.
    pub fn parse(terms: Terms, whole: Cell) -> Fallible<Domain> {
        let malformed = || error::domain("clpfd_domain", terms, whole);
        // For each open complement, the parts of its union that are still to be read, and those that have been.
        let mut levels: SmallVec<[(Cells, SmallVec<[Range; 4]>); 1]> =
            smallvec![(smallvec![whole], smallvec![])];
        for _ in 0..terms.tree_bound().saturating_mul(2).saturating_add(2) {
            let Some((pending, ranges)) = levels.last_mut() else { break };
            let Some(part) = pending.pop() else {
                let union: Domain = ranges.drain(..).collect();
                levels.pop();
                match levels.last_mut() {
                    Some((_, outer)) => outer.extend(union.complement().0),
                    None => return Ok(union),
                }
                continue;
            };
            if let Some(halves) = terms.matching::<2>(part, atoms::UNION) {
                pending.extend(halves);
            } else if let Some([inner]) = terms.matching(part, atoms::BACKSLASH) {
                levels.push((smallvec![inner], smallvec![]));
            } else {
                let bounds = terms.matching(part, atoms::DOTS).unwrap_or([part; 2]);
                if bounds.iter().any(|&bound| terms.is_var(bound)) {
                    return Err(error::instantiation());
                }
                let low = Int::of_bound(terms, bounds[0]).filter(|low| *low != Int::Sup);
                let high = Int::of_bound(terms, bounds[1]).filter(|high| *high != Int::Inf);
                ranges.push(low.zip(high).map(|(low, high)| Range::new(low, high)).ok_or_else(malformed)?);
            }
        }
        Err(malformed())
    }

    /// The set as users write it.
    pub fn term(&self, machine: &mut Machine) -> Fallible<Cell> {
        let mut union = None;
        for range in self.0.iter().chain(self.is_empty().then_some(&Range::between(1, 0))) {
            let bounds = [new_int(machine, &range.low)?, new_int(machine, &range.high)?];
            let part = match range.value() {
                Some(_) if self.0.len() > 1 => bounds[0],
                _ => machine.new_compound(atoms::DOTS, &bounds)?,
            };
            union = Some(union.map_or(Ok(part), |left| machine.new_compound(atoms::UNION, &[left, part]))?);
        }
        Ok(union.unwrap_or(Cell::NIL))
    }
}

#[inline(always)]
pub fn as_bits(cell: Cell) -> Option<u64> {
    cell.as_int().filter(|&bits| bits > 0).map(|bits| bits as u64)
}

#[inline]
pub fn as_bounds(terms: Terms, cell: Cell) -> Option<Compound> {
    terms.compound(cell).filter(|bounds| bounds.name() == atoms::FD_DOMAIN && bounds.arity() % 2 == 0)
}

/// The bits of the numbers from `low` to `high` that lie between 0 and 59.
#[inline]
pub fn range_bits(low: &Int, high: &Int) -> u64 {
    let below = |bound: &Int, extra: i64| match *bound {
        Int::Small(small) => (1 << small.saturating_add(extra).clamp(0, BITS)) - 1,
        _ if bound.sign() < 0 => 0,
        _ => (1u64 << BITS) - 1,
    };
    below(high, 1) & !below(low, 0)
}

/// An integer, `inf` or `sup`.
#[inline]
pub fn new_int(machine: &mut Machine, value: &Int) -> Fallible<Cell> {
    match *value {
        Int::Small(small) if Cell::fits(small) => Ok(Cell::int(small)),
        _ => match value.number() {
            Some(number) => machine.new_number(&number),
            None => Ok(Atom::into(if *value == Int::Inf { atoms::INF } else { atoms::SUP })),
        },
    }
}
