//! Arithmetic instructions: small integers and floats here, and everything else through `arith`.

use super::Machine;
use super::backtrack::Flow;
use crate::arith::{self, Function};
use crate::code::{Operand, Orders};
use crate::terms::{CELL, Cell, Exception, Fallible, Functor, Number, Tag, atoms};

/// Expressions built at run time are evaluated by recursion up to this depth.
const SHALLOW: u32 = 6;

/// Both are small integers. Cheaper than two tests.
#[inline(always)]
pub fn both_small(left: Cell, right: Cell) -> bool {
    ((left.0 as u32 ^ Tag::Int as u32) | (right.0 as u32 ^ Tag::Int as u32)) & 7 == 0
}

/// Adds two small integers without removing their tags.
#[inline(always)]
pub fn add_small(left: Cell, right: Cell) -> Option<Cell> {
    (left.0 as i64).checked_add(right.0 as i64 - Tag::Int as i64).map(|sum| Cell(sum as u64))
}

#[inline(always)]
pub fn subtract_small(left: Cell, right: Cell) -> Option<Cell> {
    (left.0 as i64).checked_sub(right.0 as i64 - Tag::Int as i64).map(|difference| Cell(difference as u64))
}

/// `None` where the general case must decide.
#[inline(always)]
pub fn apply_small(function: Function, left: i64, right: i64) -> Option<Cell> {
    // Wasm has no overflow flag, and 32-bit division is much the faster.
    let narrow = |value: i64| i64::from(value as i32) == value;
    let natural = (left | right) as u64 >> 32 == 0 && right != 0;
    let result = match function {
        Function::Multiply if narrow(left) && narrow(right) => left * right,
        Function::Mod | Function::Rem if natural => (left as u32 % right as u32).into(),
        Function::IntDivide if natural => (left as u32 / right as u32).into(),
        Function::Mod if right > 0 => left.rem_euclid(right),
        Function::IntDivide if right != 0 => left / right,
        Function::Add => left + right,
        Function::BitXor => left ^ right,
        Function::Subtract => left - right,
        Function::Min => left.min(right),
        Function::Max => left.max(right),
        Function::BitAnd => left & right,
        Function::BitOr => left | right,
        Function::ShiftRight if (0..63).contains(&right) => left >> right,
        Function::ShiftLeft if (0..32).contains(&right) && narrow(left) => left << right,
        _ => return None,
    };
    Cell::fits(result).then(|| Cell::int(result))
}

impl Machine {
    /// The value of a float, or of an integer that a float holds exactly.
    #[inline(always)]
    fn as_float(&self, cell: Cell) -> Option<f64> {
        if cell.is(Tag::Boxed) && self.memory.cell(cell.offset()) == Cell::FLOAT_HEADER {
            Some(self.memory.read(cell.offset() + CELL))
        } else {
            cell.as_int().filter(|value| value.unsigned_abs() < 1 << 53).map(|value| value as f64)
        }
    }

    #[inline(always)]
    pub(super) fn new_float(&mut self, value: f64) -> Option<Cell> {
        let start = self.allocate(2 * CELL)?;
        self.memory.write(start, Cell::FLOAT_HEADER);
        self.memory.write(start + CELL, value);
        Some(Cell::pointer(Tag::Boxed, start))
    }

    /// Stores the result at `to`. `None` if an exception has been raised.
    #[inline(never)]
    pub(super) fn binary(&mut self, function: Function, left: Cell, right: Cell, to: Operand) -> Option<()> {
        self.binary_value(function, left, right).map(|result| self.operands().set(to, result))
    }

    #[inline(always)]
    fn binary_value(&mut self, function: Function, left: Cell, right: Cell) -> Option<Cell> {
        let (left, right) = (self.memory.deref(left), self.memory.deref(right));
        if both_small(left, right) {
            if let Some(result) = apply_small(function, left.int_value(), right.int_value()) {
                return Some(result);
            }
        } else if let (Some(a), Some(b)) = (self.as_float(left), self.as_float(right)) {
            let result = match function {
                Function::Add => a + b,
                Function::Subtract => a - b,
                Function::Multiply => a * b,
                Function::Divide => a / b,
                _ => f64::NAN,
            };
            if result.is_finite()
                && let Some(result) = self.new_float(result)
            {
                return Some(result);
            }
        }
        self.binary_of_expressions(function, left, right)
    }

    #[inline(never)]
    fn binary_of_expressions(&mut self, function: Function, left: Cell, right: Cell) -> Option<Cell> {
        let quick = || apply_small(function, self.quick_value(left)?, self.quick_value(right)?);
        quick().or_else(|| self.apply(Some(function), &[left, right]))
    }

    /// Applies `function`, or with none only evaluates. `None` if an exception has been raised.
    #[inline(never)]
    pub(super) fn unary(&mut self, function: Option<Function>, argument: Cell) -> Option<Cell> {
        let quick = self.quick_value(argument).and_then(|value| match function {
            None => Some(value),
            Some(Function::Negate) => Some(-value),
            Some(Function::Abs) => Some(value.abs()),
            _ => None,
        });
        match quick {
            Some(value) if Cell::fits(value) => Some(Cell::int(value)),
            _ => self.apply(function, &[argument]),
        }
    }

    /// `None` unless the expression is short and stays within small integers.
    #[inline(always)]
    pub fn quick_value(&self, expression: Cell) -> Option<i64> {
        self.small_value(expression, SHALLOW)
    }

    /// The value of an expression, at most `depth` deep, that `apply_small` can evaluate throughout.
    #[inline(always)]
    fn small_value(&self, expression: Cell, depth: u32) -> Option<i64> {
        let expression = self.memory.deref(expression);
        if expression.is(Tag::Struct) && depth > 0 {
            self.small_operation(expression, depth - 1)
        } else {
            expression.as_int()
        }
    }

    fn small_operation(&self, operation: Cell, depth: u32) -> Option<i64> {
        let part = |index: usize| self.memory.cell(operation.offset() + index * CELL);
        let function = Some(Functor::from_header(part(0)))
            .filter(|functor| functor.arity() == 2)
            .and_then(Function::lookup)?;
        apply_small(function, self.small_value(part(1), depth)?, self.small_value(part(2), depth)?)
            .map(Cell::int_value)
    }

    /// Applies `function`, or with none evaluates the one argument. `None` if an exception has been raised.
    #[inline(never)]
    fn apply(&mut self, function: Option<Function>, args: &[Cell]) -> Option<Cell> {
        let iso = self.world.flags.iso();
        let result = self.value(args[0]).and_then(|first| match (function, args.get(1)) {
            (None, _) => Ok(first),
            (Some(function), None) => arith::apply(function, &[first], iso),
            (Some(function), Some(&second)) => arith::apply(function, &[first, self.value(second)?], iso),
        });
        let result = result.and_then(|number| self.new_number(&number));
        self.or_raise(result, Functor::new(atoms::IS, 2))
    }

    /// `None` if an exception has been raised.
    #[inline(never)]
    pub(super) fn compare_values(&mut self, orders: Orders, left: Cell, right: Cell) -> Option<bool> {
        let (left, right) = (self.memory.deref(left), self.memory.deref(right));
        if both_small(left, right) {
            return Some(orders.contains(left.int_value().cmp(&right.int_value())));
        }
        let order = match (self.as_float(left), self.as_float(right)) {
            (Some(a), Some(b)) => a.partial_cmp(&b),
            _ => {
                let order = self.value(left).and_then(|left| Ok(left.compare(&self.value(right)?)));
                self.or_raise(order, Functor::new(orders.value_comparison(), 2))?
            }
        };
        Some(orders.admits(order))
    }

    /// The middle of a clause cannot wait for its turn. The compiler leaves every `random/1` that it can see to
    /// the predicates, which do wait; only one in an expression built at run time is evaluated here.
    fn value(&self, expression: Cell) -> Fallible<Number> {
        match arith::evaluate(self.terms(), expression, self.world.flags.iso()) {
            Err(Exception::NeedsTurn) => (self.world.hooks.evaluate_with_effects)(self, expression),
            result => result,
        }
    }

    fn or_raise<T>(&mut self, result: Fallible<T>, culprit: Functor) -> Option<T> {
        result.map_err(|exception| -> Flow { self.raise(exception, Some(culprit), None) }).ok()
    }
}
