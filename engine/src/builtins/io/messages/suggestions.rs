//! What the user may have meant by a predicate that does not exist.

use crate::machine::World;
use crate::program::{Namespace, Predicate};
use crate::terms::Functor;

const MAX_SUGGESTIONS: usize = 3;
/// Shorter names are all near each other.
const SHORTEST_MISSPELT: usize = 3;
const LETTERS_PER_EXTRA_SLIP: usize = 8;

/// For goals that are no misspelling.
pub fn advice(unknown: Functor) -> Option<&'static str> {
    match (unknown.name().text(), unknown.arity()) {
        (":-" | "-->", 2) => Some("A rule belongs in the program, not in a query"),
        ("+" | "-" | "*", 2) => Some("To compute a value, write `X is Expression`"),
        ("{}", 1) => {
            Some("Tandem has constraints over the integers, such as `X #= Y + 1`, but not over the reals")
        }
        ("trace" | "gtrace", 0) | ("spy", 1) => {
            Some("To trace a query, use the playground's Trace view, or `--trace FILE` on the command line")
        }
        ("thread_create" | "concurrent_maplist" | "concurrent", _) => {
            Some("To run goals in parallel, write `A & B`")
        }
        _ => None,
    }
}

/// The same name with other arities, or else the nearest spellings.
pub fn near_names(world: &World, wanted: Functor) -> Vec<Functor> {
    let folded = |functor: Functor| functor.name().text().to_lowercase().replace('_', "");
    let name = folded(wanted);
    let tolerance = if name.len() < SHORTEST_MISSPELT {
        0
    } else {
        1 + usize::from(name.len() >= LETTERS_PER_EXTRA_SLIP)
    };
    let distance = |known: Functor| {
        let other = folded(known);
        let slips =
            (other.len().abs_diff(name.len()) <= tolerance).then(|| strsim::osa_distance(&name, &other))?;
        let rank = (known.name() != wanted.name(), slips, known.arity() != wanted.arity());
        (slips <= tolerance && known != wanted && !known.name().text().starts_with('$'))
            .then_some((rank, known))
    };
    let defined =
        [Namespace::USER, Namespace::Library].into_iter().flat_map(|space| world.program.defined_in(space));
    let mut near: Vec<_> = defined.map(Predicate::functor).filter_map(distance).collect();
    near.sort_by_key(|&(rank, known)| {
        (rank, known.arity().abs_diff(wanted.arity()), known.name().text(), known.arity())
    });
    near.dedup();
    let best = near.first().map(|&(rank, _)| rank);
    near.into_iter()
        .filter(|&(rank, _)| Some(rank) == best)
        .take(MAX_SUGGESTIONS)
        .map(|(_, known)| known)
        .collect()
}
