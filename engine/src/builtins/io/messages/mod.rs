//! Errors in words, and their way to the host.

mod suggestions;
mod wording;

use super::arguments;
use super::loader::Loader;
use crate::host::{Diagnostic, Position, Severity};
use crate::machine::{Builtin, Machine, World};
use crate::terms::{Cell, Fallible, TermBuf};
use crate::{PrologError, Value};
use wording::Wording;

pub const BUILTINS: &[Builtin] =
    &[Builtin::effect("$error_text", 2, error_text), Builtin::effect("$report", 4, report)];

/// An exception that nothing caught.
pub fn describe_error(world: &World, ball: &TermBuf) -> PrologError {
    let wording = Wording { world, terms: ball.terms() };
    PrologError { message: wording.ball(ball.root), term: wording.value(ball.root), position: None }
}

fn error_text(machine: &mut Machine, args: &[Cell]) -> Fallible<bool> {
    let text = Wording { world: machine.world(), terms: machine.terms() }.ball(args[0]);
    let text = machine.new_string(&text)?;
    Ok(machine.unify(text, args[1]))
}

/// `'$report'(+Severity, +Text, +Term, +Place)`. `Place` is `File:Line`, or `here` for the clause being loaded.
fn report(machine: &mut Machine, args: &[Cell]) -> Fallible<bool> {
    let (world, terms) = (machine.world(), machine.terms());
    let is_error = arguments::atom(terms, args[0])?.text() == "error";
    let position = match terms.matching(args[3], crate::terms::atoms::COLON) {
        Some([file, line]) => Some(Position {
            file: arguments::text(terms, file)?.to_string(),
            line: arguments::count(terms, line)? as u32,
            column: 1,
        }),
        None => Loader::of(world).position(),
    };
    let term: Option<Value> = is_error.then(|| Wording { world, terms }.value(args[2]));
    let severity = if is_error { Severity::Error } else { Severity::Warning };
    world.host.report(Diagnostic {
        severity,
        message: arguments::text(terms, args[1])?.to_string(),
        position,
        term,
    });
    Ok(true)
}
