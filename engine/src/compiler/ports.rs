//! Rewrites a clause so that each of its calls reports its ports.

use super::{Origin, Source};
use crate::terms::{Atom, Cell, TermBuf, Terms, atoms};

/// Deeper control, and clauses beyond this many goals, run without ports.
const MAX_NESTING: usize = 200;
const MAX_GOALS: usize = 2000;

/// The clause's new body, built in `term`, which is a copy of the clause.
pub fn instrument(term: &mut TermBuf, clause: &Source) -> Cell {
    let mut rewriter = Rewriter { term, origin: clause.origin.as_deref(), goals_left: MAX_GOALS };
    let body = rewriter.body(clause.body, 0);
    let place = rewriter.place(clause.head);
    if term.terms().callable(clause.head).is_some_and(|head| head.name() == atoms::QUERY_HEAD) {
        return body;
    }
    let entered = term.compound(Atom::new("$clause_port"), &[clause.head, place]);
    term.compound(atoms::COMMA, &[entered, body])
}

/// How the user wrote `goal`.
pub fn shown_as(terms: Terms, goal: Cell) -> Cell {
    terms.matching(goal, atoms::SHOWN_AS).map_or(goal, |[_, shown]| shown)
}

struct Rewriter<'a> {
    term: &'a mut TermBuf,
    origin: Option<&'a Origin>,
    goals_left: usize,
}

impl Rewriter<'_> {
    fn body(&mut self, goal: Cell, nesting: usize) -> Cell {
        if nesting == MAX_NESTING || self.goals_left == 0 {
            return goal;
        }
        self.goals_left -= 1;
        let terms = self.term.terms();
        let Some(callable) = terms.callable(goal) else {
            return if terms.is_var(goal) { self.traced(goal, goal) } else { goal };
        };
        let mut args: Vec<Cell> = terms.args(callable).collect();
        let (inner, is_control): (&[usize], bool) = match (callable.name().text(), args.len()) {
            ("true", 0) => return goal,
            ("!", 0) => return self.term.compound(atoms::COMMA, &[goal, Atom::new("$cut_port").into()]),
            (";" | "|", 2) => return self.disjunction(args[0], args[1], nesting),
            ("=>", 2) if let Some([then, otherwise]) = terms.matching(args[1], atoms::SEMICOLON) => {
                let [condition, then, otherwise] =
                    [args[0], then, otherwise].map(|part| self.body(part, nesting + 1));
                let arms = self.term.compound(atoms::SEMICOLON, &[then, otherwise]);
                return self.term.compound(atoms::DOUBLE_ARROW, &[condition, arms]);
            }
            ("&" | "&!", 2) => return self.parallel(goal, callable.name(), nesting),
            ("," | "->" | "*->" | "=>", 2) => (&[0, 1], true),
            ("^", 2) => (&[1], true),
            ("\\+" | "once" | "ignore" | "call" | "not", 1) => (&[0], false),
            ("forall", 2) => (&[0, 1], false),
            ("findall", 3 | 4) | ("aggregate_all", 3) => (&[1], false),
            // Ports add variables, which these two would take for free ones.
            ("bagof" | "setof", 3) if !terms.is_var(args[1]) => {
                let (original, rewritten) = (terms.variables(args[1]), self.body(args[1], nesting + 1));
                let mut added = self.term.terms().variables(rewritten);
                added.retain(|variable| !original.contains(variable));
                let added = self.term.list(&added, Cell::NIL);
                args[1] = self.term.compound(atoms::CARET, &[added, rewritten]);
                (&[], false)
            }
            ("catch", 3) => (&[0, 2], false),
            _ => return self.traced(goal, goal),
        };
        for &index in inner {
            args[index] = self.body(args[index], nesting + 1);
        }
        let rewritten = self.term.compound(callable.name(), &args);
        if is_control { rewritten } else { self.traced(rewritten, goal) }
    }

    fn disjunction(&mut self, first: Cell, second: Cell, nesting: usize) -> Cell {
        let [first, second] = [first, second].map(|arm| self.body(arm, nesting + 1));
        let mark = self.term.var();
        let [begin, turn] =
            ["$mark_port", "$alternative_port"].map(|port| self.term.compound(Atom::new(port), &[mark]));
        let second = self.term.compound(atoms::COMMA, &[turn, second]);
        let arms = self.term.compound(atoms::SEMICOLON, &[first, second]);
        self.term.compound(atoms::COMMA, &[begin, arms])
    }

    /// Each goal of the conjunction keeps its original beside it, for its label.
    fn parallel(&mut self, conjunction: Cell, name: Atom, nesting: usize) -> Cell {
        match self.term.terms().matching::<2>(conjunction, name).filter(|_| nesting < MAX_NESTING) {
            Some(goals) => {
                let goals = goals.map(|goal| self.parallel(goal, name, nesting + 1));
                self.term.compound(name, &goals)
            }
            None => {
                let rewritten = self.body(conjunction, nesting);
                self.term.compound(atoms::SHOWN_AS, &[rewritten, conjunction])
            }
        }
    }

    fn traced(&mut self, run: Cell, shown: Cell) -> Cell {
        let place = self.place(shown);
        self.term.compound(atoms::TRACED, &[run, shown, place])
    }

    /// `Line-[Name=Variable, ...]`, for the variables of `goal`.
    fn place(&mut self, goal: Cell) -> Cell {
        let variables = self.term.terms().variables(goal);
        let mut pairs = Vec::new();
        for &(name, variable) in self.origin.iter().flat_map(|origin| &origin.variable_names) {
            if variables.contains(&self.term.terms().deref(variable)) {
                pairs.push(self.term.compound(atoms::EQUAL, &[name.into(), variable]));
            }
        }
        let names = self.term.list(&pairs, Cell::NIL);
        self.term
            .compound(atoms::MINUS, &[Cell::int(self.origin.map_or(0, |origin| origin.line).into()), names])
    }
}
