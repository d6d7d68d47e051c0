//! Text to terms and back. Neither direction recurses, so any depth of nesting is safe.

mod characters;
mod decoding;
mod error;
mod lexer;
mod literals;
mod numbers;
mod operators;
mod outline;
mod parser;
mod reader;
#[cfg(test)]
mod tests;
mod writer;

pub use characters::{is_alphanumeric, is_layout, is_symbol, starts_variable};
pub use decoding::{decode_text, program_text};
pub use error::{Problem, SyntaxError, column_at};
pub use numbers::{number_text, parse_number};
pub use operators::{Fixity, Operator, Operators, Specifier};
pub use outline::outline;
pub use reader::{Comma, Conversions, Quotes, ReadTerm, Reader, Syntax, query_length, read_library};
pub use writer::{ARGUMENT_PRIORITY, Style, Writer, cycle_entries, variable_letter};
