//! Terms to text.

mod cycles;
mod tokens;

use rustc_hash::FxHashMap;
use smallvec::{SmallVec, smallvec};

pub use cycles::cycle_entries;
use tokens::Tokens;

use super::{Fixity, Operator, Operators, number_text, starts_variable};
use crate::terms::{Atom, Cell, Compound, Functor, Number, Shape, Terms, atoms};

pub const ARGUMENT_PRIORITY: u16 = 999;
const TERM_PRIORITY: u16 = 1200;
const ELLIPSIS: &str = "...";

/// The options of `write_term/2`.
#[derive(Clone, Copy, Debug)]
pub struct Style {
    pub iso: bool,
    pub quoted: bool,
    pub ignore_ops: bool,
    pub number_vars: bool,
    /// Write lists as `'.'(H,T)`.
    pub dotted_lists: bool,
    /// A space after each comma.
    pub spaced: bool,
    pub priority: u16,
    /// Whether the term is an operand, so that an atom that is an operator needs brackets.
    pub operand: bool,
    /// Deeper terms, and later list elements, become `...`.
    pub max_depth: usize,
    /// Writing stops soon after this many bytes.
    pub max_bytes: usize,
}

impl Style {
    /// As `write/1`.
    pub fn plain(iso: bool) -> Style {
        Style {
            iso,
            quoted: false,
            ignore_ops: false,
            number_vars: true,
            dotted_lists: false,
            spaced: false,
            priority: TERM_PRIORITY,
            operand: false,
            max_depth: usize::MAX,
            max_bytes: usize::MAX,
        }
    }

    /// As `writeq/1`.
    pub fn quoted(iso: bool) -> Style {
        Style { quoted: true, ..Style::plain(iso) }
    }
}

/// The name of `'$VAR'(number)`.
pub fn variable_letter(number: u64) -> String {
    let letter = (b'A' + (number % 26) as u8) as char;
    if number < 26 { letter.into() } else { format!("{letter}{}", number / 26) }
}

#[derive(Clone, Copy, PartialEq)]
enum Role {
    Whole,
    /// Followed by an operator that a term open to the right could capture.
    LeftOperand(u16),
    RightOperand,
}

#[derive(Clone, Copy)]
struct Place {
    priority: u16,
    role: Role,
    depth: usize,
}

enum Task {
    Term(Cell, Place),
    Arguments { compound: Compound, next: usize, depth: usize },
    Tail { list: Cell, depth: usize },
    Infix(Atom),
    Postfix(Atom),
    Close(char),
}

type Tasks = SmallVec<[Task; 16]>;

pub struct Writer<'a> {
    terms: Terms<'a>,
    operators: &'a Operators,
    style: Style,
    name_variable: &'a dyn Fn(Cell) -> String,
    /// Compounds that are written as a name, which cuts cycles.
    pub labels: FxHashMap<Cell, String>,
    out: Tokens,
}

impl<'a> Writer<'a> {
    pub fn new(
        terms: Terms<'a>,
        operators: &'a Operators,
        style: Style,
        name_variable: &'a dyn Fn(Cell) -> String,
    ) -> Writer<'a> {
        Writer {
            terms,
            operators,
            style,
            name_variable,
            labels: FxHashMap::default(),
            out: Tokens::default(),
        }
    }

    /// Without a depth limit, a cyclic term is written as `@(Skeleton, Substitutions)`.
    pub fn write(mut self, term: Cell) -> String {
        let unlimited = self.style.max_depth == usize::MAX && self.terms.compound(term).is_some();
        let entries = if unlimited { cycle_entries(self.terms, &[term]) } else { Vec::new() };
        if entries.is_empty() {
            return self.write_labelled(term);
        }
        self.labels =
            entries.iter().zip(1..).map(|(&entry, number)| (entry, format!("_S{number}"))).collect();
        self.style.priority = ARGUMENT_PRIORITY;
        let skeleton = self.write_labelled(term);
        self.style.priority = 699;
        let substitutions: Vec<String> = entries
            .iter()
            .zip(1..)
            .map(|(&entry, n)| format!("_S{n}= {}", self.write_definition(entry)))
            .collect();
        format!("@({skeleton},[{}])", substitutions.join(","))
    }

    /// Every cycle in `term` must pass through one of the `labels`, unless the style limits the depth.
    pub fn write_labelled(&mut self, term: Cell) -> String {
        self.run(smallvec![Task::Term(self.terms.deref(term), self.outermost())])
    }

    /// As `write_labelled`, but spells out `term` itself even if it has a label.
    pub fn write_definition(&mut self, term: Cell) -> String {
        let mut tasks = Tasks::new();
        self.term(self.terms.deref(term), self.outermost(), &mut tasks);
        self.run(tasks)
    }

    fn outermost(&self) -> Place {
        let role = if self.style.operand { Role::RightOperand } else { Role::Whole };
        Place { priority: self.style.priority, role, depth: 1 }
    }

    fn run(&mut self, mut tasks: Tasks) -> String {
        while self.out.text.len() <= self.style.max_bytes
            && let Some(task) = tasks.pop()
        {
            match task {
                Task::Term(term, place) => match self.labels.get(&term) {
                    Some(label) => _ = self.out.push(label),
                    None => self.term(term, place, &mut tasks),
                },
                Task::Arguments { compound, next, depth } => self.argument(compound, next, depth, &mut tasks),
                Task::Tail { list, depth } => self.tail(list, depth, &mut tasks),
                Task::Infix(name) => self.infix(name),
                Task::Postfix(name) => _ = self.name(name),
                Task::Close(bracket) => self.out.text.push(bracket),
            }
        }
        std::mem::take(&mut self.out).text
    }

    /// As much of a text as the length limit lets through.
    fn clip<'t>(&self, text: &'t str) -> &'t str {
        &text[..text.ceil_char_boundary(self.style.max_bytes.saturating_add(1))]
    }

    fn name(&mut self, name: Atom) -> bool {
        self.out.push_name(self.clip(name.text()), self.style.quoted, self.style.iso)
    }

    fn comma(&mut self) {
        self.out.text.push_str(if self.style.spaced { ", " } else { "," });
    }

    fn open(&mut self, opener: &str, closer: char, tasks: &mut Tasks) {
        self.out.push(opener);
        tasks.push(Task::Close(closer));
    }

    fn term(&mut self, term: Cell, place: Place, tasks: &mut Tasks) {
        if place.depth > self.style.max_depth {
            self.out.push(ELLIPSIS);
            return;
        }
        match self.terms.shape(term) {
            Shape::Var(variable) => _ = self.out.push(&(self.name_variable)(variable)),
            Shape::Number(number) => _ = self.out.push(&number_text(&number, self.style.iso)),
            Shape::String(text) if self.style.quoted => {
                _ = self.out.push_quoted(self.clip(text), '"', self.style.iso)
            }
            Shape::String(text) => _ = self.out.push(self.clip(text)),
            Shape::Atom(name) => {
                if place.role != Role::Whole && self.operators.contains(name) {
                    self.open("(", ')', tasks);
                }
                self.name(name);
            }
            Shape::Compound(compound) => self.compound(compound, place, tasks),
        }
    }

    fn compound(&mut self, compound: Compound, place: Place, tasks: &mut Tasks) {
        let (first, depth) = (self.terms.arg(compound, 0), place.depth + 1);
        if compound.functor == Functor::LIST && !self.style.dotted_lists {
            self.open("[", ']', tasks);
            tasks.push(Task::Tail { list: self.terms.arg(compound, 1), depth });
            tasks.push(whole(first, ARGUMENT_PRIORITY, depth));
        } else if let Some(name) = self.numbered_variable(compound) {
            self.out.push(&name);
        } else if compound.functor == Functor::new(atoms::CURLY, 1) && !self.style.ignore_ops {
            self.open("{", '}', tasks);
            tasks.push(whole(first, TERM_PRIORITY, depth));
        } else if let Some(operator) = self.notation(compound) {
            self.operation(compound, operator, place, tasks);
        } else {
            self.name(compound.name());
            self.out.text.push('(');
            tasks.push(Task::Close(')'));
            self.argument(compound, 0, depth, tasks);
        }
    }

    fn numbered_variable(&self, compound: Compound) -> Option<String> {
        if !self.style.number_vars || compound.functor != Functor::new(atoms::NUMBERED_VAR, 1) {
            return None;
        }
        match self.terms.shape(self.terms.arg(compound, 0)) {
            Shape::Number(Number::Int(number @ 0..)) => Some(variable_letter(number as u64)),
            Shape::Atom(name) if !self.style.iso && name.text().starts_with(starts_variable) => {
                Some(name.text().into())
            }
            _ => None,
        }
    }

    /// The operator with which a compound is written.
    fn notation(&self, compound: Compound) -> Option<Operator> {
        let find = |fixity| self.operators.get(compound.name(), fixity);
        match compound.arity() {
            _ if self.style.ignore_ops || compound.functor == Functor::LIST => None,
            1 => find(Fixity::Postfix).or_else(|| find(Fixity::Prefix)),
            2 => find(Fixity::Infix),
            _ => None,
        }
    }

    fn operation(&mut self, compound: Compound, operator: Operator, place: Place, tasks: &mut Tasks) {
        let (name, fixity) = (compound.name(), operator.specifier.fixity());
        let captures = fixity != Fixity::Postfix && place.role == Role::LeftOperand(operator.right());
        if operator.priority > place.priority || captures {
            self.open("(", ')', tasks);
        }
        let depth = place.depth + 1;
        let (first, last) = (self.terms.arg(compound, 0), self.terms.arg(compound, compound.arity() - 1));
        let left = Place { priority: operator.left(), role: Role::LeftOperand(operator.priority), depth };
        let right = Place { priority: operator.right(), role: Role::RightOperand, depth };
        match fixity {
            Fixity::Infix => {
                tasks.extend([Task::Term(last, right), Task::Infix(name), Task::Term(first, left)])
            }
            Fixity::Postfix => tasks.extend([Task::Postfix(name), Task::Term(first, left)]),
            Fixity::Prefix => {
                self.name(name);
                self.out.after_prefix = Some(name);
                if self.style.iso && name == atoms::MINUS && self.may_begin_with_digit(last) {
                    // ISO reads `- 1` as a number.
                    self.open("(", ')', tasks);
                    tasks.push(whole(last, TERM_PRIORITY, depth));
                } else {
                    tasks.push(Task::Term(last, right));
                }
            }
        }
    }

    fn may_begin_with_digit(&self, term: Cell) -> bool {
        match self.terms.shape(term) {
            Shape::Number(number) => !number_text(&number, true).starts_with('-'),
            Shape::Compound(compound) => {
                self.notation(compound).is_some_and(|operator| operator.specifier.fixity() != Fixity::Prefix)
            }
            _ => false,
        }
    }

    fn infix(&mut self, name: Atom) {
        match name {
            atoms::COMMA => self.comma(),
            atoms::BAR => self.out.text.push_str(if self.style.iso { " | " } else { "|" }),
            _ if self.name(name) => self.out.text.push(' '),
            _ => {}
        }
    }

    fn argument(&mut self, compound: Compound, index: usize, depth: usize, tasks: &mut Tasks) {
        if index > 0 {
            self.comma();
        }
        if index + 1 < compound.arity() {
            tasks.push(Task::Arguments { compound, next: index + 1, depth });
        }
        tasks.push(whole(self.terms.arg(compound, index), ARGUMENT_PRIORITY, depth));
    }

    fn tail(&mut self, list: Cell, depth: usize, tasks: &mut Tasks) {
        match self.terms.cons(list) {
            _ if list == Cell::NIL => {}
            Some((head, list_after)) if depth < self.style.max_depth && !self.labels.contains_key(&list) => {
                self.comma();
                tasks.push(Task::Tail { list: list_after, depth: depth + 1 });
                tasks.push(whole(head, ARGUMENT_PRIORITY, depth + 1));
            }
            _ => {
                self.out.text.push('|');
                tasks.push(whole(list, ARGUMENT_PRIORITY, depth + 1));
            }
        }
    }
}

fn whole(term: Cell, priority: u16, depth: usize) -> Task {
    Task::Term(term, Place { priority, role: Role::Whole, depth })
}
