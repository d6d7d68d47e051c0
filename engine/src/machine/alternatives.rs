//! What kind of alternative a choice point has.

use super::Machine;
use super::stack::Choice;
use crate::code::{Instr, Role};

impl Choice {
    pub fn role(&self) -> Role {
        match (self.alternative == self.continuation).then(|| *self.alternative.jump(-1).instr()) {
            Some(Instr::Continuation { role, .. }) => role,
            _ => Role::Plain,
        }
    }

    /// Whether backtracking into it does more than keep the machine's own books.
    pub fn has_alternative(&self) -> bool {
        use Instr::{Caught, CleanUp, CloseFrame, Fail, ReenterFrame};
        !matches!(self.alternative.instr(), Fail | Caught { .. } | CloseFrame | ReenterFrame | CleanUp)
            && self.role() != Role::Port
    }
}

impl Machine {
    pub(super) fn has_alternative(&self, level: usize) -> bool {
        self.choice(level).is_some_and(|choice| choice.has_alternative())
    }

    /// Whether the alternative at `level` is an else, or collects the answers of a `findall/3`.
    pub fn is_sequel(&self, level: usize) -> bool {
        self.choice(level).is_some_and(|choice| {
            matches!(choice.role(), Role::Else | Role::SoftElse)
                || self.context.bags.iter().any(|bag| bag.level == choice.previous)
        })
    }

    /// The choice points from `level` down, each as its level and whether it has an alternative.
    pub fn choices_from(&self, level: usize) -> impl Iterator<Item = (usize, bool)> {
        let at = |level| self.choice(level).map(|choice| (level, choice));
        std::iter::successors(at(level), move |(_, choice)| at(choice.previous))
            .map(|(level, choice)| (level, choice.has_alternative()))
    }
}
