//! Turns a conjunction's groups into edits of the text, and says why the other goals stay in sequence.

use std::ops::Range;

use super::goals::{Layout, Obstacle};
use super::grouping::{Conjunction, Group};
use super::sharing::{Set, members};
use super::{Annotation, Decision, Edit, Verdict};
use crate::syntax::{Fixity, Operators};
use crate::terms::{Functor, atoms};

/// The priorities of `&` and of an argument.
const PARALLEL: u16 = 950;
const ARGUMENT: u16 = 999;

pub struct Writer<'a> {
    pub text: &'a str,
    pub operators: &'a Operators,
    pub layout: &'a Layout,
    pub conjunction: &'a Conjunction<'a>,
    pub variable_names: &'a [String],
    /// Whether to write the run-time tests, or leave them to the engine.
    pub writes_tests: bool,
    pub annotation: &'a mut Annotation,
}

fn indicator(functor: Functor) -> String {
    format!("{}/{}", functor.name().text(), functor.arity())
}

impl Writer<'_> {
    pub fn leave_locked(&mut self, reason: &str) {
        self.decide(0..self.layout.goals.len(), Verdict::Unsupported, reason.into());
    }

    pub fn write(&mut self) {
        let groups = self.conjunction.groups();
        // What each goal has before and after it. Outer groups come first, so their brackets stay outside.
        let mut around = vec![(String::new(), String::new()); self.layout.goals.len()];
        let mut enclose = |goals: &Range<usize>, open: &str, close: &str| {
            around[goals.start].0.push_str(open);
            around[goals.end - 1].1.insert_str(0, close);
        };
        let mut is_parallel = vec![false; self.layout.commas.len()];
        for group in &groups {
            let condition = self.condition(group);
            if group.is_conditional() && self.writes_tests {
                enclose(&group.goals(), &format!("( {condition} => "), " )");
            }
            for branch in group.branches.iter().filter(|branch| self.needs_brackets(branch)) {
                enclose(branch, "(", ")");
            }
            group.branches[1..].iter().for_each(|branch| is_parallel[branch.start - 1] = true);
            self.announce(group, &condition);
        }
        for (goal, (before, after)) in around.into_iter().enumerate() {
            let Range { start, end } = self.layout.goals[goal];
            self.edit(start..start, before);
            self.edit(end..end, after);
            if let Some(&comma) = self.layout.commas.get(goal).filter(|_| is_parallel[goal]) {
                let space =
                    |next_to: Option<char>| if next_to.is_some_and(char::is_whitespace) { "" } else { " " };
                let (left, right) =
                    (self.text[..comma].chars().next_back(), self.text[comma + 1..].chars().next());
                self.edit(comma..comma + 1, format!("{}&{}", space(left), space(right)));
            }
        }
        self.explain_the_rest(&groups, &is_parallel);
    }

    fn edit(&mut self, Range { start: from, end: to }: Range<usize>, insert: String) {
        if !insert.is_empty() {
            self.annotation.edits.push(Edit { from, to, insert });
        }
    }

    fn decide(&mut self, goals: Range<usize>, verdict: Verdict, message: String) {
        let (from, to) = (self.layout.goals[goals.start].start, self.layout.goals[goals.end - 1].end);
        let parallel = matches!(verdict, Verdict::Independent | Verdict::Conditional);
        self.annotation.decisions.push(Decision { from, to, line: 0, column: 0, parallel, verdict, message });
    }

    /// An infix operator above an argument's priority has its brackets already.
    fn needs_brackets(&self, branch: &Range<usize>) -> bool {
        let Some(functor) = self.conjunction.goals[branch.start].functor.filter(|_| branch.len() == 1) else {
            return true;
        };
        let priority =
            |fixity| self.operators.get(functor.name(), fixity).map_or(0, |operator| operator.priority);
        match functor.arity() {
            0 => self.operators.contains(functor.name()),
            1 => priority(Fixity::Prefix).max(priority(Fixity::Postfix)) >= PARALLEL,
            2 => {
                functor.name() != atoms::AMPERSAND && (PARALLEL..=ARGUMENT).contains(&priority(Fixity::Infix))
            }
            _ => false,
        }
    }

    /// Only named variables can share, since `_` occurs once.
    fn names(&self, variables: Set) -> Vec<&str> {
        let names = members(variables).filter_map(|variable| self.variable_names.get(variable));
        names.map(String::as_str).filter(|name| !name.is_empty()).collect()
    }

    fn condition(&self, group: &Group) -> String {
        let term = |variables| match &self.names(variables)[..] {
            [one] => (*one).to_owned(),
            several => format!("[{}]", several.join(", ")),
        };
        let ground = (group.ground != 0).then(|| format!("ground({})", term(group.ground)));
        let apart =
            group.apart.iter().map(|&(left, right)| format!("indep({}, {})", term(left), term(right)));
        ground.into_iter().chain(apart).collect::<Vec<_>>().join(", ")
    }

    fn name(&self, goal: usize) -> String {
        let Some(functor) = self.conjunction.goals[goal].functor else { return "a variable goal".into() };
        match functor.name().text() {
            ";" | "|" | "->" | "*->" | "," | "=>" => "the goal in brackets".into(),
            "&" | "&!" => "the parallel conjunction".into(),
            _ => indicator(functor),
        }
    }

    fn announce(&mut self, group: &Group, condition: &str) {
        let large = |branch: &Range<usize>| branch.clone().find(|&goal| self.conjunction.is_large(goal));
        let mut names: Vec<String> =
            group.branches.iter().filter_map(large).map(|goal| self.name(goal)).collect();
        let last = names.pop().unwrap_or_default();
        let goals = format!("{} and {last}", names.join(", "));
        let (verdict, message) = match group.is_conditional() {
            true => (Verdict::Conditional, format!("{goals} run in parallel if {condition} holds.")),
            false => {
                (Verdict::Independent, format!("{goals} share no unbound variable, and run in parallel."))
            }
        };
        self.decide(group.goals(), verdict, message);
    }

    /// One decision for each two neighbouring large goals that stay in sequence, or else for the whole conjunction.
    fn explain_the_rest(&mut self, groups: &[Group], is_parallel: &[bool]) {
        let (conjunction, count) = (self.conjunction, self.layout.goals.len());
        let large: Vec<usize> = (0..count).filter(|&goal| conjunction.is_large(goal)).collect();
        let hindered = (0..count).find(|&goal| conjunction.characters[goal].obstacle.is_some());
        let whole = match (&large[..], hindered) {
            ([_, _, ..], _) => None,
            (_, Some(goal)) => Some(self.barrier(goal)),
            (&[only], _) => Some((
                Verdict::Small,
                format!("Only {} is large enough to be a parallel goal.", self.name(only)),
            )),
            ([], _) => {
                Some((Verdict::Small, "These goals are too small to gain from running in parallel.".into()))
            }
        };
        if let Some((verdict, message)) = whole {
            return self.decide(0..count, verdict, message);
        }
        // The outermost group that begins or ends at a goal depends on its neighbour as a whole.
        let (mut starts, mut ends): (Vec<usize>, Vec<usize>) =
            (0..count).map(|goal| (goal, goal + 1)).unzip();
        for Range { start, end } in groups.iter().rev().map(Group::goals) {
            (starts[end - 1], ends[start]) = (start, end);
        }
        for pair in large.windows(2).filter(|pair| !is_parallel[pair[0]..pair[1]].contains(&true)) {
            let (left, right) = (pair[0], pair[1]);
            let (verdict, message) = match (left..=right).find(|&goal| conjunction.is_barrier(goal)) {
                Some(goal) => self.barrier(goal),
                None if right >= conjunction.states.len() => {
                    (Verdict::Unsupported, format!("{} is never reached.", self.name(right)))
                }
                None => (Verdict::Dependent, self.dependency(starts[left]..left + 1, right..ends[right])),
            };
            self.decide(left..right + 1, verdict, message);
        }
    }

    fn barrier(&self, goal: usize) -> (Verdict, String) {
        let (name, own) = (self.name(goal), self.conjunction.goals[goal].functor);
        let Some(obstacle) = self.conjunction.characters[goal].obstacle else {
            return (
                Verdict::Cut,
                "A cut must see the goals to its left finish, and those to its right wait for it.".into(),
            );
        };
        let (verdict, cause, predicate) = match obstacle {
            Obstacle::Effect(cause) => (Verdict::Effect, cause, "has an effect, which must happen in order"),
            Obstacle::Changing(cause) => {
                (Verdict::Effect, cause, "is dynamic, tabled or multifile, so its answers can change")
            }
            Obstacle::Undefined(cause) => {
                (Verdict::Unknown, cause, "is not defined here, so it may have effects")
            }
            Obstacle::UnknownGoal => {
                return (
                    Verdict::Unknown,
                    format!("What {name} calls is not known yet, so it may have effects."),
                );
            }
        };
        let through = if own == Some(cause) { String::new() } else { format!(", which {name} calls,") };
        (verdict, format!("{}{through} {predicate}.", indicator(cause)))
    }

    fn dependency(&self, left: Range<usize>, right: Range<usize>) -> String {
        let (conjunction, state) = (self.conjunction, &self.conjunction.states[left.start]);
        let (waiting, awaited) = (self.name(right.start), self.name(left.end - 1));
        let before = conjunction.variables(left.start..right.start);
        let (direct, later) =
            (conjunction.variables(right.start..right.start + 1), conjunction.variables(right));
        let first = |variables: Set| self.names(variables).first().copied();
        let needed = |side: Set, user: Set| first(side & user & state.free);
        let own = conjunction.variables(left);
        match (
            needed(own, direct).or(needed(before, direct)).or(needed(before, later)),
            first(state.reach(before) & later),
        ) {
            (Some(variable), _) => {
                format!("{waiting} waits for {awaited}, because {variable} is unbound until then.")
            }
            (_, Some(variable)) => {
                format!("{waiting} waits for {awaited}, because they may share {variable}.")
            }
            _ => format!("{waiting} waits for {awaited}, because the clause is too large to analyse."),
        }
    }
}
