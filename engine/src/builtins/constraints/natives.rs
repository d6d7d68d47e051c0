//! What `library/constraints/` asks of the solver. The last argument of a native that propagates is what it has
//! left to do, for `'$fd_finish'/1`.

use super::domain::{Domain, Range, new_int};
use super::int::{Int, ONE, ZERO};
use super::propagator::{Kind, propagating, with_store};
use super::store::{Outcome, Stop, Store, require};
use super::{expression, residual};
use crate::builtins::data::args;
use crate::machine::{Builtin, Machine};
use crate::terms::{Cell, Fallible, Tag, error};

pub const BUILTINS: &[Builtin] = &[
    Builtin::pure("$fd_resume", 2, |machine, args| propagating(machine, args, |store| store.resume(args[0]))),
    Builtin::pure("$fd_bound", 3, |machine, args| {
        propagating(machine, args, |store| store.merge(store.as_state(args[0])?, args[1]))
    }),
    Builtin::pure("$fd_relate", 4, |machine, args| {
        propagating(machine, args, |store| expression::relate(store, args[0], [args[1], args[2]], None))
    }),
    Builtin::pure("$fd_reify", 5, |machine, args| {
        propagating(machine, args, |store| {
            expression::relate(store, args[0], [args[1], args[2]], Some(args[3]))
        })
    }),
    Builtin::pure("$fd_exclude", 3, |machine, args| {
        propagating(machine, args, |store| store.exclude(args[0], &store.integer(args[1])?))
    }),
    Builtin::pure("$fd_in", 3, confine),
    Builtin::pure("$fd_is_in", 4, reify_membership),
    Builtin::pure("$fd_post", 6, post),
    Builtin::pure("$fd_choose", 4, choose),
    Builtin::pure("$fd_next", 4, next_value),
    Builtin::pure("$fd_goals", 3, |machine, args| {
        with_store(machine, |store| {
            let goals = residual::goals(store, args[0])?;
            let goals = store.machine.new_list(&goals, args[2])?;
            require(store.machine.unify(args[1], goals))
        })
    }),
    Builtin::pure("fd_inf", 2, |machine, args| reflect(machine, args, |store, x| Ok(store.bounds(x)?.low)))
        .library(),
    Builtin::pure("fd_sup", 2, |machine, args| reflect(machine, args, |store, x| Ok(store.bounds(x)?.high)))
        .library(),
    Builtin::pure("fd_size", 2, |machine, args| reflect(machine, args, |store, x| store.size(x))).library(),
    Builtin::pure("fd_degree", 2, |machine, args| reflect(machine, args, degree)).library(),
    Builtin::pure("fd_dom", 2, |machine, args| {
        with_store(machine, |store| {
            let domain = store.domain(args[0])?.term(store.machine)?;
            require(store.machine.unify(args[1], domain))
        })
    })
    .library(),
];

fn reflect(machine: &mut Machine, args: &[Cell], ask: fn(&Store, Cell) -> Outcome<Int>) -> Fallible<bool> {
    with_store(machine, |store| {
        let answer = ask(store, args[0])?;
        let answer = new_int(store.machine, &answer)?;
        require(store.machine.unify(args[1], answer))
    })
}

fn degree(store: &Store, x: Cell) -> Outcome<Int> {
    store.value(x)?;
    Ok(residual::open_propagators(store, x)?.len().into())
}

/// `'$fd_in'(+Variables, +Domain, -Pending)`.
fn confine(machine: &mut Machine, args: &[Cell]) -> Fallible<bool> {
    propagating(machine, args, |store| {
        let variables = store.elements(args[0])?;
        variables.iter().try_for_each(|&x| store.value(x).map(drop))?;
        let domain = Domain::parse(store.terms(), args[1])?;
        variables.into_iter().try_for_each(|x| store.intersect(x, &domain))
    })
}

/// `'$fd_is_in'(?X, +Domain, ?Truth, -Pending)`.
fn reify_membership(machine: &mut Machine, args: &[Cell]) -> Fallible<bool> {
    propagating(machine, args, |store| {
        let (x, domain, truth) = (args[0], Domain::parse(store.terms(), args[1])?, args[2]);
        if domain.is_empty() {
            return store.declare(x).and_then(|_| store.fix(truth, &ZERO));
        }
        store.restrict(truth, &ZERO, &ONE)?;
        let domain = domain.store(store.machine)?;
        store.post(Kind::IsIn, [x, domain, truth], &[x, truth])
    })
}

/// `'$fd_post'(+Name, ?A, ?B, ?C, +Watched, -Pending)`.
fn post(machine: &mut Machine, args: &[Cell]) -> Fallible<bool> {
    let terms = machine.terms();
    let kind = Kind::named(args::atom(terms, args[0])?.text());
    let kind = kind.ok_or_else(|| error::domain("propagator", terms, args[0]))?;
    propagating(machine, args, |store| {
        store.post(kind, [args[1], args[2], args[3]], &store.elements(args[4])?)
    })
}

/// `'$fd_choose'(+Selection, +Variables, -Chosen, -Rest)` fails if all are bound. `Rest` begins at the first that is not.
fn choose(machine: &mut Machine, args: &[Cell]) -> Fallible<bool> {
    let selection = args::atom(machine.terms(), args[0])?.text();
    with_store(machine, |store| {
        let (terms, mut rest) = (store.terms(), args[1]);
        let members = |list| args::walk(terms, list).take(terms.tree_bound());
        for _ in members(args[1]).take_while(|x| !x.is(Tag::Ref)) {
            rest = terms.cons(rest).map_or(Cell::NIL, |(_, tail)| tail);
        }
        // The least key wins, and the leftmost among equals.
        let mut best: Option<((Int, Int), Cell)> = None;
        for x in members(rest).filter(|x| x.is(Tag::Ref)).take(if selection == "leftmost" {
            1
        } else {
            usize::MAX
        }) {
            let key = match selection {
                "ff" => (store.size(x)?, ZERO),
                "ffc" => (store.size(x)?, -&degree(store, x)?),
                "min" => (store.bounds(x)?.low, ZERO),
                "max" => (-&store.bounds(x)?.high, ZERO),
                _ => (ZERO, ZERO),
            };
            if best.as_ref().is_none_or(|best| key < best.0) {
                best = Some((key, x));
            }
        }
        let (_, chosen) = best.ok_or(Stop::Inconsistent)?;
        require(args::unify_all(store.machine, [(args[2], chosen), (args[3], rest)]))
    })
}

/// `'$fd_next'(+Order, ?X, +Value, -Next)`: the value of `X` that follows `Value`, going `up` or `down`.
fn next_value(machine: &mut Machine, args: &[Cell]) -> Fallible<bool> {
    let is_up = args::atom(machine.terms(), args[0])?.text() == "up";
    with_store(machine, |store| {
        let value = store.integer(args[2])?;
        let beyond =
            if is_up { Range::new(value.plus(1), Int::Sup) } else { Range::new(Int::Inf, value.plus(-1)) };
        let left = store.domain(args[1])?.hull_within(&beyond).ok_or(Stop::Inconsistent)?;
        let next = store.new_int(if is_up { &left.low } else { &left.high })?;
        require(store.machine.unify(args[3], next))
    })
}
