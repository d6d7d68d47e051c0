//! Operator precedence parsing, with the open constructs on a stack of its own.

mod diagnosis;

use std::borrow::Cow;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::error::Fault;
use super::lexer::{Kind, Lexer, Token};
use super::numbers::negate;
use super::{ARGUMENT_PRIORITY, Comma, Fixity, Operator, Problem, Quotes, ReadTerm, Specifier, Syntax};
use crate::terms::{Atom, Cell, MAX_ARITY, atoms};

/// What may appear at a place.
#[derive(Clone, Copy)]
struct Context {
    priority: u16,
    comma_ends: bool,
    bar_ends: bool,
}

const WHOLE_TERM: Context = Context { priority: 1200, comma_ends: false, bar_ends: false };

/// A construct that waits for a term. `first` indexes `Parser::items`.
#[derive(Clone, Copy)]
enum Open {
    Prefix { name: Atom, priority: u16 },
    Infix { name: Atom, priority: u16, left: Cell, left_end: usize, offset: usize },
    Arguments { name: Atom, first: usize },
    List { first: usize },
    Tail { first: usize },
    Parentheses,
    Braces,
}

/// A finished term and its priority; `None` when a term must be read next.
type Operand = Option<(Cell, u16)>;

pub(super) struct Parser<'a> {
    lexer: Lexer<'a>,
    syntax: Syntax<'a>,
    /// The one token of lookahead. The lexer never passes a full stop.
    next: Token<'a>,
    previous: Token<'a>,
    context: Context,
    /// Each with the context around it.
    open: SmallVec<[(Open, Context); 16]>,
    /// Where each open construct begins, and where the newest operand does.
    starts: SmallVec<[usize; 16]>,
    operand_start: usize,
    /// The arguments and elements of the open constructs.
    items: SmallVec<[Cell; 16]>,
    variables: FxHashMap<Cow<'a, str>, usize>,
    /// For each named variable, its offset while it has occurred only once.
    only_occurrences: SmallVec<[Option<usize>; 16]>,
    read: ReadTerm,
}

impl<'a> Parser<'a> {
    pub fn new(mut lexer: Lexer<'a>, syntax: Syntax<'a>) -> Parser<'a> {
        Parser {
            previous: Token { kind: Kind::FullStop, start: lexer.offset, end: lexer.offset },
            next: lexer.token(),
            lexer,
            syntax,
            context: WHOLE_TERM,
            open: SmallVec::new(),
            starts: SmallVec::new(),
            operand_start: 0,
            items: SmallVec::new(),
            variables: FxHashMap::default(),
            only_occurrences: SmallVec::new(),
            read: ReadTerm::default(),
        }
    }

    pub fn into_lexer(self) -> Lexer<'a> {
        self.lexer
    }

    pub fn clause(&mut self) -> Result<Option<ReadTerm>, Fault> {
        if self.next.kind == Kind::EndOfText {
            return Ok(None);
        }
        self.read.offset = self.next.start;
        let mut operand = None;
        self.read.term.root = loop {
            operand = match operand {
                None => self.primary()?,
                Some((term, priority)) => match self.operator_after(priority) {
                    Some((name, operator)) => self.apply(name, operator, term),
                    None if self.open.is_empty() => break term,
                    None => self.close(term)?,
                },
            };
        };
        if self.next.kind != Kind::FullStop && !(self.next.ends_clause() && self.syntax.optional_full_stop) {
            return Err(self.unexpected_after_term());
        }
        let occurrences = self.only_occurrences.iter().enumerate();
        self.read.singletons = occurrences.filter_map(|(index, offset)| Some((index, (*offset)?))).collect();
        Ok(Some(std::mem::take(&mut self.read)))
    }

    fn advance(&mut self) {
        self.previous = std::mem::replace(&mut self.next, self.lexer.token());
    }

    fn eat(&mut self, punctuation: char) -> bool {
        let found = matches!(self.next.kind, Kind::Punctuation(next) if next == punctuation);
        if found {
            self.advance();
        }
        found
    }

    fn next_touches_previous(&self) -> bool {
        self.next.start == self.previous.end
    }

    fn enter(&mut self, construct: Open, inner: Context) -> Operand {
        self.starts.push(self.operand_start);
        self.open.push((construct, std::mem::replace(&mut self.context, inner)));
        None
    }

    fn argument_context(&self, in_list: bool) -> Context {
        let priority = if self.syntax.iso { ARGUMENT_PRIORITY } else { WHOLE_TERM.priority };
        Context { priority, comma_ends: true, bar_ends: in_list }
    }

    fn primary(&mut self) -> Result<Operand, Fault> {
        if !self.next.starts_term() || matches!(self.next.kind, Kind::Invalid(_)) {
            return Err(self.missing_term());
        }
        self.operand_start = self.next.start;
        self.advance();
        let term = match self.previous.kind.clone() {
            Kind::Name(name) => return self.name(name),
            Kind::Variable(name) => self.variable(name),
            Kind::Number(number) => self.read.term.number(&number),
            Kind::DoubleQuoted(text) => self.text(&text, self.syntax.double_quotes),
            Kind::BackQuoted(text) => self.text(&text, Quotes::Codes),
            Kind::Punctuation('[') if self.eat(']') => return self.name(atoms::NIL),
            Kind::Punctuation('{') if self.eat('}') => return self.name(atoms::CURLY),
            Kind::Punctuation('[') => {
                return Ok(self.enter(Open::List { first: self.items.len() }, self.argument_context(true)));
            }
            Kind::Punctuation('{') => return Ok(self.enter(Open::Braces, WHOLE_TERM)),
            _ => return Ok(self.enter(Open::Parentheses, WHOLE_TERM)),
        };
        Ok(Some((term, 0)))
    }

    fn variable(&mut self, name: Cow<'a, str>) -> Cell {
        if let Some(&index) = self.variables.get(&name) {
            self.only_occurrences[index] = None;
            return self.read.variable_names[index].1;
        }
        let variable = self.read.term.var();
        if name != "_" {
            self.read.variable_names.push((name.to_string(), variable));
            self.variables.insert(name, self.only_occurrences.len());
            self.only_occurrences.push(Some(self.previous.start));
        }
        variable
    }

    fn text(&mut self, text: &str, quotes: Quotes) -> Cell {
        let elements: Vec<Cell> = match quotes {
            Quotes::String => return self.read.term.string(text),
            Quotes::Atom => return Atom::new(text).into(),
            Quotes::Codes => text.chars().map(|character| Cell::count(character as usize)).collect(),
            Quotes::Chars => text.chars().map(|character| Atom::from_char(character).into()).collect(),
        };
        self.read.term.list(&elements, Cell::NIL)
    }

    /// What begins with the name just read: a compound, a negative number, a prefix operator or an atom.
    fn name(&mut self, name: Atom) -> Result<Operand, Fault> {
        if self.next_touches_previous() && self.eat('(') {
            let arguments = Open::Arguments { name, first: self.items.len() };
            return Ok(self.enter(arguments, self.argument_context(false)));
        }
        if let Kind::Number(number) = &self.next.kind
            && name == atoms::MINUS
            && (self.syntax.iso || self.next_touches_previous())
        {
            let negative = self.read.term.number(&negate(number));
            self.advance();
            return Ok(Some((negative, 0)));
        }
        if let Some(operator) = self.operator(name, Fixity::Prefix).or_else(|| self.mode_declaration(name))
            && self.operand_follows()
        {
            if self.syntax.iso && operator.priority > self.context.priority {
                return Err((Problem::OperatorClash(self.describe(&self.previous)), self.previous.start));
            }
            let priority = operator.priority.min(self.context.priority);
            let inner = Context { priority: operator.right().min(priority), ..self.context };
            return Ok(self.enter(Open::Prefix { name, priority }, inner));
        }
        if self.syntax.iso && self.is_operator(name) && !self.stands_alone() {
            return Err((Problem::OperatorAsOperand(self.describe(&self.previous)), self.previous.start));
        }
        Ok(Some((name.into(), 0)))
    }

    /// The quoted `','` and `'|'` are plain atoms; only the punctuation marks are operators.
    fn is_operator(&self, name: Atom) -> bool {
        name != atoms::COMMA && name != atoms::BAR && self.syntax.operators.contains(name)
    }

    fn operator(&self, name: Atom, fixity: Fixity) -> Option<Operator> {
        self.syntax.operators.get(name, fixity).filter(|_| name != atoms::COMMA && name != atoms::BAR)
    }

    /// `mode` is an operator only in `:- mode ...`, so that `mode(read)` is still written as it is elsewhere.
    fn mode_declaration(&self, name: Atom) -> Option<Operator> {
        let begins_directive = matches!(self.open[..], [(Open::Prefix { name: atoms::NECK, .. }, _)]);
        (begins_directive && name.text() == "mode")
            .then_some(Operator { priority: 1150, specifier: Specifier::Fx })
    }

    /// Whether the atom just read is a whole argument, element or bracketed term.
    fn stands_alone(&self) -> bool {
        let ends_here = match self.next.kind {
            Kind::Punctuation(',' | '|') => self.context.comma_ends,
            _ => !self.next.starts_term(),
        };
        ends_here && !matches!(self.open.last(), Some((Open::Prefix { .. } | Open::Infix { .. }, _)))
    }

    /// Whether the prefix operator just read has an operand, or is itself the left operand of the next token.
    fn operand_follows(&self) -> bool {
        let Kind::Name(name) = self.next.kind else { return self.next.starts_term() };
        if self.syntax.iso || self.lexer.peek() == Some('(') || self.operator(name, Fixity::Infix).is_none() {
            return true;
        }
        self.operator(name, Fixity::Prefix).is_some() || !self.lexer.clone().token().starts_term()
    }

    /// The infix or postfix operator that comes next, if it can take a left operand of this priority.
    fn operator_after(&self, left: u16) -> Option<(Atom, Operator)> {
        let fits =
            |operator: &Operator| operator.priority <= self.context.priority && left <= operator.left();
        let name = match self.next.kind {
            Kind::Punctuation(',') if !self.context.comma_ends => atoms::COMMA,
            Kind::Punctuation('|') if !self.context.bar_ends => atoms::BAR,
            Kind::Name(name) if name != atoms::COMMA && name != atoms::BAR => name,
            _ => return None,
        };
        let find = |fixity| self.syntax.operators.get(name, fixity).filter(fits);
        match (find(Fixity::Infix), find(Fixity::Postfix)) {
            (Some(infix), Some(_)) if self.lexer.clone().token().starts_term() => Some((name, infix)),
            (None, None) if !self.syntax.iso => {
                Some((name, self.syntax.operators.latent(name).filter(fits)?))
            }
            (infix, postfix) => Some((name, postfix.or(infix)?)),
        }
    }

    fn apply(&mut self, name: Atom, operator: Operator, left: Cell) -> Operand {
        let (left_end, offset) = (self.previous.end, self.next.start);
        self.advance();
        let priority = operator.priority;
        if operator.specifier.fixity() == Fixity::Postfix {
            return Some((self.read.term.compound(name, &[left]), priority));
        }
        self.enter(
            Open::Infix { name, priority, left, left_end, offset },
            Context { priority: operator.right(), ..self.context },
        )
    }

    /// Hands a finished term to the innermost open construct.
    fn close(&mut self, term: Cell) -> Result<Operand, Fault> {
        let innermost = self.open.len() - 1;
        let (construct, outer) = self.open[innermost];
        let closed = match construct {
            Open::Prefix { name, priority } => (self.read.term.compound(name, &[term]), priority),
            Open::Infix { name, priority, left, left_end, offset } => {
                let term = self.read.term.compound(name, &[left, term]);
                if name == atoms::COMMA {
                    let (left, right) =
                        (self.starts[innermost]..left_end, self.operand_start..self.previous.end);
                    self.read.commas.push(Comma { term, left, offset, right });
                }
                (term, priority)
            }
            Open::Arguments { .. } | Open::List { .. } if self.eat(',') => {
                self.items.push(term);
                return Ok(None);
            }
            Open::List { first } if self.eat('|') => {
                self.items.push(term);
                self.open[innermost].0 = Open::Tail { first };
                return Ok(None);
            }
            Open::Arguments { name, first } if self.eat(')') => {
                self.items.push(term);
                (self.compound(name, first)?, 0)
            }
            Open::List { first } if self.eat(']') => {
                self.items.push(term);
                (self.list(first, Cell::NIL), 0)
            }
            Open::Tail { first } if self.eat(']') => (self.list(first, term), 0),
            Open::Parentheses if self.eat(')') => (term, 0),
            Open::Braces if self.eat('}') => (self.read.term.compound(atoms::CURLY, &[term]), 0),
            _ => return Err(self.unexpected_after_term()),
        };
        self.open.pop();
        self.operand_start = self.starts.pop().unwrap_or_default();
        self.context = outer;
        Ok(Some(closed))
    }

    fn compound(&mut self, name: Atom, first: usize) -> Result<Cell, Fault> {
        let args = &self.items[first..];
        if args.len() > MAX_ARITY {
            return Err((Problem::TooManyArguments, self.previous.start));
        }
        let name = if name == atoms::LIST_CONS && args.len() == 2 { atoms::DOT } else { name };
        let compound = self.read.term.compound(name, args);
        self.items.truncate(first);
        Ok(compound)
    }

    fn list(&mut self, first: usize, tail: Cell) -> Cell {
        let list = self.read.term.list(&self.items[first..], tail);
        self.items.truncate(first);
        list
    }
}
