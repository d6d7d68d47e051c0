//! Propagators, and the loop that runs them until nothing changes.
//!
//! A propagator is the term `'$propagator'(Kind, A, B, C)`. Its kind becomes `[]` once it has nothing left to do.

use super::agenda::Agenda;
use super::store::{Event, Outcome, Stop, Store};
use super::{arithmetic, counting, linear, logic, sequences};
use crate::builtins::data::args::Cells;
use crate::machine::Machine;
use crate::terms::{Cell, Compound, Fallible, Functor, Terms, atoms, error};

const PROPAGATOR: Functor = Functor::new(atoms::FD_PROPAGATOR, 4);
/// After this much work, about a millisecond's, propagation returns to Prolog, where it can be stopped.
const SLICE: usize = 1 << 15;
/// A native that has done more work than this makes its agent poll.
const BRIEF: usize = 1 << 10;
/// What a narrowing would take on the trail and the heap. The collector frees that, so an endless propagation
/// would never run out of memory; instead it ends when its narrowings together would have filled the budget.
const NARROWING_BYTES: usize = 32;

#[derive(Clone, Copy, PartialEq)]
pub enum Cost {
    Trivial,
    Cheap,
    /// It runs when no other is due.
    Costly,
}

macro_rules! kinds {
    ($($(#[$doc:meta])* $kind:ident $name:literal $cost:ident $event:ident $run:path;)*) => {
        #[derive(Clone, Copy, PartialEq, Debug)]
        pub enum Kind { $($(#[$doc])* $kind),* }

        impl Kind {
            const ALL: &[Kind] = &[$(Kind::$kind),*];

            /// The name by which the library posts it, or under which it is shown.
            pub fn name(self) -> &'static str {
                match self { $(Kind::$kind => $name),* }
            }

            #[inline]
            pub fn cost(self) -> Cost {
                match self { $(Kind::$kind => Cost::$cost),* }
            }

            /// What must happen to one of its variables to wake it.
            pub fn event(self) -> Event {
                match self { $(Kind::$kind => Event::$event),* }
            }
        }

        impl Propagator {
            #[inline]
            fn run(self, store: &mut Store) -> Outcome {
                match self.kind { $(Kind::$kind => $run(store, self)),* }
            }
        }
    };
}

kinds! {
    /// `A` differs from `B + C`.
    Differ "differ" Trivial Value linear::differ;
    /// The sum of the products in the list `A`, plus `B`, is zero; is not zero; is at most zero.
    Equal "#=" Cheap Bounds linear::propagate;
    Unequal "#\\=" Cheap Value linear::propagate;
    AtMost "#=<" Cheap Bounds linear::propagate;
    /// The same three, with the truth value `C`.
    IsEqual "is #=" Cheap Domain logic::reified_linear;
    IsUnequal "is #\\=" Cheap Domain logic::reified_linear;
    IsAtMost "is #=<" Cheap Bounds logic::reified_linear;
    /// `C` tells whether `A` is in the stored domain `B`.
    IsIn "in" Cheap Domain logic::reified_membership;
    /// `C` is the function of `A` and `B`.
    And "#/\\" Trivial Value logic::connective;
    Or "#\\/" Trivial Value logic::connective;
    Xor "#\\" Trivial Value logic::connective;
    Implies "#==>" Trivial Value logic::connective;
    Iff "#<==>" Trivial Value logic::connective;
    Times "*" Cheap Bounds arithmetic::propagate;
    Quotient "//" Cheap Bounds arithmetic::propagate;
    FloorQuotient "div" Cheap Bounds arithmetic::propagate;
    Modulo "mod" Cheap Bounds arithmetic::propagate;
    Remainder "rem" Cheap Bounds arithmetic::propagate;
    Power "^" Cheap Bounds arithmetic::propagate;
    Min "min" Cheap Domain arithmetic::extreme;
    Max "max" Cheap Domain arithmetic::extreme;
    /// `C` is the magnitude of `A`.
    Abs "abs" Cheap Domain arithmetic::magnitude;
    /// `C` is the value of the expression `A`, once that is ground.
    Evaluate "evaluate" Trivial Value arithmetic::evaluate;
    /// `A` occurs once in the list `B`. It is shown as the predicate named `C`.
    Unique "unique" Trivial Value counting::unique;
    /// The members of `A` differ.
    Distinct "all_distinct" Costly Domain counting::distinct;
    /// `B` has `Key-Count` for each value in the list `A`.
    Cardinality "global_cardinality" Costly Domain counting::cardinality;
    Circuit "circuit" Costly Domain counting::circuit;
    /// Member `A` of the list `B` is `C`.
    Element "element" Cheap Domain sequences::element;
    /// The list `A` is one of the rows `B`.
    Tuple "tuples_in" Cheap Domain sequences::tuple;
    /// The list `A` does not come after the list `B`.
    Lexical "lex_chain" Cheap Bounds sequences::lexical;
    /// `C` is the order of `A` and `B`.
    Order "zcompare" Cheap Bounds sequences::order;
}

impl Kind {
    pub fn named(name: &str) -> Option<Kind> {
        Kind::ALL.iter().copied().find(|kind| kind.name() == name)
    }
}

#[derive(Clone, Copy)]
pub struct Propagator {
    pub cell: Cell,
    pub kind: Kind,
    pub term: Compound,
}

impl Propagator {
    #[inline(always)]
    pub fn live(terms: Terms, cell: Cell) -> Option<Propagator> {
        let term = terms.compound(cell).filter(|term| term.functor == PROPAGATOR)?;
        let kind = *Kind::ALL.get(usize::try_from(terms.at(term.args).as_int()?).ok()?)?;
        Some(Propagator { cell, kind, term })
    }
}

impl Store<'_> {
    #[inline(always)]
    pub fn operands(&self, propagator: Propagator) -> [Cell; 3] {
        [1, 2, 3].map(|index| self.terms().arg(propagator.term, index))
    }

    /// Makes a propagator that `event` on any of the `watched` wakes, and that is due to run.
    pub fn post_watching(
        &mut self,
        kind: Kind,
        [a, b, c]: [Cell; 3],
        watched: &[Cell],
        event: Event,
    ) -> Outcome {
        let propagator =
            self.machine.new_compound(PROPAGATOR.name(), &[Cell::count(kind as usize), a, b, c])?;
        watched.iter().try_for_each(|&x| self.watch(x, event, propagator))?;
        self.agenda.push(propagator, kind.cost());
        Ok(())
    }

    pub fn post(&mut self, kind: Kind, operands: [Cell; 3], watched: &[Cell]) -> Outcome {
        self.post_watching(kind, operands, watched, kind.event())
    }

    pub fn retire(&mut self, propagator: Propagator) -> Outcome {
        Ok(self.machine.assign(propagator.term.args, Cell::NIL)?)
    }

    /// Returns `[]`, or if the slice is over, `Narrowings-Propagators`.
    #[inline(never)]
    fn settle(&mut self) -> Outcome<Cell> {
        // Handing a long agenda to Prolog and back must not take up the slice.
        let limit = self.work() + SLICE + self.agenda.len() * 4;
        while self.work() < limit {
            let Some(next) = self.agenda.pop() else { return Ok(Cell::NIL) };
            self.spend(1);
            if let Some(propagator) = Propagator::live(self.terms(), next) {
                propagator.run(self)?;
            }
        }
        if self.narrowings > self.machine.world().budget.limit() / NARROWING_BYTES {
            return Err(error::resource("propagation").into());
        }
        let due: Cells = std::iter::from_fn(|| self.agenda.pop()).collect();
        let due = self.machine.new_list(&due, Cell::NIL)?;
        Ok(self.machine.new_compound(atoms::MINUS, &[Cell::count(self.narrowings), due])?)
    }

    /// Takes up what `settle` has returned.
    pub fn resume(&mut self, pending: Cell) -> Outcome {
        let [narrowings, due] =
            self.terms().matching(pending, atoms::MINUS).ok_or_else(|| self.forged(pending))?;
        self.narrowings = self.integer(narrowings)?.index().unwrap_or(0);
        for cell in self.elements(due)? {
            if let Some(propagator) = Propagator::live(self.terms(), cell) {
                self.agenda.push(cell, propagator.kind.cost());
            }
        }
        Ok(())
    }
}

/// Runs `action` on the store, as the body of a native.
pub fn with_store(machine: &mut Machine, mut action: impl FnMut(&mut Store) -> Outcome) -> Fallible<bool> {
    run_action(machine, &mut action)
}

/// Not generic, so that the wasm has it once.
#[inline(never)]
fn run_action(machine: &mut Machine, action: &mut dyn FnMut(&mut Store) -> Outcome) -> Fallible<bool> {
    machine.undo_on_error(|machine| {
        Agenda::with(|agenda| {
            let mut store = Store::new(machine, agenda);
            let (outcome, work) = (action(&mut store), store.work());
            machine.spend_ticks(work as u64);
            if work > BRIEF {
                machine.poll_soon();
            }
            match outcome {
                Ok(()) => Ok(true),
                Err(Stop::Inconsistent) => Ok(false),
                Err(Stop::Raised(exception)) => Err(exception),
            }
        })
    })
}

/// Makes a `change` and propagates it for one slice. The last of `args` gets what is still to be done.
pub fn propagating(
    machine: &mut Machine,
    args: &[Cell],
    change: impl Fn(&mut Store) -> Outcome,
) -> Fallible<bool> {
    with_store(machine, |store| {
        change(store)?;
        let pending = store.settle()?;
        super::store::require(store.machine.unify(args[args.len() - 1], pending))
    })
}
