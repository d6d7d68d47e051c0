//! The annotator: it writes `&` into a program's text, and changes nothing else. `docs/annotation.md` has its rules.
//!
//! The engine checks independence and effects itself, so a wrong guess here costs time but never an answer.

mod character;
mod flow;
mod goals;
mod grouping;
mod library;
mod lowering;
mod reading;
mod sharing;
mod writing;

use serde::Serialize;

use self::character::Characters;
use self::goals::Kind;
use self::grouping::Conjunction;
use self::writing::Writer;
use crate::machine::World;
use crate::syntax::{Reader, Syntax, SyntaxError, program_text};
use crate::{Engine, PrologError};

#[derive(Clone, Copy, PartialEq, Eq, Debug, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Verdict {
    Independent,
    /// Parallel if a run-time test succeeds.
    Conditional,
    Dependent,
    Effect,
    Cut,
    Small,
    Unknown,
    Unsupported,
}

/// Replaces the bytes `from..to` of the original text.
#[derive(Clone, PartialEq, Eq, Debug, Serialize)]
pub struct Edit {
    pub from: usize,
    pub to: usize,
    pub insert: String,
}

/// What became of the goals in the bytes `from..to` of the original text.
#[derive(Clone, PartialEq, Eq, Debug, Serialize)]
pub struct Decision {
    pub from: usize,
    pub to: usize,
    pub line: u32,
    pub column: u32,
    pub parallel: bool,
    pub verdict: Verdict,
    pub message: String,
}

#[derive(Clone, PartialEq, Eq, Debug, Default, Serialize)]
pub struct Annotation {
    pub text: String,
    /// Both in the order of the text.
    pub edits: Vec<Edit>,
    pub decisions: Vec<Decision>,
}

impl Annotation {
    /// Changes the unit of every offset.
    pub fn map_offsets(&mut self, map: &dyn Fn(usize) -> usize) {
        let edits = self.edits.iter_mut().map(|edit| [&mut edit.from, &mut edit.to]);
        let decisions = self.decisions.iter_mut().map(|decision| [&mut decision.from, &mut decision.to]);
        edits.chain(decisions).flatten().for_each(|offset| *offset = map(*offset));
    }

    fn apply(&self, text: &str) -> String {
        let (mut result, mut done) = (String::new(), 0);
        for Edit { from, to, insert } in &self.edits {
            result.extend([&text[std::mem::replace(&mut done, *to)..*from], insert]);
        }
        result + &text[done..]
    }

    fn find_lines(&mut self, text: &str) {
        let (mut done, mut line, mut column) = (0, 1, 1);
        for decision in &mut self.decisions {
            for character in text[std::mem::replace(&mut done, decision.from)..decision.from].chars() {
                (line, column) = if character == '\n' { (line + 1, 1) } else { (line, column + 1) };
            }
            (decision.line, decision.column) = (line, column);
        }
    }
}

impl Engine {
    /// Parallelises `text` for `query`, and loads nothing. The error is a syntax error in the query.
    pub fn annotate(&self, text: &str, query: Option<&str>) -> Result<Annotation, PrologError> {
        let normal = program_text(text);
        let mut annotation = annotate(self.world(), &normal, query, true)
            .map_err(|error| crate::builtins::describe_syntax_error("query", &error))?;
        annotation.find_lines(&normal);
        // `program_text` has dropped a beginning, and the `\r` of each `\r\n`.
        let returns: Vec<usize> = text.match_indices("\r\n").map(|(offset, _)| offset).collect();
        let dropped = text.trim_end_matches('\x1a').len() - returns.len() - normal.len();
        let returns: Vec<usize> =
            returns.iter().enumerate().map(|(earlier, offset)| offset - earlier).collect();
        annotation
            .map_offsets(&|offset| offset + dropped + returns.partition_point(|&at| at < offset + dropped));
        annotation.text = annotation.apply(text);
        Ok(annotation)
    }
}

/// The text as `Options::auto_parallel` wants it loaded. It has no run-time tests: the engine's own check waits until
/// another agent could take a goal, while `ground/1` would walk a list at every step down it.
pub(crate) fn for_loading(world: &World, text: String) -> String {
    let annotation = world.options.auto_parallel.then(|| annotate(world, &text, None, false).ok()).flatten();
    annotation.map(|annotation| annotation.apply(&text)).unwrap_or(text)
}

fn annotate(
    world: &World,
    text: &str,
    query: Option<&str>,
    writes_tests: bool,
) -> Result<Annotation, SyntaxError> {
    let (clauses, operators) = reading::clauses(world, text);
    let syntax = Syntax { optional_full_stop: true, ..Syntax::new(&operators, world.flags.iso()) };
    let query = query.map(|query| Reader::new(query).read(syntax)).transpose()?.flatten();
    let program = reading::program(world, &clauses, query);
    let characters = Characters::new(&program);
    let reached = flow::analyse(&program, &characters.uncalled);

    let mut annotation = Annotation::default();
    for clause in program.predicates.iter().flat_map(|predicate| &predicate.clauses) {
        clause.body.walk(&mut |goal| {
            let Kind::All(goals, Some(index)) = &goal.kind else { return };
            let mut writer = Writer {
                text,
                operators: &operators,
                layout: &program.conjunctions[*index],
                conjunction: &Conjunction {
                    goals,
                    characters: goals.iter().map(|goal| characters.of(goal)).collect(),
                    states: &reached[*index].states,
                    may_test: !(program.hides_tests && writes_tests),
                },
                variable_names: &clause.variable_names,
                writes_tests,
                annotation: &mut annotation,
            };
            match clause.lock {
                Some(reason) => writer.leave_locked(reason),
                None => writer.write(),
            }
        });
    }
    annotation.edits = in_order(annotation.edits, |edit| edit.from);
    annotation.decisions = in_order(annotation.decisions, |decision| decision.from);
    Ok(annotation)
}

/// A stable sort. It sorts pairs of numbers, for which the wasm already has the code.
fn in_order<T: Clone>(items: Vec<T>, offset: fn(&T) -> usize) -> Vec<T> {
    let mut keys: Vec<(u64, u32)> = items.iter().map(|item| offset(item) as u64).zip(0..).collect();
    keys.sort_unstable();
    keys.into_iter().map(|(_, index)| items[index as usize].clone()).collect()
}
