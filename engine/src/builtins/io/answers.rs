//! Queries, answers and goals as a top level reads and shows them.

use rustc_hash::FxHashMap;

use super::checking::describe_syntax_error;
use super::settings::{Settings, abridged, cut};
use super::writing::occurrences;
use crate::PrologError;
use crate::machine::{Machine, World};
use crate::syntax::{
    ARGUMENT_PRIORITY, Problem, ReadTerm, Reader, Style, Syntax, SyntaxError, Writer, column_at,
    cycle_entries, program_text, variable_letter,
};
use crate::terms::{Cell, Tag, Terms, atoms};

/// The file that the positions in a query name.
const QUERY: &str = "query";
/// The right operand of `=`.
const VALUE_PRIORITY: u16 = 699;
const MAX_VALUE_BYTES: usize = 1 << 20;
const LABEL_BYTES: usize = 80;
const LABEL_DEPTH: usize = 40;

/// Reads one goal, with or without `?-` and the full stop.
pub fn read_query(world: &World, text: &str) -> Result<ReadTerm, PrologError> {
    let text = program_text(text);
    let settings = Settings::of(world);
    let syntax = Syntax { optional_full_stop: true, ..settings.syntax(world) };
    let misplaced =
        |problem, line, offset| SyntaxError { problem, offset, line, column: column_at(&text, offset) };
    let mut reader = Reader::new(&text);
    let mut query = (reader.read(syntax))
        .and_then(|first| match (first, reader.read(syntax)?) {
            (Some(query), None) => Ok(query),
            (None, _) => Err(misplaced(Problem::EmptyQuery, 1, 0)),
            (_, Some(second)) => Err(misplaced(Problem::SecondQuery, second.line, second.offset)),
        })
        .map_err(|error| describe_syntax_error(QUERY, &error))?;
    let prompted = |prompt| query.term.terms().matching(query.term.root, prompt);
    if let Some([goal]) = prompted(atoms::QUERY).or_else(|| prompted(atoms::NECK)) {
        query.term.root = goal;
    }
    Ok(query)
}

/// A short label for a goal.
pub fn goal_text(world: &World, terms: Terms, term: Cell, name_variable: &dyn Fn(Cell) -> String) -> String {
    let style = Style { max_depth: LABEL_DEPTH, max_bytes: LABEL_BYTES, ..Style::quoted(world.flags.iso()) };
    abridged(world, terms, term, style, name_variable)
}

/// The bindings of the query's variables, without those whose names begin with `_`, and then the
/// residual `goals`.
pub fn answer_text(machine: &Machine, bindings: &[(String, Cell)], goals: &[Cell]) -> String {
    let (terms, world) = (machine.terms(), machine.world());
    let all = bindings.iter().map(|(name, value)| (name.as_str(), terms.deref(*value)));
    let (hidden, shown): (Vec<_>, Vec<_>) = all.partition(|(name, _)| name.starts_with('_'));
    let values: Vec<Cell> = shown.iter().map(|binding| binding.1).collect();
    // In reverse, so that the first name of a value wins.
    let named = shown.iter().chain(&hidden).rev();
    let mut names: FxHashMap<Cell, String> = named.map(|&(name, value)| (value, name.into())).collect();
    let mut fresh = (0..)
        .map(|number| format!("_{}", variable_letter(number)))
        .filter(|name| hidden.iter().all(|binding| binding.0 != name));
    let mut name_of = |cell| names.entry(cell).or_insert_with(|| fresh.next().unwrap_or_default()).clone();
    // Each goal counts twice, so that all its variables get names.
    let roots = [&values, goals, goals].concat();
    occurrences(terms, &roots)
        .into_iter()
        .filter(|found| found.1)
        .for_each(|(variable, _)| _ = name_of(variable));
    let cycles: Vec<_> =
        cycle_entries(terms, &roots).into_iter().map(|entry| (entry, name_of(entry))).collect();

    let name_variable = |variable| names.get(&variable).map_or("_", String::as_str).to_owned();
    let style = Style {
        spaced: true,
        operand: true,
        priority: VALUE_PRIORITY,
        max_bytes: MAX_VALUE_BYTES,
        ..Style::quoted(world.flags.iso())
    };
    let settings = Settings::of(world);
    let mut writer = Writer::new(terms, &settings.operators, style, &name_variable);
    writer.labels = cycles.iter().cloned().collect();
    let mut equation =
        |name: &str, value| format!("{name} = {}", cut(writer.write_definition(value), MAX_VALUE_BYTES));
    let mut lines = Vec::new();
    for (index, &(name, value)) in shown.iter().enumerate() {
        if !value.is(Tag::Ref) {
            lines.push(equation(name, value));
        } else if let Some((alias, _)) = shown[index + 1..].iter().find(|later| later.1 == value) {
            lines.push(format!("{name} = {alias}"));
        }
    }
    lines.extend(
        cycles.iter().filter(|cycle| !values.contains(&cycle.0)).map(|(entry, name)| equation(name, *entry)),
    );
    if !goals.is_empty() {
        let operators = settings.operators.with_latent();
        let style = Style { priority: ARGUMENT_PRIORITY, ..style };
        let mut writer = Writer::new(terms, &operators, style, &name_variable);
        writer.labels = cycles.iter().cloned().collect();
        lines.extend(goals.iter().map(|&goal| cut(writer.write_definition(goal), MAX_VALUE_BYTES)));
    }
    if lines.is_empty() { "true".into() } else { lines.join(",\n") }
}

#[cfg(test)]
mod tests {
    use std::sync::Arc;

    use super::*;
    use crate::Options;
    use crate::builtins::new_world;
    use crate::native::MemoryHost;
    use crate::terms::TermBuf;

    #[test]
    fn labels_are_short_for_any_term() {
        let world = new_world(Options::default(), Arc::new(MemoryHost::default())).unwrap();
        let label = |term: TermBuf| goal_text(&world, term.terms(), term.root, &|_| "V".into());
        assert_eq!(label(read_query(&world, "?- p('A', [_]).").unwrap().term), "p('A',[V])");
        let long = label(TermBuf::build(|term| term.string(&"é".repeat(1000))));
        assert_eq!(long, format!("\"{}...", "é".repeat(39)));
        let doubling = label(TermBuf::build(|term| {
            (0..100).fold(Cell::int(1), |half, _| term.compound(atoms::PLUS, &[half, half]))
        }));
        assert_eq!(doubling.len(), LABEL_BYTES + "...".len());
    }
}
