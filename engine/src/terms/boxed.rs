//! Boxes: a header cell and raw words. Equal values have equal words, so unification compares words.

use num_bigint::{BigInt, Sign};
use smallvec::SmallVec;

use super::{CELL, Cell, Number, Ratio, Tag};

/// The low byte of a box's header. A functor header has no bits there besides the tag.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
#[repr(u8)]
pub enum BoxKind {
    Float = 1 << 3 | Tag::Header as u8,
    PositiveInteger = 2 << 3 | Tag::Header as u8,
    NegativeInteger = 3 << 3 | Tag::Header as u8,
    String = 4 << 3 | Tag::Header as u8,
    /// Its first word is the numerator's length in words, with the numerator's sign. Both magnitudes follow.
    Rational = 5 << 3 | Tag::Header as u8,
}

impl Cell {
    pub const FLOAT_HEADER: Cell = Cell::box_header(BoxKind::Float, CELL);

    pub const fn box_header(kind: BoxKind, bytes: usize) -> Cell {
        Cell((bytes as u64) << 8 | kind as u64)
    }

    #[inline(always)]
    pub const fn is_box_header(self) -> bool {
        self.is(Tag::Header) && self.0 as u8 != Tag::Header as u8
    }

    pub const fn box_kind(self) -> BoxKind {
        match self.0 as u8 >> 3 {
            1 => BoxKind::Float,
            2 => BoxKind::PositiveInteger,
            3 => BoxKind::NegativeInteger,
            4 => BoxKind::String,
            _ => BoxKind::Rational,
        }
    }

    pub const fn box_bytes(self) -> usize {
        (self.0 >> 8) as usize
    }

    /// How many raw words follow this box header.
    #[inline(always)]
    pub const fn box_words(self) -> usize {
        self.box_bytes().div_ceil(CELL)
    }
}

/// The cells of one box, header first, ready to be placed in an address space.
pub struct Boxed(pub SmallVec<[Cell; 8]>);

impl Boxed {
    pub fn string(text: &str) -> Boxed {
        let words = text.as_bytes().chunks(CELL).map(|chunk| {
            u64::from_ne_bytes(
                chunk
                    .try_into()
                    .unwrap_or_else(|_| std::array::from_fn(|index| chunk.get(index).copied().unwrap_or(0))),
            )
        });
        Boxed::new(BoxKind::String, text.len(), words)
    }

    /// The box for a number, or the cell itself if the number needs no box.
    pub fn number(number: &Number) -> Result<Boxed, Cell> {
        match number {
            &Number::Int(value) if Cell::fits(value) => Err(Cell::int(value)),
            &Number::Int(value) => Ok(Boxed::integer(value < 0, [value.unsigned_abs()].into_iter())),
            Number::Big(value) => Ok(Boxed::integer(value.sign() == Sign::Minus, value.iter_u64_digits())),
            Number::Rational(value) => {
                let (numerator, denominator) =
                    (value.numer().iter_u64_digits(), value.denom().iter_u64_digits());
                let sign = if value.numer().sign() == Sign::Minus { -1 } else { 1 };
                let first = (sign * numerator.len() as i64) as u64;
                let bytes = (1 + numerator.len() + denominator.len()) * CELL;
                Ok(Boxed::new(
                    BoxKind::Rational,
                    bytes,
                    [first].into_iter().chain(numerator).chain(denominator),
                ))
            }
            Number::Float(value) => Ok(Boxed::new(BoxKind::Float, CELL, [value.to_bits()].into_iter())),
        }
    }

    fn integer(negative: bool, digits: impl ExactSizeIterator<Item = u64>) -> Boxed {
        let kind = if negative { BoxKind::NegativeInteger } else { BoxKind::PositiveInteger };
        Boxed::new(kind, digits.len() * CELL, digits)
    }

    fn new(kind: BoxKind, bytes: usize, words: impl Iterator<Item = u64>) -> Boxed {
        Boxed(std::iter::once(Cell::box_header(kind, bytes)).chain(words.map(Cell)).collect())
    }
}

pub(super) fn decode_integer(negative: bool, words: &[Cell]) -> Number {
    if let [word] = words
        && let Ok(value) = i64::try_from(word.0)
    {
        return Number::Int(if negative { -value } else { value });
    }
    decode_big(negative, words).into()
}

pub(super) fn decode_rational(words: &[Cell]) -> Number {
    let length = words[0].0 as i64;
    let (numerator, denominator) = words[1..].split_at(length.unsigned_abs() as usize);
    Ratio::new_raw(decode_big(length < 0, numerator), decode_big(false, denominator)).into()
}

fn decode_big(negative: bool, words: &[Cell]) -> BigInt {
    let digits = words.iter().flat_map(|word| [word.0 as u32, (word.0 >> 32) as u32]).collect();
    BigInt::new(if negative { Sign::Minus } else { Sign::Plus }, digits)
}
