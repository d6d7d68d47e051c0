//! Reads a text into predicates, with what its directives declare of them.

use rustc_hash::FxHashMap;

use super::goals::{Obstacle, Predicate, Program};
use super::lowering::{Lowering, Vocabulary};
use super::sharing::{LAST, Set};
use crate::builtins::{adopt_operators, operators};
use crate::machine::World;
use crate::syntax::{Fixity, Operators, ReadTerm, Reader, Syntax};
use crate::terms::{Atom, Cell, Functor, Terms, atoms};

const GRAMMAR: &str = "A grammar rule passes its input from each part to the next.";
const DYNAMIC: &str = "The clauses of a dynamic, tabled or multifile predicate stay as they are.";
const INSPECTED: &str = "The program reads or expands its own clauses, so they stay as they are.";
const OPERATORS: &str = "The program has changed the operator & or =>.";

/// The parts of a clause or a directive.
#[derive(Clone, Copy)]
pub struct Parts {
    pub head: Option<Cell>,
    pub guard: Option<Cell>,
    pub body: Cell,
    pub is_grammar: bool,
}

impl Parts {
    fn of(terms: Terms, clause: Cell) -> Parts {
        let plain = Parts { head: Some(clause), guard: None, body: atoms::TRUE.into(), is_grammar: false };
        let Some(rule) = terms.compound(clause) else { return plain };
        let (left, body) = (terms.arg(rule, 0), terms.arg(rule, rule.arity() - 1));
        let (head, guard) =
            terms.matching(left, atoms::COMMA).map_or((left, None), |[head, rest]| (head, Some(rest)));
        match (rule.name().text(), rule.arity()) {
            (":-" | "?-", 1) => Parts { head: None, body, ..plain },
            (":-", 2) => Parts { head: Some(left), body, ..plain },
            (neck @ ("=>" | "-->"), 2) => Parts { head: Some(head), guard, body, is_grammar: neck == "-->" },
            _ => plain,
        }
    }

    fn predicate(self, terms: Terms) -> Option<Functor> {
        let head = terms.callable(self.head?).filter(|head| head.name() != atoms::COLON)?;
        Some(with_arity(head.name(), head.arity() + 2 * usize::from(self.is_grammar)))
    }
}

pub fn with_arity(name: Atom, arity: usize) -> Functor {
    Functor::new(name, arity.min(crate::terms::MAX_ARITY))
}

pub fn program(world: &World, clauses: &[(ReadTerm, bool)], query: Option<ReadTerm>) -> Program {
    let mut program = Program::default();
    let mut vocabulary = Vocabulary::new(world);
    for (clause, _) in clauses {
        let (terms, parts) = (clause.term.terms(), Parts::of(clause.term.terms(), clause.term.root));
        match parts.predicate(terms) {
            Some(functor) => drop(define(&mut program, &mut vocabulary.own, functor)),
            None if parts.head.is_none() => declare(&mut program, &mut vocabulary.own, terms, parts.body),
            None => {}
        }
    }
    let defines = |name, arity| vocabulary.own.contains_key(&Functor::new(Atom::new(name), arity));
    program.hides_tests = defines("ground", 1) || defines("indep", 2);
    let expands = defines("term_expansion", 2) || defines("goal_expansion", 2);

    for (clause, has_operators) in clauses {
        let (terms, parts) = (clause.term.terms(), Parts::of(clause.term.terms(), clause.term.root));
        let mut lowered = Lowering::clause(&mut vocabulary, &mut program, clause, parts);
        lowered.lock = parts.is_grammar.then_some(GRAMMAR).or((!has_operators).then_some(OPERATORS));
        match parts.predicate(terms) {
            Some(functor) => program.predicates[vocabulary.own[&functor]].clauses.push(lowered),
            None if parts.head.is_none() => program.entries.push(lowered),
            None => {}
        }
    }
    if let Some(query) = query {
        let body =
            query.term.terms().matching(query.term.root, atoms::QUERY).map_or(query.term.root, |[goal]| goal);
        let parts = Parts { head: None, guard: None, body, is_grammar: false };
        let lowered = Lowering::clause(&mut vocabulary, &mut program, &query, parts);
        program.entries.push(lowered);
    }
    for (index, predicate) in program.predicates.iter_mut().enumerate() {
        let is_inspected =
            vocabulary.inspected.contains(&None) || vocabulary.inspected.contains(&Some(index));
        let lock = predicate.obstacle.map(|_| DYNAMIC).or((expands || is_inspected).then_some(INSPECTED));
        predicate.clauses.iter_mut().for_each(|clause| clause.lock = clause.lock.or(lock));
    }
    program
}

/// Each clause, with whether `&` and `=>` are as usual there; and the operators at the end of the text.
/// A clause with a syntax error is passed over.
pub fn clauses(world: &World, text: &str) -> (Vec<(ReadTerm, bool)>, Operators) {
    let (mut operators, usual, iso) = (operators(world), Operators::default(), world.flags.iso());
    let (mut reader, mut clauses) = (Reader::new(text), Vec::new());
    while let Some(result) = reader.read(Syntax::new(&operators, iso)).transpose() {
        let Ok(clause) = result else { continue };
        if clause.term.root == atoms::END_OF_FILE.into() {
            break;
        }
        adopt_operators(&mut operators, clause.term.terms(), clause.term.root, iso);
        let is_usual = |name| operators.get(name, Fixity::Infix) == usual.get(name, Fixity::Infix);
        clauses.push((clause, is_usual(atoms::AMPERSAND) && is_usual(atoms::DOUBLE_ARROW)));
    }
    (clauses, operators)
}

fn define<'a>(
    program: &'a mut Program,
    own: &mut FxHashMap<Functor, usize>,
    functor: Functor,
) -> &'a mut Predicate {
    let index = *own.entry(functor).or_insert_with(|| {
        program.predicates.push(Predicate { arity: functor.arity().min(LAST), ..Predicate::default() });
        program.predicates.len() - 1
    });
    &mut program.predicates[index]
}

fn declare(program: &mut Program, own: &mut FxHashMap<Functor, usize>, terms: Terms, directive: Cell) {
    for goal in terms.items(directive) {
        let Some(declaration) = terms.compound(goal).filter(|goal| goal.arity() == 1) else { continue };
        for item in terms.items(terms.arg(declaration, 0)) {
            match declaration.name().text() {
                "mode" => declare_mode(program, own, terms, item),
                "dynamic" | "table" | "multifile" => {
                    if let Some(functor) = indicated(terms, item) {
                        define(program, own, functor).obstacle = Some(Obstacle::Changing(functor));
                    }
                }
                _ => {}
            }
        }
    }
}

/// `Name/Arity`, `Name//Arity`, or a head as in a moded `table`.
fn indicated(terms: Terms, item: Cell) -> Option<Functor> {
    let item = terms.callable(terms.matching(item, Atom::new("as")).map_or(item, |[item, _]| item))?;
    let extra = match (item.name().text(), item.arity()) {
        ("/", 2) => 0,
        ("//", 2) => 2,
        _ => return Some(item.functor),
    };
    let arity = usize::try_from(terms.arg(item, 1).as_int()?).ok()?;
    Some(with_arity(terms.atom(terms.arg(item, 0))?, arity.saturating_add(extra)))
}

/// Of several declarations, only what all of them say is assumed.
fn declare_mode(program: &mut Program, own: &mut FxHashMap<Functor, usize>, terms: Terms, head: Cell) {
    let Some(head) = terms.compound(head).filter(|head| head.arity() < LAST) else { return };
    let positions = |marks: [&str; 2]| -> Set {
        // The mark may stand before a name, as in `+List`.
        let is_marked =
            |argument| terms.callable(argument).is_some_and(|mark| marks.contains(&mark.name().text()));
        terms
            .args(head)
            .enumerate()
            .map(|(position, argument)| Set::from(is_marked(argument)) << position)
            .sum()
    };
    let (ground, free) = (positions(["+", "++"]), positions(["-", "--"]));
    let mode = &mut define(program, own, head.functor).mode;
    *mode = Some(
        mode.map_or((ground, free), |(also_ground, also_free)| (ground & also_ground, free & also_free)),
    );
}
