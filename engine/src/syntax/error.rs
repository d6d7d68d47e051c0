//! What can be wrong with a text, and where.

use std::fmt;

#[derive(Clone, PartialEq, Debug)]
pub enum Problem {
    EndOfFile,
    EmptyQuery,
    SecondQuery,
    MissingFullStop,
    MissingComma,
    SpaceAfterFullStop,
    SpaceBeforeArguments,
    VariableAsFunctor(String),
    NoArguments,
    OperatorExpected(String),
    TermExpected(String),
    OperatorClash(String),
    OperatorAsOperand(String),
    /// An opening bracket, and what stands where it should have closed.
    Unclosed(char, String),
    Unopened(char),
    ListTail,
    TooManyArguments,
    UnclosedQuote(char),
    UnclosedComment,
    CurlyQuote(char),
    IllegalCharacter(char),
    ControlInQuotes,
    UnknownEscape(char),
    BadCharacterCode,
    IllegalNumber,
    FloatOverflow,
}

impl Problem {
    /// The argument of `syntax_error/1`.
    pub fn name(&self) -> &'static str {
        use Problem::*;
        match self {
            EndOfFile | EmptyQuery => "end_of_file",
            SecondQuery => "end_of_clause_expected",
            MissingFullStop | MissingComma | SpaceAfterFullStop | SpaceBeforeArguments
            | VariableAsFunctor(_) | OperatorExpected(_) => "operator_expected",
            NoArguments | TermExpected(_) | Unclosed(..) | Unopened(_) => "cannot_start_term",
            OperatorClash(_) | OperatorAsOperand(_) => "operator_clash",
            ListTail => "list_rest",
            TooManyArguments => "too_many_arguments",
            UnclosedQuote(_) => "end_of_file_in_quoted",
            UnclosedComment => "end_of_file_in_block_comment",
            CurlyQuote(_) | IllegalCharacter(_) | ControlInQuotes => "illegal_character",
            UnknownEscape(_) => "undefined_char_escape",
            BadCharacterCode => "illegal_character_code",
            IllegalNumber | FloatOverflow => "illegal_number",
        }
    }
}

impl fmt::Display for Problem {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        use Problem::*;
        match self {
            EndOfFile => write!(f, "the text ends in the middle of a clause"),
            EmptyQuery => write!(f, "the query is empty"),
            SecondQuery => write!(f, "the query has already ended; join goals with a comma, not a full stop"),
            MissingFullStop => write!(f, "a full stop is missing at the end of this clause"),
            MissingComma => write!(f, "a comma or a full stop is missing at the end of this line"),
            SpaceAfterFullStop => write!(f, "a full stop must be followed by a space or a new line"),
            SpaceBeforeArguments => write!(f, "no space is allowed between a name and its opening bracket"),
            VariableAsFunctor(name) => write!(
                f,
                "{name} is a variable and cannot have arguments; a name begins with a lower-case letter"
            ),
            NoArguments => write!(f, "a name without arguments is written without brackets"),
            OperatorExpected(found) => write!(f, "a comma or an operator is missing before {found}"),
            TermExpected(found) => write!(f, "a term is missing before {found}"),
            OperatorClash(name) => write!(f, "operator priority clash at {name}; add brackets"),
            OperatorAsOperand(name) => write!(f, "the operator {name} needs brackets to be an operand"),
            Unclosed(bracket, found) => write!(f, "a `{bracket}` is still open at {found}"),
            Unopened(bracket) => write!(f, "this `{bracket}` closes nothing"),
            ListTail => write!(f, "exactly one term must stand between `|` and `]`"),
            TooManyArguments => write!(f, "the term has too many arguments"),
            UnclosedQuote(quote) => write!(f, "the quote {quote} that opens here is not closed"),
            UnclosedComment => write!(f, "the comment that opens here has no `*/`"),
            CurlyQuote(quote) => {
                write!(f, "{quote} is a curly quote; Prolog needs the straight quotes ' and \"")
            }
            IllegalCharacter(character) => {
                write!(f, "the character U+{:04X} is allowed only in quotes", u32::from(*character))
            }
            ControlInQuotes => write!(f, "a control character in quotes must be an escape such as \\t"),
            UnknownEscape(character) => {
                write!(f, "\\{} is not an escape; a backslash is written \\\\", character.escape_debug())
            }
            BadCharacterCode => write!(f, "this escape is not a well-formed character code"),
            IllegalNumber => write!(f, "this is not a number"),
            FloatOverflow => write!(f, "this number is too large for a float"),
        }
    }
}

/// A problem at a byte offset.
pub(super) type Fault = (Problem, usize);

#[derive(Clone, PartialEq, Debug)]
pub struct SyntaxError {
    pub problem: Problem,
    /// In bytes.
    pub offset: usize,
    pub line: u32,
    pub column: u32,
}

impl fmt::Display for SyntaxError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}: syntax error: {}", self.line, self.column, self.problem)
    }
}

/// The column of a byte offset, in characters from 1.
pub fn column_at(text: &str, offset: usize) -> u32 {
    let line_start = text[..offset].rfind('\n').map_or(0, |newline| newline + 1);
    text[line_start..offset].chars().count() as u32 + 1
}
