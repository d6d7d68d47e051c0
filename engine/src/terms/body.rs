//! Terms as clause bodies.

use smallvec::{SmallVec, smallvec};

use super::{Cell, Compound, Revisits, Terms, atoms};

#[derive(Clone, Copy, Default)]
pub struct BodyShape {
    /// Some goal is an unbound variable.
    pub has_variable: bool,
    pub has_cut: bool,
    /// How deeply its goals nest.
    pub depth: usize,
}

impl Compound {
    /// Whether a cut in its arguments cuts the clause around it.
    pub fn is_control(self) -> bool {
        self.arity() == 2
            && matches!(
                self.name(),
                atoms::COMMA
                    | atoms::SEMICOLON
                    | atoms::BAR
                    | atoms::ARROW
                    | atoms::SOFT_ARROW
                    | atoms::DOUBLE_ARROW
            )
    }
}

impl Terms<'_> {
    /// The members of a list or a comma-separated sequence, as declarations take them.
    pub fn items(self, sequence: Cell) -> Vec<Cell> {
        let (mut items, mut pending) = (Vec::new(), vec![self.deref(sequence)]);
        let mut revisits = Revisits::new(self);
        while let Some(item) = pending.pop() {
            match self.matching(item, atoms::COMMA).or_else(|| self.matching(item, atoms::DOT)) {
                Some([first, rest]) if revisits.enter(item, 2) => pending.extend([rest, first]),
                Some(_) => {}
                None => items.extend(Some(item).filter(|&item| item != Cell::NIL)),
            }
        }
        items
    }

    /// `None` if one of its goals is not callable.
    pub fn inspect_body(self, body: Cell) -> Option<BodyShape> {
        let mut shape = BodyShape::default();
        let mut revisits = Revisits::new(self);
        let mut pending: SmallVec<[(Cell, usize); 16]> = smallvec![(self.deref(body), 1)];
        while let Some((goal, depth)) = pending.pop() {
            shape.depth = shape.depth.max(depth);
            match self.callable(goal) {
                Some(control) if control.is_control() => {
                    if revisits.enter(goal, 2) {
                        pending.extend(self.args(control).rev().map(|arg| (arg, depth + 1)));
                    }
                }
                Some(_) => shape.has_cut |= goal == atoms::CUT.into(),
                None if self.is_var(goal) => shape.has_variable = true,
                None => return None,
            }
        }
        Some(shape)
    }
}
