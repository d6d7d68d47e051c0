//! Names the likely cause of an unexpected token, and finds the next clause.

use super::{Fault, Fixity, Kind, Open, Parser, Problem, Token};
use crate::terms::atoms;

/// How many characters of a token a message quotes.
const QUOTED_LENGTH: usize = 30;

impl Parser<'_> {
    fn source(&self, token: &Token) -> &str {
        &self.lexer.text[token.start..token.end]
    }

    pub(super) fn describe(&self, token: &Token) -> String {
        match token.kind {
            Kind::FullStop => "the full stop".into(),
            Kind::EndOfText => "the end of the text".into(),
            _ => {
                let shown = self.source(token).chars().take_while(|&c| c != '\n').take(QUOTED_LENGTH);
                format!("`{}`", shown.collect::<String>())
            }
        }
    }

    pub(super) fn missing_term(&self) -> Fault {
        let in_arguments = matches!(self.open.last(), Some((Open::Arguments { .. }, _)));
        match &self.next.kind {
            Kind::Invalid(fault) => Fault::clone(fault),
            Kind::EndOfText if !self.syntax.optional_full_stop => (Problem::EndOfFile, self.previous.end),
            Kind::Punctuation(')') if in_arguments && self.previous.kind == Kind::Punctuation('(') => {
                (Problem::NoArguments, self.previous.start)
            }
            _ => (Problem::TermExpected(self.describe(&self.next)), self.next.start),
        }
    }

    pub(super) fn unexpected_after_term(&self) -> Fault {
        let found = self.describe(&self.next);
        let bracket = self.open.last().map(|(construct, _)| match construct {
            Open::List { .. } | Open::Tail { .. } => '[',
            Open::Braces => '{',
            _ => '(',
        });
        let gap = &self.lexer.text[self.previous.end..self.next.start];
        let takes_left_operand =
            |name| [Fixity::Infix, Fixity::Postfix].iter().any(|&kind| self.operator(name, kind).is_some());
        let problem = match (&self.next.kind, bracket) {
            (Kind::Invalid(fault), _) => return Fault::clone(fault),
            (Kind::EndOfText, None) => return (Problem::MissingFullStop, self.previous.end),
            (Kind::EndOfText, Some(bracket)) => {
                return (Problem::Unclosed(bracket, found), self.previous.end);
            }
            (Kind::FullStop | Kind::Punctuation(')' | ']' | '}'), Some(bracket)) => {
                Problem::Unclosed(bracket, found)
            }
            (&Kind::Punctuation(closer @ (')' | ']' | '}')), None) => Problem::Unopened(closer),
            (Kind::Punctuation(',' | '|'), _) if matches!(self.open.last(), Some((Open::Tail { .. }, _))) => {
                Problem::ListTail
            }
            (Kind::Name(atoms::NECK | atoms::QUERY), None) if gap.ends_with('\n') => {
                return (Problem::MissingFullStop, self.previous.end);
            }
            (&Kind::Name(name), _) if takes_left_operand(name) => Problem::OperatorClash(found),
            (Kind::Name(atoms::DOT), None) => Problem::SpaceAfterFullStop,
            (_, None) if gap.ends_with('\n') => return (Problem::MissingFullStop, self.previous.end),
            _ if gap.contains('\n') => return (Problem::MissingComma, self.previous.end),
            (Kind::Punctuation('('), _) => match &self.previous.kind {
                Kind::Variable(name) => {
                    return (Problem::VariableAsFunctor(name.to_string()), self.previous.start);
                }
                Kind::Name(_) => return (Problem::SpaceBeforeArguments, self.previous.end),
                _ => Problem::OperatorExpected(found),
            },
            _ => Problem::OperatorExpected(found),
        };
        (problem, self.next.start)
    }

    /// Moves the lexer to the next clause, and returns the fault to report.
    pub fn recover(&mut self, mut fault: Fault) -> Fault {
        let runaway = [&self.previous, &self.next].into_iter().find(|token| self.spans_lines(token));
        if let Some(start) = runaway.map(|token| token.start) {
            // A quote that was left open has swallowed everything up to the next one.
            fault = (Problem::UnclosedQuote(self.lexer.text.as_bytes()[start] as char), start);
            self.lexer.offset = start + 1;
            self.lexer.long_quotes = false;
            self.advance();
        } else if fault.0 == Problem::MissingFullStop && !self.syntax.iso {
            self.lexer.offset = self.next.start;
            return fault;
        }
        while !self.next.ends_clause() {
            self.advance();
        }
        fault
    }

    /// Whether the token is quoted text with a line break that no backslash announces.
    fn spans_lines(&self, token: &Token) -> bool {
        let source = self.source(token);
        source.starts_with(['\'', '"', '`'])
            && source
                .split_once('\n')
                .is_some_and(|(line, _)| !line.ends_with('\\') && !line.ends_with("\\c"))
    }
}
