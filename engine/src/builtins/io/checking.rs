//! The problems that show in a text without running it.

use super::operators::declare;
use super::reading::syntax_error;
use super::settings::Settings;
use crate::host::{Diagnostic, Position, Severity};
use crate::machine::World;
use crate::syntax::{Operators, ReadTerm, Reader, Syntax, SyntaxError, column_at, program_text};
use crate::terms::{Atom, Cell, Terms, atoms};
use crate::{PrologError, Value};

pub fn describe_syntax_error(file: &str, error: &SyntaxError) -> PrologError {
    let ball = syntax_error(error).into_ball(None);
    PrologError {
        message: format!("Syntax error: {}", error.problem),
        term: Value::new(ball.terms(), ball.root, |_| "_".into()),
        position: Some(Position { file: file.into(), line: error.line, column: error.column }),
    }
}

pub fn syntax_diagnostic(file: &str, error: &SyntaxError) -> Diagnostic {
    let PrologError { message, term, position } = describe_syntax_error(file, error);
    Diagnostic { severity: Severity::Error, message, position, term: Some(term) }
}

/// One warning for all the variables that occur only once in a clause of `text`.
pub fn singleton_warning(file: &str, text: &str, clause: &ReadTerm) -> Option<Diagnostic> {
    let named =
        clause.singletons.iter().map(|&(index, offset)| (clause.variable_names[index].0.as_str(), offset));
    let (names, offsets): (Vec<&str>, Vec<usize>) = named.filter(|(name, _)| !name.starts_with('_')).unzip();
    let message = match names[..] {
        [] => return None,
        [name] => format!("Singleton variable {name}: it occurs only once. If that is meant, write _{name}"),
        _ => format!("Singleton variables {}: each occurs only once", names.join(", ")),
    };
    let line = clause.line + text[clause.offset..offsets[0]].matches('\n').count() as u32;
    let position = Position { file: file.into(), line, column: column_at(text, offsets[0]) };
    Some(Diagnostic { severity: Severity::Warning, message, position: Some(position), term: None })
}

/// The engine's operators as they are now.
pub fn operators(world: &World) -> Operators {
    Settings::of(world).operators.clone()
}

/// Syntax errors and singletons. The text's own operators count, but the engine keeps none of them.
pub fn check(world: &World, name: &str, text: &str) -> Vec<Diagnostic> {
    let text = program_text(text);
    let mut operators = operators(world);
    let (mut reader, mut diagnostics) = (Reader::new(&text), Vec::new());
    while let Some(result) = reader.read(Syntax::new(&operators, world.flags.iso())).transpose() {
        match result {
            Err(error) => diagnostics.push(syntax_diagnostic(name, &error)),
            Ok(clause) if clause.term.root == atoms::END_OF_FILE.into() => break,
            Ok(clause) => {
                diagnostics.extend(singleton_warning(name, &text, &clause));
                adopt_operators(&mut operators, clause.term.terms(), clause.term.root, world.flags.iso());
            }
        }
    }
    diagnostics
}

/// Follows the `op/3` goals of a directive, and those that a module exports.
pub fn adopt_operators(operators: &mut Operators, terms: Terms, clause: Cell, iso: bool) {
    let Some(goal) =
        terms.matching::<1>(clause, atoms::NECK).or_else(|| terms.matching(clause, atoms::QUERY))
    else {
        return;
    };
    let mut pending = goal.to_vec();
    while let Some(goal) = pending.pop() {
        if let Some([first, second]) = terms.matching(goal, atoms::COMMA) {
            pending.extend([second, first]);
        } else if let Some([_, exports]) = terms.matching(goal, Atom::new("module")) {
            pending.extend(terms.list_prefix(exports).0.into_iter().rev());
        } else if let Some(declaration) = terms.matching(goal, Atom::new("op")) {
            // Loading reports a bad declaration.
            let _ = declare(operators, terms, declaration, iso);
        }
    }
}

#[cfg(test)]
mod tests {
    use std::sync::Arc;

    use super::*;
    use crate::Options;
    use crate::builtins::new_world;
    use crate::native::MemoryHost;

    #[test]
    fn a_text_is_checked_under_its_own_operators() {
        let world = new_world(Options::default(), Arc::new(MemoryHost::default())).unwrap();
        let places = |text| -> Vec<_> {
            let place = |found: Diagnostic| found.position.map(|at| (found.severity, at.line, at.column));
            check(&world, "text", text).into_iter().filter_map(place).collect()
        };
        let text =
            "a on b.\r\n:- true, op(700, xfx, [on]).\r\na on X.\r\n:- module(m, [op(9, fy, no)]). no a.";
        assert_eq!(places(text), [(Severity::Error, 1, 3), (Severity::Warning, 3, 6)]);
        assert_eq!(places("a on b."), [(Severity::Error, 1, 3)]);
    }
}
