//! Reading and narrowing the domains of variables.
//!
//! A constrained variable has the attribute `'$fd'(Domain, OnValue, OnBounds, OnDomain)`. The three lists hold the
//! propagators to run when it is bound, when a bound of its domain moves, and when the domain changes at all.
//! All state is in such terms, and changes only by backtrackable assignment, so the machine may copy, move and
//! undo it like any other term. A program can forge them, so nothing here trusts their shape.

use super::agenda::Agenda;
use super::domain::{BITS, Domain, Range, as_bits, as_bounds, new_int, range_bits};
use super::int::Int;
use super::propagator::Propagator;
use crate::builtins::data::args::{self, Cells};
use crate::machine::Machine;
use crate::terms::{CELL, Cell, Compound, Exception, Functor, Tag, Terms, atoms, error};

const STATE: Functor = Functor::new(atoms::FD_STATE, 4);
/// A bound of an infinite domain that has more bits wakes nothing, since it may be squared in every round.
const MAX_WAKING_BITS: u64 = 4096;

/// Why propagation ended early.
pub enum Stop {
    Inconsistent,
    Raised(Exception),
}

impl From<Exception> for Stop {
    fn from(exception: Exception) -> Stop {
        Stop::Raised(exception)
    }
}

pub type Outcome<T = ()> = Result<T, Stop>;

#[inline]
pub fn require(condition: bool) -> Outcome {
    if condition { Ok(()) } else { Err(Stop::Inconsistent) }
}

/// The position of the list in the attribute. An event also counts as each later one.
#[derive(Clone, Copy, PartialEq)]
pub enum Event {
    Value = 1,
    Bounds = 2,
    Domain = 3,
}

enum Slot {
    Fixed(Int),
    /// Without a state, it may be any integer.
    Free(Cell, Option<Compound>),
}

pub struct Store<'a> {
    pub machine: &'a mut Machine,
    pub agenda: &'a mut Agenda,
    /// Roughly the variables and words that have been read.
    work: std::cell::Cell<usize>,
    pub narrowings: usize,
}

impl<'a> Store<'a> {
    pub fn new(machine: &'a mut Machine, agenda: &'a mut Agenda) -> Store<'a> {
        Store { machine, agenda, work: 0.into(), narrowings: 0 }
    }

    #[inline(always)]
    pub fn terms(&self) -> Terms<'_> {
        self.machine.terms()
    }

    #[inline(always)]
    pub fn spend(&self, work: usize) {
        self.work.set(self.work.get().saturating_add(work));
    }

    pub fn work(&self) -> usize {
        self.work.get()
    }

    #[cold]
    pub fn forged(&self, term: Cell) -> Stop {
        error::type_error("clpfd_attribute", self.terms(), term).into()
    }

    pub fn elements(&self, list: Cell) -> Outcome<Cells> {
        Ok(args::elements(self.terms(), list)?)
    }

    /// The dereferenced `cell` must be an integer.
    #[inline]
    pub fn integer(&self, cell: Cell) -> Outcome<Int> {
        if let Some(small) = cell.as_int() {
            return Ok(Int::Small(small));
        }
        let value =
            Int::of(self.terms(), cell).ok_or_else(|| error::expected("integer", self.terms(), cell))?;
        self.spend((value.bits() / 64) as usize);
        Ok(value)
    }

    pub fn new_int(&mut self, value: &Int) -> Outcome<Cell> {
        if value.is_finite() { Ok(new_int(self.machine, value)?) } else { Err(too_large()) }
    }

    #[inline]
    pub fn as_state(&self, attribute: Cell) -> Outcome<Compound> {
        self.terms()
            .compound(attribute)
            .filter(|state| state.functor == STATE)
            .ok_or_else(|| self.forged(attribute))
    }

    /// `variable` is dereferenced and unbound.
    #[inline]
    pub fn state(&self, variable: Cell) -> Outcome<Option<Compound>> {
        self.machine.attribute(variable, atoms::CLPFD).map(|attribute| self.as_state(attribute)).transpose()
    }

    fn new_state(&mut self, variable: Cell, domain: &Domain) -> Outcome<Compound> {
        let domain = domain.store(self.machine)?;
        let state = self.machine.new_compound(STATE.name(), &[domain, Cell::NIL, Cell::NIL, Cell::NIL])?;
        self.machine.put_attribute(variable, atoms::CLPFD, state)?;
        self.as_state(state)
    }

    /// Makes `x` an integer variable, unless it is an integer.
    pub fn declare(&mut self, x: Cell) -> Outcome<Option<Compound>> {
        match self.slot(x)? {
            Slot::Fixed(_) => Ok(None),
            Slot::Free(variable, None) => self.new_state(variable, &Range::ALL.into()).map(Some),
            Slot::Free(_, state) => Ok(state),
        }
    }

    #[inline]
    fn slot(&self, x: Cell) -> Outcome<Slot> {
        self.spend(1);
        let x = self.terms().deref(x);
        Ok(if x.is(Tag::Ref) { Slot::Free(x, self.state(x)?) } else { Slot::Fixed(self.integer(x)?) })
    }

    #[inline(always)]
    fn bits(&self, state: Option<Compound>) -> Option<(Compound, u64)> {
        state.and_then(|state| Some((state, as_bits(self.terms().arg(state, 0))?)))
    }

    #[inline]
    pub fn value(&self, x: Cell) -> Outcome<Option<Int>> {
        let x = self.terms().deref(x);
        if x.is(Tag::Ref) { Ok(None) } else { self.integer(x).map(Some) }
    }

    #[inline]
    pub fn bounds(&self, x: Cell) -> Outcome<Range> {
        match self.slot(x)? {
            Slot::Fixed(value) => Ok(Range::point(value)),
            Slot::Free(_, state) => self.bounds_of(state),
        }
    }

    #[inline]
    fn bounds_of(&self, state: Option<Compound>) -> Outcome<Range> {
        let Some(state) = state else { return Ok(Range::ALL) };
        let (terms, domain) = (self.terms(), self.terms().arg(state, 0));
        if let Some(bits) = as_bits(domain) {
            return Ok(Range::between(bits.trailing_zeros().into(), bits.ilog2().into()));
        }
        let bounds = as_bounds(terms, domain).ok_or_else(|| self.forged(domain))?;
        let bound = |cell: Cell| match cell.as_atom() {
            Some(_) => Int::of_bound(terms, cell).ok_or_else(|| self.forged(domain)),
            None => self.integer(cell),
        };
        Ok(Range::new(bound(terms.arg(bounds, 0))?, bound(terms.arg(bounds, bounds.arity() - 1))?))
    }

    pub fn domain(&self, x: Cell) -> Outcome<Domain> {
        match self.slot(x)? {
            Slot::Fixed(value) => Ok(Range::point(value).into()),
            Slot::Free(_, state) => self.domain_of(state),
        }
    }

    pub fn domain_of(&self, state: Option<Compound>) -> Outcome<Domain> {
        state.map_or(Ok(Range::ALL.into()), |state| self.load_domain(self.terms().arg(state, 0)))
    }

    pub fn load_domain(&self, cell: Cell) -> Outcome<Domain> {
        let domain = Domain::load(self.terms(), cell).ok_or_else(|| self.forged(cell))?;
        self.spend(
            domain
                .ranges()
                .iter()
                .map(|range| 1 + (range.low.bits() + range.high.bits()) as usize / 128)
                .sum(),
        );
        Ok(domain)
    }

    pub fn size(&self, x: Cell) -> Outcome<Int> {
        match self.slot(x)? {
            Slot::Free(_, state) if let Some((_, bits)) = self.bits(state) => {
                Ok(Int::Small(bits.count_ones().into()))
            }
            _ => Ok(self.domain(x)?.size()),
        }
    }

    pub fn contains(&self, x: Cell, value: &Int) -> Outcome<bool> {
        match self.slot(x)? {
            Slot::Fixed(own) => Ok(own == *value),
            Slot::Free(_, state) => self.admits(state, value),
        }
    }

    pub fn admits(&self, state: Option<Compound>, value: &Int) -> Outcome<bool> {
        match self.bits(state) {
            Some((_, bits)) => Ok(bits & bit(value) != 0),
            None => Ok(self.domain_of(state)?.contains(value)),
        }
    }

    pub fn fix(&mut self, x: Cell, value: &Int) -> Outcome {
        match self.slot(x)? {
            Slot::Fixed(own) => require(own == *value),
            Slot::Free(variable, state) => {
                require(self.admits(state, value)?)?;
                self.bind(variable, state, value)
            }
        }
    }

    pub fn restrict(&mut self, x: Cell, low: &Int, high: &Int) -> Outcome {
        // Only a product that has overflowed gives these.
        if *low == Int::Sup || *high == Int::Inf {
            return Err(too_large());
        }
        match self.slot(x)? {
            Slot::Fixed(value) => require(*low <= value && value <= *high),
            Slot::Free(variable, state) => match self.bits(state) {
                Some((state, bits)) => self.keep_bits(variable, state, bits, range_bits(low, high)),
                None if self.bounds_of(state).is_ok_and(|own| *low <= own.low && own.high <= *high) => Ok(()),
                None => self.keep(variable, state, &Range::new(low.clone(), high.clone()).into()),
            },
        }
    }

    #[inline]
    pub fn exclude(&mut self, x: Cell, value: &Int) -> Outcome {
        match self.slot(x)? {
            Slot::Fixed(own) => require(own != *value),
            Slot::Free(variable, state) => match self.bits(state) {
                Some((state, bits)) => self.keep_bits(variable, state, bits, !bit(value)),
                None => self.keep(variable, state, &Domain::from(Range::point(value.clone())).complement()),
            },
        }
    }

    pub fn intersect(&mut self, x: Cell, allowed: &Domain) -> Outcome {
        match self.slot(x)? {
            Slot::Fixed(value) => require(allowed.contains(&value)),
            Slot::Free(variable, state) => match self.bits(state) {
                Some((state, bits)) => self.keep_bits(variable, state, bits, allowed.low_bits()),
                None => self.keep(variable, state, allowed),
            },
        }
    }

    /// The hook merges two variables once this propagation has ended.
    pub fn equate(&mut self, x: Cell, y: Cell) -> Outcome {
        match (self.value(x)?, self.value(y)?) {
            (Some(value), _) => self.fix(y, &value),
            (_, Some(value)) => self.fix(x, &value),
            _ => require(self.machine.unify(x, y)),
        }
    }

    #[inline]
    fn keep_bits(&mut self, variable: Cell, state: Compound, old: u64, allowed: u64) -> Outcome {
        let new = old & allowed;
        if new == old {
            return Ok(());
        }
        require(new != 0)?;
        if new.is_power_of_two() {
            return self.bind(variable, Some(state), &Int::Small(new.trailing_zeros().into()));
        }
        self.narrowings += 1;
        self.machine.assign(state.args, Cell::int(new as i64))?;
        let keeps_bounds = new.trailing_zeros() == old.trailing_zeros() && new.ilog2() == old.ilog2();
        self.wake(state, if keeps_bounds { Event::Domain } else { Event::Bounds })
    }

    fn keep(&mut self, variable: Cell, state: Option<Compound>, allowed: &Domain) -> Outcome {
        let old = self.domain_of(state)?;
        let new = old.intersection(allowed);
        let hull = new.hull().ok_or(Stop::Inconsistent)?;
        if let Some(value) = hull.value() {
            return self.bind(variable, state, value);
        }
        let Some(state) = state else { return self.new_state(variable, &new).map(drop) };
        if new == old {
            return Ok(());
        }
        self.narrowings += 1;
        let stored = new.store(self.machine)?;
        self.machine.assign(state.args, stored)?;
        let is_finite = hull.low.is_finite() && hull.high.is_finite();
        if is_finite
            || hull.low.bits() + hull.high.bits() <= MAX_WAKING_BITS
                && self.agenda.allows_infinite_wake(variable)
        {
            self.wake(state, if Some(hull) == old.hull() { Event::Domain } else { Event::Bounds })?;
        }
        Ok(())
    }

    fn bind(&mut self, variable: Cell, state: Option<Compound>, value: &Int) -> Outcome {
        let (value, terms) = (self.new_int(value)?, self.terms());
        let first = terms.attributes(variable).and_then(|chain| terms.compound(chain));
        if state.is_some() && first.is_some_and(|first| terms.args(first).next_back() == Some(Cell::NIL)) {
            self.machine.bind_quietly(variable, value);
        } else {
            require(self.machine.unify(variable, value))?;
        }
        state.map_or(Ok(()), |state| self.wake(state, Event::Value))
    }

    pub fn wake(&mut self, state: Compound, event: Event) -> Outcome {
        let terms = self.machine.terms();
        for index in event as usize..STATE.arity() {
            for propagator in args::walk(terms, terms.arg(state, index)).take(terms.tree_bound()) {
                self.spend(1);
                if let Some(propagator) = Propagator::live(terms, propagator) {
                    self.agenda.push(propagator.cell, propagator.kind.cost());
                }
            }
        }
        Ok(())
    }

    /// The live propagators in one list of `state`, newest first.
    pub fn watchers(&self, state: Compound, event: Event) -> impl Iterator<Item = Propagator> {
        let terms = self.terms();
        let listed = args::walk(terms, terms.arg(state, event as usize)).take(terms.tree_bound());
        listed.filter_map(move |cell| Propagator::live(terms, cell))
    }

    pub fn watch(&mut self, x: Cell, event: Event, propagator: Cell) -> Outcome {
        let Some(state) = self.declare(x)? else { return Ok(()) };
        let others = self.terms().arg(state, event as usize);
        if others.is(Tag::Ref) {
            return Err(self.forged(others));
        }
        let all = self.machine.new_list(&[propagator], others)?;
        Ok(self.machine.assign(state.args + event as usize * CELL, all)?)
    }

    /// The variable that had `state` has been unified with `other`.
    pub fn merge(&mut self, state: Compound, other: Cell) -> Outcome {
        if let Some(value) = self.value(other)? {
            require(self.admits(Some(state), &value)?)?;
        } else {
            for event in [Event::Value, Event::Bounds, Event::Domain] {
                let moved: Cells = self.watchers(state, event).map(|propagator| propagator.cell).collect();
                moved.iter().rev().try_for_each(|&propagator| self.watch(other, event, propagator))?;
            }
            self.intersect(other, &self.domain_of(Some(state))?)?;
        }
        self.wake(state, Event::Value)
    }
}

#[inline(always)]
fn bit(value: &Int) -> u64 {
    if let Int::Small(index @ 0..BITS) = *value { 1 << index } else { 0 }
}

#[cold]
pub fn too_large() -> Stop {
    error::resource("integer_size").into()
}
