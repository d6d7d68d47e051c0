//! The engine's random numbers and clocks, as arithmetic sees them.

use fastrand::Rng;

use super::args::{self, locked};
use crate::arith::{self, Effects};
use crate::machine::{Builtin, Machine};
use crate::terms::{Atom, Cell, Fallible, Number, error};

pub const BUILTINS: &[Builtin] = &[Builtin::effect("set_random", 1, set_random).library()];

/// Seeded at its first use.
#[derive(Default)]
struct Generator(Option<Rng>);

/// Evaluates an expression that may draw a random number or read a clock. The goal must be leftmost.
pub fn evaluate_with_effects(machine: &Machine, expression: Cell) -> Fallible<Number> {
    arith::evaluate_with_effects(machine.terms(), expression, args::iso(machine), &Sources(machine))
}

struct Sources<'a>(&'a Machine);

impl Effects for Sources<'_> {
    fn random_bits(&self) -> u64 {
        let world = self.0.world();
        // Under lockstep, one seed decides the whole run.
        let seeded =
            || Rng::with_seed(world.options.lockstep.unwrap_or_else(|| world.host.now_ms().to_bits()));
        locked::<Generator>(self.0).0.get_or_insert_with(seeded).u64(..)
    }

    fn cpu_seconds(&self) -> f64 {
        self.epoch_seconds() - self.0.world().started_ms / 1000.0
    }

    fn epoch_seconds(&self) -> f64 {
        self.0.world().host.now_ms() / 1000.0
    }
}

fn set_random(machine: &mut Machine, args: &[Cell]) -> Fallible<bool> {
    let terms = machine.terms();
    let Some([seed]) = terms.matching(args[0], Atom::new("seed")) else {
        return Err(if terms.is_var(args[0]) {
            error::instantiation()
        } else {
            error::domain("random_option", terms, args[0])
        });
    };
    let seed = match seed.as_atom().map(Atom::text) {
        Some("random") => machine.world().host.now_ms().to_bits(),
        _ => args::clamped(terms, seed)? as u64,
    };
    locked::<Generator>(machine).0 = Some(Rng::with_seed(seed));
    Ok(true)
}
