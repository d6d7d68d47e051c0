//! What the simulator's program asks of a recorded script. `simulator.rs` has the program.

use std::sync::{Arc, OnceLock};

use crate::machine::{Builtin, Machine};
use crate::terms::{Atom, Cell, Fallible, TermBuf, atoms};
use crate::trace::script::{Action, Combination, Position, Script};

pub const BUILTINS: &[Builtin] =
    &[Builtin::pure("$cue", 2, cue), Builtin::pure("$continuation", 4, continuation)];

/// The script that an engine replays, and the ticks that each unit of its time takes.
pub type Replay = OnceLock<(Arc<Script>, u64)>;

const INDEX_BITS: u32 = 32;

fn encode((goal, index): Position) -> Cell {
    Cell::int((goal as i64) << INDEX_BITS | index as i64)
}

fn decode(position: Cell) -> Option<Position> {
    position.as_int().map(|code| ((code >> INDEX_BITS) as usize, code as u32 as usize))
}

/// `'$cue'(+Position, -Action)` takes the time that comes before the action.
fn cue(machine: &mut Machine, args: &[Cell]) -> Fallible<bool> {
    let Some(((script, scale), position)) = machine.world().service::<Replay>().get().zip(decode(args[0]))
    else {
        return Ok(false);
    };
    let cue = script.cue(position);
    let duration = cue.time.saturating_mul(*scale);
    let if_any =
        |next: Option<Position>| next.filter(|&next| script.has_work(next)).map_or(Cell::NIL, encode);
    let action = TermBuf::build(|term| match cue.action {
        Action::Answer(number) => {
            let next = if_any(Some((position.0, position.1 + 1)));
            term.compound(Atom::new("answer"), &[Cell::int(number.into()), next])
        }
        Action::Start(number) => {
            let conjunction = &script.conjunctions[number];
            let goals: Vec<Cell> = conjunction.goals.iter().map(|&goal| encode((goal, 0))).collect();
            let goals = if goals.is_empty() { Cell::NIL } else { term.compound(Atom::new("goals"), &goals) };
            term.compound(
                Atom::new("start"),
                &[Cell::count(number), goals, if_any(conjunction.after_failure)],
            )
        }
        Action::Restart(_) | Action::Fail => atoms::FAIL.into(),
    });
    let action = machine.import(&action)?;
    let has_unified = machine.unify(args[1], action);
    if has_unified && duration > 0 {
        machine.request_pause(duration);
    }
    Ok(has_unified)
}

/// `'$continuation'(+Conjunction, +Answers, -Position, -Cut)` fails for a combination that the run never reached.
fn continuation(machine: &mut Machine, args: &[Cell]) -> Fallible<bool> {
    let find = || {
        let (script, _) = machine.world().service::<Replay>().get()?;
        let conjunction = script.conjunctions.get(usize::try_from(args[0].as_int()?).ok()?)?;
        let answers = machine.terms().list_prefix(args[1]).0.into_iter();
        let combination: Combination =
            answers.map(|answer| Some(answer.as_int()? as u32)).collect::<Option<_>>()?;
        Some((*conjunction.continuations.get(&combination)?, conjunction.commitment == Some(combination)))
    };
    let Some((position, is_cut)) = find() else { return Ok(false) };
    let cut = if is_cut { atoms::TRUE.into() } else { Cell::NIL };
    Ok(machine.unify(args[2], encode(position)) && machine.unify(args[3], cut))
}
