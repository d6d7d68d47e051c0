//! A clause between terms and bytecode. Every tree here is small, so it may be walked by recursion.

use fixedbitset::FixedBitSet;

use crate::code::{Kinds, Orders, Pinned, Procedure};
use crate::terms::{Atom, Cell, Functor, TermBuf};

pub type Var = usize;
pub type VarSet = FixedBitSet;

/// The variable that holds the choice point to which the clause's own cuts go back.
pub const CLAUSE_LEVEL: Var = 0;

#[derive(Clone, PartialEq)]
pub enum Expr {
    Var(Var),
    /// An atom or a small integer.
    Const(Cell),
    Float(f64),
    Compound(Functor, Vec<Expr>),
}

impl Expr {
    pub fn each_var(&self, visit: &mut impl FnMut(Var)) {
        match self {
            Expr::Var(var) => visit(*var),
            Expr::Compound(_, args) => args.iter().for_each(|arg| arg.each_var(visit)),
            Expr::Const(_) | Expr::Float(_) => {}
        }
    }

    pub fn contains(&self, var: Var) -> bool {
        let mut found = false;
        self.each_var(&mut |other| found |= other == var);
        found
    }

    /// The elements of a proper list of constants.
    pub fn constants(&self) -> Option<Vec<Cell>> {
        let (mut elements, mut rest) = (Vec::new(), self);
        while let Expr::Compound(Functor::LIST, parts) = rest
            && let [Expr::Const(element), tail] = &parts[..]
        {
            elements.push(*element);
            rest = tail;
        }
        (*rest == Expr::Const(Cell::NIL)).then_some(elements)
    }

    pub fn small_int(&self) -> Option<i32> {
        let Expr::Const(cell) = self else { return None };
        cell.as_int()?.try_into().ok().filter(|&value| value != i32::MIN)
    }
}

pub struct Clause {
    pub predicate: Functor,
    pub head: Vec<Expr>,
    /// The variables that the body uses.
    pub live_after_head: VarSet,
    pub body: Vec<Step>,
    pub variables: usize,
    pub ticks: u32,
}

pub struct Step {
    pub goal: Goal,
    /// The variables that anything run after this goal, or instead of it, may use.
    pub live_after: VarSet,
}

impl From<Goal> for Step {
    fn from(goal: Goal) -> Step {
        Step { goal, live_after: VarSet::new() }
    }
}

pub enum Goal {
    Unify(Expr, Expr),
    /// Unifies the expression with a copy of the buffer.
    Template(Box<TermBuf>, Expr),
    Is(Expr, Expr),
    CompareValues(Orders, Expr, Expr),
    CompareTerms(Orders, Expr, Expr),
    TypeTest(Kinds, Expr),
    Inline(Functor, u32, Vec<Expr>),
    /// `arg/3`. It keeps the registers, but may leave a choice point.
    Argument(Vec<Expr>),
    Call(Pinned<Procedure>, Vec<Expr>),
    GetLevel(Var),
    Cut(Expr),
    SoftCut(Expr),
    Caught(Var),
    LeaveCatch,
    Fail,
    Tick(u32),
    /// Disjunction and if-then-else. The last arm is `Entry::Otherwise`.
    Branch(Vec<Arm>),
    Parallel(Box<Conjunction>),
}

pub struct Arm {
    pub entry: Entry,
    /// Of `Entry::Test` and `Entry::Guard`.
    pub condition: Vec<Step>,
    pub body: Vec<Step>,
    /// The variables that later arms, and what follows them, may use.
    pub live_otherwise: VarSet,
}

/// How the next arm is reached.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Entry {
    /// By a jump: the condition binds nothing.
    Test,
    /// By shallow backtracking: the condition calls nothing.
    Guard,
    /// Through a choice point. The variable, if any, is set to the level beneath it.
    Choice(Option<Var>),
    Otherwise,
}

pub struct Conjunction {
    /// The code of each goal while the parcall frame exists.
    pub framed: Vec<Vec<Step>>,
    /// The last goal once more, for when the frame has been popped.
    pub unframed: Vec<Step>,
    /// Without the last parallel call optimisation, the frame stays until the join.
    pub may_pop: bool,
    pub last_goal: Functor,
    pub is_deterministic: bool,
    pub templates: Vec<TermBuf>,
    /// Each variable with its name and the slots that mention it.
    pub variables: Vec<(Var, Option<Atom>, Vec<usize>)>,
    pub file: Option<Atom>,
    pub line: u32,
}

impl Goal {
    /// Visits each occurrence of a variable, except inside branches and conjunctions.
    pub fn each_var(&self, visit: &mut impl FnMut(Var)) {
        match self {
            Goal::Unify(a, b)
            | Goal::Is(a, b)
            | Goal::CompareValues(_, a, b)
            | Goal::CompareTerms(_, a, b) => {
                a.each_var(visit);
                b.each_var(visit);
            }
            Goal::Template(_, a) | Goal::TypeTest(_, a) | Goal::Cut(a) | Goal::SoftCut(a) => {
                a.each_var(visit)
            }
            Goal::Inline(_, _, args) | Goal::Argument(args) | Goal::Call(_, args) => {
                args.iter().for_each(|arg| arg.each_var(visit))
            }
            Goal::GetLevel(var) | Goal::Caught(var) => visit(*var),
            Goal::LeaveCatch | Goal::Fail | Goal::Tick(_) | Goal::Branch(_) | Goal::Parallel(_) => {}
        }
    }

    pub fn each_nested_var(&self, visit: &mut dyn FnMut(Var)) {
        match self {
            Goal::Branch(arms) => {
                let steps = arms.iter().flat_map(|arm| arm.condition.iter().chain(&arm.body));
                steps.for_each(|step| step.goal.each_nested_var(visit));
            }
            Goal::Parallel(conjunction) => {
                conjunction.variables.iter().for_each(|variable| visit(variable.0))
            }
            _ => self.each_var(&mut |var| visit(var)),
        }
    }

    pub fn is_test(&self) -> bool {
        matches!(self, Goal::CompareValues(..) | Goal::CompareTerms(..) | Goal::TypeTest(..) | Goal::Tick(_))
    }

    /// Whether it can run during a shallow try.
    pub fn is_guard(&self) -> bool {
        self.is_test()
            || matches!(
                self,
                Goal::Unify(..) | Goal::Template(..) | Goal::Is(..) | Goal::Inline(..) | Goal::Fail
            )
    }

    /// Whether registers are lost on some path through it.
    pub fn clobbers_registers(&self) -> bool {
        match self {
            Goal::Call(..) | Goal::Parallel(_) => true,
            Goal::Branch(arms) => arms.iter().any(|arm| {
                matches!(arm.entry, Entry::Choice(_))
                    || arm.body.iter().any(|step| step.goal.clobbers_registers())
            }),
            _ => false,
        }
    }
}
