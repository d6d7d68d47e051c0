//! From the expressions that users write to linear sums, without recursion.

use smallvec::{SmallVec, smallvec};

use super::arithmetic;
use super::int::{Int, ZERO};
use super::linear::{Linear, Relation};
use super::logic;
use super::propagator::Kind;
use super::store::{Outcome, Store};
use crate::arith::Function;
use crate::builtins::data::args::Cells;
use crate::terms::{Cell, Compound, Functor, Tag, atoms, error};

/// Shared subexpressions can make a small term a huge tree. This many steps beyond any real tree are allowed.
const SHARING_ALLOWANCE: usize = 1 << 20;

/// `None` if constraints do not know the function.
pub fn function(functor: Functor) -> Option<Function> {
    use Function as F;
    Function::lookup(functor).filter(|function| {
        matches!(
            function,
            F::Add
                | F::Subtract
                | F::Multiply
                | F::Negate
                | F::Abs
                | F::Min
                | F::Max
                | F::IntDivide
                | F::FloorDivide
                | F::Mod
                | F::Rem
                | F::IntPower
                | F::BitAnd
                | F::BitOr
                | F::BitXor
                | F::BitNot
                | F::ShiftLeft
                | F::ShiftRight
                | F::Msb
                | F::Lsb
                | F::Popcount
        )
    })
}

/// Imposes the relation named `name` between two expressions, or with a `truth` value reifies it.
pub fn relate(store: &mut Store, name: Cell, [left, right]: [Cell; 2], truth: Option<Cell>) -> Outcome {
    let (relation, sides, gap) = match name.as_atom().map(|name| name.text()) {
        Some("#=") => (Relation::Equal, [left, right], 0),
        Some("#\\=") => (Relation::Unequal, [left, right], 0),
        Some("#=<") => (Relation::AtMost, [left, right], 0),
        Some("#<") => (Relation::AtMost, [left, right], 1),
        Some("#>=") => (Relation::AtMost, [right, left], 0),
        Some("#>") => (Relation::AtMost, [right, left], 1),
        _ => return Err(error::domain("scalar_product_relation", store.terms(), name).into()),
    };
    let mut reader = Reader { store, calls: SmallVec::new() };
    if relation == Relation::Unequal && truth.is_none() && reader.keep_apart(left, right)? {
        return reader.post_calls();
    }
    let mut sum = reader.read(sides[0])?;
    subtract(&mut sum, reader.read(sides[1])?);
    sum.constant = sum.constant.plus(gap);
    sum.collect_terms();
    match truth {
        Some(truth) => logic::reify(reader.store, &sum, relation, truth)?,
        None => sum.post(reader.store, relation)?,
    }
    reader.post_calls()
}

fn subtract(sum: &mut Linear, mut other: Linear) {
    other.scale(&Int::Small(-1));
    append(sum, other);
}

/// The shorter is added to the longer, which keeps a long sum linear in time however it is bracketed.
fn append(sum: &mut Linear, mut other: Linear) {
    if other.products.len() > sum.products.len() + 8 {
        std::mem::swap(sum, &mut other);
    }
    sum.constant = &sum.constant + &other.constant;
    sum.products.extend(other.products);
}

struct Reader<'a, 'b> {
    store: &'a mut Store<'b>,
    /// The propagators of the functions that are not linear. They are posted last: until then their results are
    /// plain variables, so `Z #= X*Y` needs no variable besides `Z`.
    calls: SmallVec<[(Kind, [Cell; 3]); 4]>,
}

impl Reader<'_, '_> {
    /// Posts `abs(A) #\= N`, the way in which queens keep off each other's diagonals, as two disequalities.
    fn keep_apart(&mut self, left: Cell, right: Cell) -> Outcome<bool> {
        let terms = self.store.terms();
        let sides = [(left, right), (right, left)]
            .map(|(one, other)| terms.matching(one, atoms::ABS).zip(Some(other)));
        let Some(([inner], distance)) = sides.into_iter().flatten().find(|side| terms.is_ground(side.1))
        else {
            return Ok(false);
        };
        let (mut sum, distance) = (self.read(inner)?, self.read(distance)?.constant);
        sum.collect_terms();
        let constant = sum.constant.clone();
        for value in [distance.clone(), -&distance].iter().take((distance.sign() + 1) as usize) {
            sum.constant = &constant - value;
            sum.post(self.store, Relation::Unequal)?;
        }
        Ok(true)
    }

    fn read(&mut self, expression: Cell) -> Outcome<Linear> {
        // The calls that have been entered, each with the number of its arguments that are among the `values`.
        let mut open: SmallVec<[(Function, Compound, usize); 8]> = SmallVec::new();
        let mut values: SmallVec<[Linear; 4]> = SmallVec::new();
        let work_limit = self.store.work() + self.store.terms().tree_bound() + SHARING_ALLOWANCE;
        let mut next = expression;
        loop {
            let terms = self.store.terms();
            match terms.compound(next).and_then(|call| Some((function(call.functor)?, call))) {
                // The way down a cyclic term repeats, so in time a call equals the one at half its depth.
                Some((_, call)) if open.get(open.len() / 2).is_some_and(|outer| outer.1 == call) => {
                    return Err(error::resource("cyclic_expression").into());
                }
                Some(_) if self.store.work() > work_limit => {
                    return Err(error::resource("expression_size").into());
                }
                Some((function, call)) => open.push((function, call, 0)),
                None => values.push(self.leaf(next)?),
            }
            self.store.spend(1);
            next = loop {
                let Some((function, call, done)) = open.last_mut() else { return Ok(values.swap_remove(0)) };
                if *done < call.arity() {
                    *done += 1;
                    break self.store.terms().arg(*call, *done - 1);
                }
                let second = if call.arity() == 2 { values.pop() } else { None };
                if let Some(first) = values.last_mut() {
                    self.apply(*function, call.functor, first, second)?;
                }
                open.pop();
            };
        }
    }

    fn leaf(&self, cell: Cell) -> Outcome<Linear> {
        let terms = self.store.terms();
        if cell.is(Tag::Ref) {
            return Ok(Linear::variable(cell));
        } else if let Some(value) = Int::of(terms, cell) {
            return Ok(Linear::constant(value));
        }
        match terms.compound(cell).filter(|mark| mark.arity() == 1 && matches!(mark.name().text(), "#" | "?"))
        {
            Some(mark) => {
                let mut sum = Linear::constant(ZERO);
                sum.add(self.store, Int::Small(1), terms.arg(mark, 0)).map(|()| sum)
            }
            None => Err(error::domain("clpfd_expression", terms, cell).into()),
        }
    }

    /// Replaces `first` by the result.
    fn apply(
        &mut self,
        function: Function,
        functor: Functor,
        first: &mut Linear,
        second: Option<Linear>,
    ) -> Outcome {
        match (function, second) {
            (Function::Add, Some(second)) => append(first, second),
            (Function::Subtract, Some(second)) => {
                self.store.spend(second.products.len() / 8);
                subtract(first, second);
            }
            (Function::Negate, _) => self.scale(first, &Int::Small(-1)),
            (Function::Multiply, Some(factor)) if factor.products.is_empty() => {
                self.scale(first, &factor.constant)
            }
            (Function::Multiply, Some(second)) if first.products.is_empty() => {
                let factor = std::mem::replace(first, second);
                self.scale(first, &factor.constant);
            }
            (_, second) => {
                let mut args: SmallVec<[Linear; 2]> =
                    smallvec![std::mem::replace(first, Linear::constant(ZERO))];
                args.extend(second);
                *first = self.call(function, functor, &mut args)?;
            }
        }
        if first.constant.is_finite() { Ok(()) } else { Err(super::store::too_large()) }
    }

    fn scale(&self, sum: &mut Linear, factor: &Int) {
        self.store.spend(sum.products.len() / 8);
        sum.scale(factor);
    }

    fn call(&mut self, function: Function, functor: Functor, args: &mut [Linear]) -> Outcome<Linear> {
        args.iter_mut().for_each(Linear::collect_terms);
        if args.iter().all(|arg| arg.products.is_empty()) {
            let values: SmallVec<[Int; 2]> = args.iter().map(|arg| arg.constant.clone()).collect();
            return arithmetic::apply(function, &values).map(Linear::constant);
        }
        let operands = args.iter_mut().map(|arg| self.operand(arg)).collect::<Outcome<Cells>>()?;
        let result = self.store.machine.new_var()?;
        self.calls.push(match Kind::named(functor.name().text()) {
            Some(kind) => (kind, [operands[0], operands.get(1).copied().unwrap_or(Cell::int(0)), result]),
            None => (
                Kind::Evaluate,
                [self.store.machine.new_compound(functor.name(), &operands)?, Cell::int(0), result],
            ),
        });
        Ok(Linear::variable(result))
    }

    /// An integer or a variable that equals `sum`.
    fn operand(&mut self, sum: &mut Linear) -> Outcome<Cell> {
        match &sum.products[..] {
            [] => self.store.new_int(&sum.constant),
            [only] if only.coefficient == Int::Small(1) && sum.constant == ZERO => Ok(only.variable),
            _ => {
                let variable = self.store.machine.new_var()?;
                sum.add(self.store, Int::Small(-1), variable)?;
                sum.post(self.store, Relation::Equal).map(|()| variable)
            }
        }
    }

    fn post_calls(self) -> Outcome {
        for (kind, operands) in self.calls {
            let terms = self.store.terms();
            let watched: Cells = match terms.compound(operands[0]) {
                Some(call) => terms.args(call).chain([operands[2]]).collect(),
                None => operands[..].into(),
            };
            self.store.post(kind, operands, &watched)?;
        }
        Ok(())
    }
}
