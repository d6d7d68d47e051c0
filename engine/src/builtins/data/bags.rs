//! The deterministic steps of `bagof/3` and `setof/3`.

use rustc_hash::FxHashSet;

use super::args::{self, Cells};
use super::sorting::{self, Order};
use crate::machine::{Builtin, Machine};
use crate::terms::{Cell, Fallible, Revisits, Terms, atoms, error};

pub const BUILTINS: &[Builtin] =
    &[Builtin::pure("$free_variables", 6, free_variables), Builtin::pure("$bags", 2, bags)];

/// `'$free_variables'(Caller, Template, Quantified, Result, Goal, Witness)` strips `^` from the goal, and
/// lists its variables that neither `^` nor the template binds.
fn free_variables(machine: &mut Machine, args: &[Cell]) -> Fallible<bool> {
    let terms = machine.terms();
    let caller = args::atom(terms, args[0])?.text();
    let mut bound = FxHashSet::from_iter(terms.variables(args[1]));
    let goal = strip_quantifiers(terms, args[2], &mut bound).and_then(|goal| {
        if args::iso(machine) {
            args::check_list_or_partial(terms, args[3])?;
        }
        Ok(goal)
    });
    let goal = goal.map_err(|error| args::raised_by(caller, 3, error))?;
    let mut free = terms.variables(goal);
    free.retain(|variable| !bound.contains(variable));
    Ok(args::unify_list(machine, args[5], &free)? && machine.unify(args[4], goal))
}

fn strip_quantifiers(terms: Terms, mut goal: Cell, bound: &mut FxHashSet<Cell>) -> Fallible<Cell> {
    let mut revisits = Revisits::new(terms);
    while let Some([quantified, inner]) = terms.matching(goal, atoms::CARET) {
        if !revisits.enter(goal, 2) {
            return Err(error::representation("acyclic_term"));
        }
        bound.extend(terms.variables(quantified));
        goal = inner;
    }
    terms.callable(goal).map(|_| goal).ok_or_else(|| error::expected("callable", terms, goal))
}

/// `'$bags'(Solutions, Bags)` groups `Witness-Template` pairs whose witnesses are variants, as `Witness-List`.
fn bags(machine: &mut Machine, args: &[Cell]) -> Fallible<bool> {
    let terms = machine.terms();
    let mut items = sorting::items(machine, args[0], |solution| Ok(sorting::pair(terms, solution)?[0]))?;
    // Solutions share no variables. Giving the nth variable of every witness one name makes variants identical.
    let mut names = Cells::new();
    for item in &items {
        for (index, variable) in machine.terms().variables(item.key).into_iter().enumerate() {
            match names.get(index) {
                Some(&name) => drop(machine.unify(variable, name)),
                None => names.push(variable),
            }
        }
    }
    sorting::sort_items(machine, &mut items, Order::ASCENDING);
    let (mut bags, mut rest) = (Cells::new(), &items[..]);
    while let Some(first) = rest.first() {
        let size = rest.iter().take_while(|item| sorting::compare(machine, first, item).is_eq()).count();
        let templates = rest[..size].iter().map(|item| Ok(sorting::pair(machine.terms(), item.element)?[1]));
        let templates = templates.collect::<Fallible<Cells>>()?;
        let bag = machine.new_list(&templates, Cell::NIL)?;
        bags.push(machine.new_compound(atoms::MINUS, &[first.key, bag])?);
        rest = &rest[size..];
    }
    args::unify_list(machine, args[1], &bags)
}
