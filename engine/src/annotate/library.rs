//! What the built-in and library predicates do to their arguments.

use super::sharing::{Set, State, Term, select, variables_of};
use crate::terms::Functor;

/// These bind nothing.
const TESTS: &str = "true/0 var/1 nonvar/1 compound/1 callable/1 is_list/1 ==/2 \\==/2 \\=/2 @</2 @>/2 @=</2 @>=/2 \
    =@=/2 \\=@=/2 indep/1 indep/2 write/1 writeq/1 writeln/1 write_canonical/1 format/1 format/2 assert/1 \
    asserta/1 assertz/1 retractall/1 must_be/2 nb_setval/2";

/// `12>3` says that on success the third argument is ground if the first two are.
const GROUNDING: &[(&str, &str)] = &[
    (
        ">12345",
        "is/2 </2 >/2 =</2 >=/2 =:=/2 =\\=/2 atom/1 atomic/1 number/1 integer/1 float/1 rational/1 string/1 \
         ground/1 succ/2 plus/3 between/3 numlist/3 pause/1 tab/1 atom_length/2 atom_chars/2 atom_codes/2 \
         atom_number/2 atom_string/2 atom_concat/3 atomic_list_concat/2 atomic_list_concat/3 char_code/2 \
         number_codes/2 number_chars/2 sub_atom/5 sub_string/5 string_concat/3 string_chars/2 string_codes/2 \
         string_length/2 split_string/4 upcase_atom/2 sum_list/2 sumlist/2 random/1 random_between/3",
    ),
    (">23", "functor/3"),
    (">2", "length/2"),
    (">1", "compare/3"),
    (">1 2>3", "arg/3 nth0/3 nth1/3"),
    ("1>2", "copy_term/2 last/2 max_list/2 min_list/2 pairs_keys/2 pairs_values/2 term_variables/2"),
    ("2>1", "member/2 memberchk/2 max_member/2 min_member/2"),
    ("1>2 2>1", "=../2 reverse/2 sort/2 msort/2 keysort/2 permutation/2 list_to_set/2 flatten/2 append/2"),
    ("12>3 3>12", "append/3"),
    ("2>13 13>2", "select/3"),
    ("1>3", "subtract/3 intersection/3 delete/3"),
    ("12>3", "union/3 ord_union/3"),
    ("2>3", "include/3 exclude/3"),
    (">12 3>4", "sort/4"),
    ("1>23 23>1", "pairs_keys_values/3"),
];

#[derive(Clone, Copy)]
pub enum Behaviour {
    Test,
    /// It may bind anything, and has these rules.
    Binds(&'static str),
}

impl Behaviour {
    pub const UNKNOWN: Behaviour = Behaviour::Binds("");

    pub fn of(functor: Functor) -> Behaviour {
        let indicator = format!("{}/{}", functor.name().text(), functor.arity());
        let is_in = |list: &str| list.split_whitespace().any(|listed| listed == indicator);
        match GROUNDING.iter().find(|(_, predicates)| is_in(predicates)) {
            Some((rules, _)) => Behaviour::Binds(rules),
            None if is_in(TESTS) => Behaviour::Test,
            None => Behaviour::UNKNOWN,
        }
    }

    pub fn apply(self, arguments: &[Term], state: &mut State) {
        let Behaviour::Binds(rules) = self else { return };
        let variables =
            |digits: &str| select(arguments, digits.bytes().map(|digit| (1 as Set) << (digit - b'1')).sum());
        for (given, implied) in rules.split(' ').filter_map(|rule| rule.split_once('>')) {
            state.imply(variables(given), variables(implied));
        }
        state.mix(variables_of(arguments));
    }
}
