//! `format/3`. The directives `~@` and `~p` run Prolog goals, which a native cannot do: a first pass hands those
//! goals back to the library, and a second pass gets the text that they wrote.

mod columns;
mod numbers;

use std::str::Chars;

use num_bigint::BigInt;
use smallvec::smallvec;

use super::arguments::{self, as_code, word};
use super::sinks::Sink;
use super::streams::{Content, Direction, Streams, put, stream_id};
use super::writing::WriteOptions;
use crate::arith::{self, Function};
use crate::builtins::data::args::Cells;
use crate::machine::{Builtin, Machine};
use crate::terms::{Atom, Cell, Exception, Fallible, Number, Shape, error};
use columns::Columns;

pub const BUILTINS: &[Builtin] = &[Builtin::effect("$format", 5, format)];

const DEFAULT_COLUMN_WIDTH: usize = 8;
const DEFAULT_PRECISION: usize = 6;
const DIGIT_GROUP: usize = 3;

/// `'$format'(+Output, +Format, +Arguments, +Texts, -Goals)`. It writes nothing unless `Goals` is `[]`.
fn format(machine: &mut Machine, args: &[Cell]) -> Fallible<bool> {
    let terms = machine.terms();
    let is_sink = terms.compound(args[0]).is_some() && stream_id(terms, args[0]).is_none();
    let sink = is_sink.then(|| Sink::parse(terms, args[0])).transpose()?;
    let column = match sink {
        Some(_) => 0,
        None => {
            let mut streams = Streams::of(machine.world());
            streams.select(terms, Some(args[0]), Direction::Output, Content::Text)?.1.place.column
        }
    };
    let mut formatter = Formatter {
        machine,
        arguments: arguments::elements(terms, args[2]).unwrap_or_else(|_| smallvec![args[2]]).into_iter(),
        texts: arguments::elements(terms, args[3])?.into_iter(),
        goals: Vec::new(),
        out: Columns::starting_at(column),
    };
    let outcome = formatter.run(&arguments::text(terms, args[1])?);
    let Formatter { goals, out, .. } = formatter;
    let goals = goals.into_iter().map(|(name, argument)| machine.new_compound(Atom::new(name), &[argument]));
    let goals = goals.collect::<Fallible<Vec<Cell>>>()?;
    let done = match sink {
        _ if !goals.is_empty() => true,
        Some(sink) => outcome.and_then(|()| sink.deliver(machine, &out.text))?,
        None => put(machine, Some(args[0]), &out.text).and_then(|done| outcome.map(|()| done))?,
    };
    let goals = machine.new_list(&goals, Cell::NIL)?;
    Ok(done && machine.unify(goals, args[4]))
}

fn misuse(message: &str) -> Exception {
    Exception::formal(|formal| formal.compound(Atom::new("format"), &[word(message)]))
}

/// The digits of `fraction` up to so many `decimals`.
fn scaled_and_rounded(fraction: Number, decimals: usize) -> Fallible<BigInt> {
    let scale = arith::apply(Function::IntPower, &[Number::Int(10), Number::Int(decimals as i64)], false)?;
    let scaled = arith::apply(Function::Multiply, &[fraction, scale], false)?;
    Ok(arith::apply(Function::Round, &[scaled], false)?.parts().0)
}

struct Formatter<'a> {
    machine: &'a Machine,
    arguments: <Cells as IntoIterator>::IntoIter,
    texts: <Cells as IntoIterator>::IntoIter,
    /// The goals whose text is lacking, as a name and one argument.
    goals: Vec<(&'static str, Cell)>,
    out: Columns,
}

impl Formatter<'_> {
    fn run(&mut self, mut format: &str) -> Fallible<()> {
        while let Some((literal, directive)) = format.split_once('~') {
            self.out.push(literal);
            let mut rest = directive.chars();
            let count = self.count(&mut rest)?;
            // A colon asks for the locale's digit groups, and the one locale has none.
            let letter =
                rest.find(|&letter| letter != ':').ok_or_else(|| misuse("the format ends after a ~"))?;
            self.directive(letter, count)?;
            format = rest.as_str();
        }
        self.out.push(format);
        if self.arguments.len() > 0 { Err(misuse("too many arguments")) } else { Ok(()) }
    }

    /// The number between `~` and the directive's letter.
    fn count(&mut self, rest: &mut Chars) -> Fallible<Option<usize>> {
        let text = rest.as_str();
        let digits = text.bytes().take_while(u8::is_ascii_digit).count();
        let count = if text.starts_with('`') {
            return Ok(rest.nth(1).map(|character| character as usize));
        } else if text.starts_with('*') {
            rest.next();
            let count = arguments::count(self.machine.terms(), self.argument()?);
            count.map_err(|_| misuse("~* needs an integer that is not negative"))?
        } else if digits > 0 {
            rest.nth(digits - 1);
            text[..digits].parse().unwrap_or(usize::MAX)
        } else {
            return Ok(None);
        };
        // No directive writes more than this for one unit of its count.
        self.machine.check_room(count.checked_mul(char::MAX_LEN_UTF8).ok_or(Exception::OutOfMemory)?)?;
        Ok(Some(count))
    }

    fn argument(&mut self) -> Fallible<Cell> {
        self.arguments.next().ok_or_else(|| misuse("not enough arguments"))
    }

    fn directive(&mut self, letter: char, count: Option<usize>) -> Fallible<()> {
        match letter {
            '~' => self.out.push("~"),
            'n' => self.out.push(&"\n".repeat(count.unwrap_or(1))),
            'N' => self.out.push(if self.out.column() > 0 { "\n" } else { "" }),
            't' => self.out.fill(count.and_then(|code| char::from_u32(code as u32)).unwrap_or(' ')),
            '|' => self.out.stop(count.unwrap_or(self.out.column())),
            '+' => self.out.stop(self.out.last_stop() + count.unwrap_or(DEFAULT_COLUMN_WIDTH)),
            'i' => _ = self.argument()?,
            '@' | 'p' | 'w' | 'q' | 'k' | 'W' | 'a' | 's' | 'c' | 'd' | 'D' | 'I' | 'r' | 'R' | 'e' | 'f'
            | 'g' => {
                let argument = self.argument()?;
                let text = self.converted(letter, count, argument)?;
                self.out.push(&text);
            }
            _ => {
                return Err(error::existence(
                    "format_character",
                    self.machine.terms(),
                    Atom::from_char(letter).into(),
                ));
            }
        }
        Ok(())
    }

    fn converted(&mut self, letter: char, count: Option<usize>, argument: Cell) -> Fallible<String> {
        let (machine, terms) = (self.machine, self.machine.terms());
        let wrong_type = || {
            Exception::formal(|formal| {
                let parts = [Atom::from_char(letter).into(), formal.copy(terms, argument)];
                formal.compound(Atom::new("format_argument_type"), &parts)
            })
        };
        let number = || arith::evaluate(terms, argument, machine.world().flags.iso());
        let integer = || match number()? {
            Number::Int(value) => Ok(BigInt::from(value)),
            Number::Big(value) => Ok(value),
            Number::Rational(_) | Number::Float(_) => Err(wrong_type()),
        };
        match letter {
            '@' => self.text_of_goal("call", argument),
            'p' => self.text_of_goal("print", argument),
            'a' if matches!(terms.shape(argument), Shape::Var(_) | Shape::Compound(_)) => Err(wrong_type()),
            'w' | 'a' => WriteOptions::plain(machine).text(machine, argument),
            'q' => WriteOptions::quoted(machine).text(machine, argument),
            'k' => WriteOptions::canonical(machine, argument).text(machine, argument),
            'W' => WriteOptions::parse(machine, self.argument()?)?.text(machine, argument),
            's' => Ok(arguments::text(terms, argument).map_err(|_| wrong_type())?.to_string()),
            'c' => Ok(as_code(argument).ok_or_else(wrong_type)?.to_string().repeat(count.unwrap_or(1))),
            'd' => Ok(numbers::decimal(&integer()?, count.unwrap_or(0), None)),
            'D' => Ok(numbers::decimal(&integer()?, count.unwrap_or(0), Some((',', DIGIT_GROUP)))),
            'I' => Ok(numbers::decimal(&integer()?, 0, Some(('_', count.unwrap_or(DIGIT_GROUP))))),
            'r' | 'R' => match count.unwrap_or(8) {
                radix @ 2..=36 if letter == 'r' => Ok(integer()?.to_str_radix(radix as u32)),
                radix @ 2..=36 => Ok(integer()?.to_str_radix(radix as u32).to_uppercase()),
                radix => Err(error::domain("radix", terms, Cell::count(radix))),
            },
            _ => {
                let precision = count.unwrap_or(DEFAULT_PRECISION);
                Ok(match number()? {
                    Number::Float(value) => numbers::float(value, letter, precision),
                    fraction @ Number::Rational(_) if letter == 'f' => {
                        numbers::decimal(&scaled_and_rounded(fraction, precision)?, precision, None)
                    }
                    integer if letter == 'f' => numbers::fixed_integer(&integer.parts().0, precision),
                    exact => match arith::apply(Function::Float, &[exact], false)? {
                        Number::Float(value) => numbers::float(value, letter, precision),
                        _ => return Err(wrong_type()),
                    },
                })
            }
        }
    }

    fn text_of_goal(&mut self, name: &'static str, argument: Cell) -> Fallible<String> {
        let Some(text) = self.texts.next() else {
            self.goals.push((name, argument));
            return Ok(String::new());
        };
        Ok(arguments::text(self.machine.terms(), text)?.to_string())
    }
}
