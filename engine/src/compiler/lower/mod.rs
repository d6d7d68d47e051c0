//! From a clause's term to the intermediate form.

mod branch;
mod constraints;
mod goal;
mod parallel;

use rustc_hash::FxHashMap;

use super::ir::{CLAUSE_LEVEL, Clause, Expr, Goal, Step, Var};
use super::{Linker, Origin, Settings, Source, ports};
use crate::terms::{Atom, Cell, Functor, Number, Shape, TermBuf, Terms, atoms};

/// Larger terms are copied from a template, which also bounds every recursion over an `Expr`.
const MAX_EXPR_NODES: usize = 64;
/// Control nested more deeply is interpreted.
const MAX_NESTING: usize = 24;
const MAX_GOALS: usize = 2000;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Style {
    Compiled,
    Interpreted,
}

/// `None` if the clause has too many goals to compile.
pub fn lower(source: &Source, style: Style, linker: &dyn Linker, settings: Settings) -> Option<Clause> {
    let mut term = source.term.clone();
    let body = if settings.ports { ports::instrument(&mut term, source) } else { source.body };
    let head = term.terms().callable(source.head).expect("a clause's head is callable");
    let args: Vec<Cell> = term.terms().args(head).collect();
    let head_name = head.name();
    let mut lowering = Lowering {
        term,
        origin: source.origin.as_deref(),
        linker,
        settings,
        numbers: FxHashMap::default(),
        variables: CLAUSE_LEVEL + 1,
        goals: 0,
        nesting: 0,
    };
    let mut steps = Vec::new();
    let head = match style {
        Style::Compiled => {
            let head = args.iter().map(|&arg| lowering.expr(arg, &mut steps)).collect();
            lowering.body(body, CLAUSE_LEVEL, &mut steps);
            head
        }
        Style::Interpreted => lowering.interpreted(&args, body, &mut steps),
    };
    (lowering.goals <= MAX_GOALS).then(|| Clause {
        ticks: if settings.ticks && head_name != atoms::TRACED { args.len().max(1) as u32 } else { 0 },
        head,
        predicate: Functor::new(head_name, args.len()),
        live_after_head: Default::default(),
        body: steps,
        variables: lowering.variables,
    })
}

struct Lowering<'a> {
    /// The clause, and the terms that lowering adds to it.
    term: TermBuf,
    origin: Option<&'a Origin>,
    linker: &'a dyn Linker,
    settings: Settings,
    numbers: FxHashMap<Cell, Var>,
    variables: usize,
    goals: usize,
    nesting: usize,
}

impl Lowering<'_> {
    fn terms(&self) -> Terms<'_> {
        self.term.terms()
    }

    fn new_var(&mut self) -> Var {
        self.variables += 1;
        self.variables - 1
    }

    fn var(&mut self, cell: Cell) -> Var {
        *self.numbers.entry(cell).or_insert_with(|| {
            self.variables += 1;
            self.variables - 1
        })
    }

    /// A large term becomes a variable, which a step added to `steps` unifies with a copy of it.
    fn expr(&mut self, cell: Cell, steps: &mut Vec<Step>) -> Expr {
        self.small_expr(cell, &mut { MAX_EXPR_NODES }).unwrap_or_else(|| {
            let variables = self.terms().variables(cell);
            let whole = self.new_var();
            let template = self.template(cell, &variables);
            let parts: Vec<Var> = variables.into_iter().map(|variable| self.var(variable)).collect();
            steps.push(connect(template, std::iter::once(whole).chain(parts)));
            Expr::Var(whole)
        })
    }

    fn small_expr(&mut self, cell: Cell, nodes_left: &mut usize) -> Option<Expr> {
        *nodes_left = nodes_left.checked_sub(1)?;
        let cell = self.terms().deref(cell);
        match self.terms().shape(cell) {
            _ if !cell.is_pointer() => Some(Expr::Const(cell)),
            Shape::Var(variable) => Some(Expr::Var(self.var(variable))),
            Shape::Number(Number::Float(value)) => Some(Expr::Float(value)),
            Shape::Compound(compound) => {
                let args = (0..compound.arity())
                    .map(|index| self.small_expr(self.terms().arg(compound, index), nodes_left));
                Some(Expr::Compound(compound.functor, args.collect::<Option<_>>()?))
            }
            _ => None,
        }
    }

    /// `{}(First, Rest...)` in a buffer of its own.
    fn template(&mut self, first: Cell, rest: &[Cell]) -> TermBuf {
        let wrapper = self.term.compound(atoms::CURLY, &[&[first], rest].concat());
        TermBuf::copy_of(self.terms(), wrapper)
    }

    /// `goal` as a term that means the same wherever it is called.
    fn in_module(&mut self, goal: Cell) -> Cell {
        self.linker.module().map_or(goal, |module| self.term.compound(atoms::COLON, &[module.into(), goal]))
    }

    fn library_call(&self, name: &str, args: Vec<Expr>) -> Step {
        Goal::Call(self.linker.library_procedure(Functor::new(Atom::new(name), args.len())), args).into()
    }

    fn interpret(&self, body: Expr, level: Var) -> Step {
        self.library_call("$interpret_body", vec![body, Expr::Var(level)])
    }

    fn interpreted(&mut self, args: &[Cell], body: Cell, steps: &mut Vec<Step>) -> Vec<Expr> {
        let parts: Vec<Var> = (0..=args.len()).map(|_| self.new_var()).collect();
        let body = self.in_module(body);
        steps.push(connect(self.template(body, args), parts.iter().copied()));
        steps.push(self.interpret(Expr::Var(parts[0]), CLAUSE_LEVEL));
        parts[1..].iter().map(|&var| Expr::Var(var)).collect()
    }
}

fn connect(template: TermBuf, parts: impl Iterator<Item = Var>) -> Step {
    let parts: Vec<Expr> = parts.map(Expr::Var).collect();
    Goal::Template(Box::new(template), Expr::Compound(Functor::new(atoms::CURLY, parts.len()), parts)).into()
}
