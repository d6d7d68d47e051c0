//! Constraints on how often values occur in a list.

use super::domain::{Domain, Range};
use super::graph::{Assignment, Graph};
use super::int::{Int, ONE};
use super::propagator::Propagator;
use super::store::{Outcome, Stop, Store, require};
use crate::builtins::data::args::Cells;
use crate::terms::{Cell, Tag, atoms};

/// What the graphs spend on one choice of one variable.
const CHOICE_BYTES: usize = 48;

pub fn unique(store: &mut Store, propagator: Propagator) -> Outcome {
    let [x, mut rest, _] = store.operands(propagator);
    let Some(value) = store.value(x)? else { return Ok(()) };
    let mut occurrences = 0;
    for _ in 0..store.terms().tree_bound() {
        let Some((other, tail)) = store.terms().cons(rest) else { break };
        match store.value(other)? {
            Some(other) => occurrences += usize::from(other == value),
            None => store.exclude(other, &value)?,
        }
        store.spend(1);
        rest = tail;
    }
    require(occurrences == 1)
}

/// Removes every value that no assignment of different values gives a variable. `unique` has removed those of
/// the members that are bound.
pub fn distinct(store: &mut Store, propagator: Propagator) -> Outcome {
    let mut free = store.elements(store.operands(propagator)[0])?;
    free.retain(|x| x.is(Tag::Ref));
    free.sort_unstable_by_key(|x| x.0);
    require(free.windows(2).all(|pair| pair[0] != pair[1]))?;
    // A variable with as many values as there are variables always finds one, whatever the others take.
    let (mut tight, mut loose, mut choices) = (Cells::new(), Cells::new(), 0usize);
    for &x in &free {
        match store.size(x)?.index().filter(|&size| size < free.len()) {
            Some(size) => {
                tight.push(x);
                choices = choices.saturating_add(size);
            }
            None => loose.push(x),
        }
    }
    if tight.len() < 2 {
        return Ok(());
    }
    store.machine.check_room(choices.saturating_mul(CHOICE_BYTES))?;
    let domains = tight.iter().map(|&x| store.domain(x)).collect::<Outcome<Vec<Domain>>>()?;
    let all: Domain = domains.iter().flat_map(|domain| domain.ranges().iter().cloned()).collect();
    let values: Vec<Int> = all.members().take(choices).collect();
    let assignment =
        prune(store, &tight, &choices_among(&domains, &values), &values, &vec![(0, 1); values.len()])?;
    for (_, value) in values.iter().enumerate().filter(|&(index, _)| !assignment.can_spare(index)) {
        loose.iter().try_for_each(|&x| store.exclude(x, value))?;
    }
    store.agenda.withdraw(propagator.cell);
    Ok(())
}

/// Leads from each domain to the indexes of its members among the ascending `values`.
fn choices_among(domains: &[Domain], values: &[Int]) -> Graph {
    let mut choices = Graph::new();
    for domain in domains {
        choices.add_node(domain.ranges().iter().flat_map(|range| {
            values.partition_point(|value| *value < range.low)
                ..values.partition_point(|value| *value <= range.high)
        }));
    }
    choices
}

fn prune(
    store: &mut Store,
    variables: &[Cell],
    choices: &Graph,
    values: &[Int],
    limits: &[(usize, usize)],
) -> Outcome<Assignment> {
    store.spend(choices.edges());
    let assignment = Assignment::find(choices, limits).ok_or(Stop::Inconsistent)?;
    for (index, &x) in variables.iter().enumerate() {
        for &value in choices.successors(index).iter().filter(|&&value| !assignment.allows(index, value)) {
            store.exclude(x, &values[value])?;
        }
    }
    Ok(assignment)
}

/// The library has confined the variables to the keys, and made the counts add up.
pub fn cardinality(store: &mut Store, propagator: Propagator) -> Outcome {
    let [variables, pairs, _] = store.operands(propagator);
    let variables = store.elements(variables)?;
    let counted = store.elements(pairs)?.into_iter().map(|pair| {
        let [key, count] = store.terms().matching(pair, atoms::MINUS).ok_or_else(|| store.forged(pair))?;
        Ok((store.integer(key)?, count))
    });
    let mut counted = counted.collect::<Outcome<Vec<(Int, Cell)>>>()?;
    counted.sort_unstable_by(|a, b| a.0.cmp(&b.0));
    let (keys, counts): (Vec<Int>, Vec<Cell>) = counted.into_iter().unzip();
    store.machine.check_room(variables.len().saturating_mul(keys.len()).saturating_mul(CHOICE_BYTES))?;
    let domains = variables.iter().map(|&x| store.domain(x)).collect::<Outcome<Vec<Domain>>>()?;
    let choices = choices_among(&domains, &keys);
    // How many variables have each key, and how many may have it.
    let mut limits = vec![(0, 0); keys.len()];
    for own in (0..choices.nodes()).map(|index| choices.successors(index)) {
        for &key in own {
            limits[key] = (limits[key].0 + usize::from(own.len() == 1), limits[key].1 + 1);
        }
    }
    for (limit, &count) in limits.iter_mut().zip(&counts) {
        store.restrict(count, &limit.0.into(), &limit.1.into())?;
        let Range { low, high } = store.bounds(count)?;
        *limit = low.index().zip(high.index()).ok_or(Stop::Inconsistent)?;
    }
    prune(store, &variables, &choices, &keys, &limits).map(drop)
}

/// The library has made the successors distinct positions in the list.
pub fn circuit(store: &mut Store, propagator: Propagator) -> Outcome {
    let successors = store.elements(store.operands(propagator)[0])?;
    let count = successors.len();
    store.machine.check_room(count.saturating_mul(count).saturating_mul(size_of::<usize>()))?;
    let positions: Vec<Int> = (1..=count).map(Int::from).collect();
    let domains = successors.iter().map(|&x| store.domain(x)).collect::<Outcome<Vec<Domain>>>()?;
    let graph = choices_among(&domains, &positions);
    store.spend(graph.edges());
    require(graph.components().windows(2).all(|pair| pair[0] == pair[1]))?;
    // A path of known steps must not close before it has met every node.
    let known = |node: usize| if let &[next] = graph.successors(node) { Some(next) } else { None };
    let mut is_start = vec![true; count];
    (0..count).filter_map(known).for_each(|next| is_start[next] = false);
    for start in (0..count).filter(|&node| is_start[node]) {
        let path = std::iter::successors(Some(start), |&node| known(node)).take(count);
        if let Some((steps, end)) = path.enumerate().last()
            && steps + 1 < count
        {
            store.exclude(successors[end], &(&Int::from(start) + &ONE))?;
        }
    }
    Ok(())
}
