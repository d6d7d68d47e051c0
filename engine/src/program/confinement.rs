//! Built-ins that only work where the query itself runs them, with no goal running ahead: those that change terms
//! in place, leave a cleanup behind, or set a limit. They can be reached by any meta-call, so merely naming one in a
//! rule or in the query confines the program.

use super::Program;
use crate::terms::{Atom, Functor, Tag, TermBuf};

/// Which parallel goals must run in place.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Debug)]
pub enum Confinement {
    Nothing,
    /// Those that may have effects, and those to their right.
    Effects,
    Everything,
}

const CONFINING: [(&str, Confinement); 8] = [
    ("setarg", Confinement::Effects),
    ("b_setval", Confinement::Effects),
    ("setup_call_cleanup", Confinement::Effects),
    ("call_cleanup", Confinement::Effects),
    ("call_with_inference_limit", Confinement::Effects),
    ("call_with_time_limit", Confinement::Effects),
    // The heap that these keep could be that of a parallel goal which has already answered.
    ("nb_setarg", Confinement::Everything),
    ("nb_linkarg", Confinement::Everything),
];

impl Program {
    pub(super) fn find_confinement(&self, query: Option<&TermBuf>) -> Confinement {
        let confining = CONFINING.map(|(name, confinement)| (Atom::new(name), confinement));
        let of_term = |term: &TermBuf| {
            let names = term.cells().iter().filter_map(|&cell| match cell.tag() {
                Tag::Header => Some(Functor::from_header(cell).name()),
                _ => cell.as_atom(),
            });
            names.filter_map(|name| confining.iter().find(|known| known.0 == name)).map(|known| known.1).max()
        };
        let in_rules = self.outside_library().filter_map(|predicate| {
            let definition = predicate.definition();
            definition
                .clauses
                .iter()
                .filter(|clause| !clause.is_fact())
                .filter_map(|rule| of_term(&rule.source.term))
                .max()
        });
        in_rules.chain(query.and_then(of_term)).max().unwrap_or(Confinement::Nothing)
    }
}
