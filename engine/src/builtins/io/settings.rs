//! An engine's operators, and the flags that the machine itself does not read.

use std::collections::BTreeMap;
use std::sync::{PoisonError, RwLock, RwLockReadGuard, RwLockWriteGuard};

use crate::budget::Charge;
use crate::machine::World;
use crate::syntax::{Conversions, Operators, Quotes, Style, Syntax, Writer};
use crate::terms::{Cell, TermBuf, Terms};

#[derive(Default)]
pub struct Settings {
    pub operators: Operators,
    /// `None` until the program sets it.
    pub double_quotes: Option<Quotes>,
    pub conversions: Conversions,
    pub converting: bool,
    pub debug: bool,
    /// Flags that the program has made.
    pub own_flags: BTreeMap<&'static str, (TermBuf, Charge)>,
}

impl Settings {
    pub fn of(world: &World) -> RwLockReadGuard<'_, Settings> {
        world.service::<RwLock<Settings>>().read().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn change(world: &World) -> RwLockWriteGuard<'_, Settings> {
        world.service::<RwLock<Settings>>().write().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn syntax(&self, world: &World) -> Syntax<'_> {
        let initial = Syntax::new(&self.operators, world.options.iso);
        Syntax {
            iso: world.flags.iso(),
            double_quotes: self.double_quotes.unwrap_or(initial.double_quotes),
            conversions: self.converting.then_some(&self.conversions),
            ..initial
        }
    }
}

/// Writes `term` with the engine's operators; a text that reaches the style's limit is cut and ends in `...`.
pub fn abridged(
    world: &World,
    terms: Terms,
    term: Cell,
    style: Style,
    name: &dyn Fn(Cell) -> String,
) -> String {
    cut(Writer::new(terms, &Settings::of(world).operators, style, name).write(term), style.max_bytes)
}

pub fn cut(mut text: String, max_bytes: usize) -> String {
    if text.len() > max_bytes {
        text.truncate(text.floor_char_boundary(max_bytes));
        text.push_str("...");
    }
    text
}
