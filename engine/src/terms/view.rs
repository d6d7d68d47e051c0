//! Reading terms, on the heap or in a buffer, through one bounds-checked type.
#![allow(unsafe_code)]

use std::marker::PhantomData;

use super::boxed::{decode_integer, decode_rational};
use super::{Atom, BoxKind, CELL, Cell, Functor, Number, Tag};

/// A read-only view of one address space. Its methods dereference the cells that they are given.
#[derive(Clone, Copy)]
pub struct Terms<'a> {
    // Not a slice: other agents write to parts of a team's space that this view never reads.
    base: *const Cell,
    cells: usize,
    /// No tree in this space has more cells than this; a longer walk has met sharing or a cycle.
    tree_bound: usize,
    borrow: PhantomData<&'a [Cell]>,
}

/// What a term is.
#[derive(Clone, PartialEq, Debug)]
pub enum Shape<'a> {
    /// An unbound variable; the cell identifies it.
    Var(Cell),
    Number(Number),
    Atom(Atom),
    String(&'a str),
    Compound(Compound),
}

/// A structure or a list cell (`Functor::LIST`).
#[derive(Clone, Copy, PartialEq, Debug)]
pub struct Compound {
    pub functor: Functor,
    /// The offset of the first argument.
    pub args: usize,
}

impl Compound {
    pub fn name(self) -> Atom {
        self.functor.name()
    }

    pub fn arity(self) -> usize {
        self.functor.arity()
    }
}

impl<'a> Terms<'a> {
    pub fn new(cells: &'a [Cell]) -> Terms<'a> {
        Terms { base: cells.as_ptr(), cells: cells.len(), tree_bound: cells.len(), borrow: PhantomData }
    }

    /// # Safety
    /// `cells` cells at `base` stay allocated for `'a`, and nobody writes a cell while the view reads it.
    pub unsafe fn from_raw(base: *const Cell, cells: usize, tree_bound: usize) -> Terms<'a> {
        Terms { base, cells, tree_bound, borrow: PhantomData }
    }

    pub fn tree_bound(self) -> usize {
        self.tree_bound
    }

    /// The cell at `offset`, as it is stored.
    #[inline(always)]
    pub fn at(self, offset: usize) -> Cell {
        assert!(offset / CELL < self.cells, "a cell refers outside its address space");
        // SAFETY: in bounds, and the constructors promise that the cell is readable.
        unsafe { self.base.add(offset / CELL).read() }
    }

    /// A box's header and raw words.
    pub fn box_cells(self, boxed: Cell) -> &'a [Cell] {
        let count = 1 + self.at(boxed.offset()).box_words();
        assert!(boxed.offset() / CELL + count <= self.cells, "a box ends outside its address space");
        // SAFETY: in bounds, and a box is not written after it is built.
        unsafe { std::slice::from_raw_parts(self.base.add(boxed.offset() / CELL), count) }
    }

    #[inline(always)]
    pub fn deref(self, mut cell: Cell) -> Cell {
        while cell.is(Tag::Ref) {
            let next = self.at(cell.offset());
            if next == cell || next.is(Tag::Attributed) {
                break;
            }
            cell = next;
        }
        cell
    }

    #[inline]
    pub fn shape(self, cell: Cell) -> Shape<'a> {
        let cell = self.deref(cell);
        if let Some(compound) = self.compound(cell) {
            Shape::Compound(compound)
        } else if let Some(atom) = cell.as_atom() {
            Shape::Atom(atom)
        } else if let Some(value) = cell.as_int() {
            Shape::Number(Number::Int(value))
        } else if cell.is(Tag::Boxed) {
            self.unbox(cell)
        } else {
            Shape::Var(cell)
        }
    }

    fn unbox(self, boxed: Cell) -> Shape<'a> {
        let cells = self.box_cells(boxed);
        let (header, words) = (cells[0], &cells[1..]);
        match header.box_kind() {
            BoxKind::Float => Shape::Number(Number::Float(f64::from_bits(words[0].0))),
            BoxKind::PositiveInteger => Shape::Number(decode_integer(false, words)),
            BoxKind::NegativeInteger => Shape::Number(decode_integer(true, words)),
            BoxKind::Rational => Shape::Number(decode_rational(words)),
            // SAFETY: `words` covers `box_bytes` bytes, which `Boxed::string` copied from a `str`.
            BoxKind::String => Shape::String(unsafe {
                std::str::from_utf8_unchecked(std::slice::from_raw_parts(
                    words.as_ptr().cast(),
                    header.box_bytes(),
                ))
            }),
        }
    }

    #[inline(always)]
    pub fn is_var(self, cell: Cell) -> bool {
        self.deref(cell).is(Tag::Ref)
    }

    /// The chain `att(Module, Value, More)` of an unbound variable, which ends in `[]`, if it has any attribute.
    #[inline]
    pub fn attributes(self, variable: Cell) -> Option<Cell> {
        let variable = self.deref(variable);
        let is_attributed = variable.is(Tag::Ref) && self.at(variable.offset()).is(Tag::Attributed);
        is_attributed
            .then(|| self.deref(self.at(variable.offset() + CELL)))
            .filter(|&chain| chain != Cell::NIL)
    }

    #[inline]
    pub fn atom(self, cell: Cell) -> Option<Atom> {
        self.deref(cell).as_atom()
    }

    #[inline(always)]
    pub fn compound(self, cell: Cell) -> Option<Compound> {
        let cell = self.deref(cell);
        match cell.tag() {
            Tag::List => Some(Compound { functor: Functor::LIST, args: cell.offset() }),
            Tag::Struct => Some(Compound {
                functor: Functor::from_header(self.at(cell.offset())),
                args: cell.offset() + CELL,
            }),
            _ => None,
        }
    }

    /// A compound, or an atom seen as a compound without arguments.
    #[inline]
    pub fn callable(self, cell: Cell) -> Option<Compound> {
        self.compound(cell).or_else(|| Some(Compound { functor: Functor::new(self.atom(cell)?, 0), args: 0 }))
    }

    /// Argument `index`, counted from 0 and dereferenced.
    #[inline(always)]
    pub fn arg(self, compound: Compound, index: usize) -> Cell {
        debug_assert!(index < compound.arity());
        self.deref(self.at(compound.args + index * CELL))
    }

    pub fn args(self, compound: Compound) -> impl DoubleEndedIterator<Item = Cell> + ExactSizeIterator + 'a {
        (0..compound.arity()).map(move |index| self.arg(compound, index))
    }

    /// The arguments of `cell`, if it is `name` with `N` arguments.
    #[inline]
    pub fn matching<const N: usize>(self, cell: Cell, name: Atom) -> Option<[Cell; N]> {
        let compound = self.compound(cell).filter(|compound| compound.functor == Functor::new(name, N))?;
        Some(std::array::from_fn(|index| self.arg(compound, index)))
    }

    /// The head and tail of a list cell.
    #[inline(always)]
    pub fn cons(self, cell: Cell) -> Option<(Cell, Cell)> {
        let cell = self.deref(cell);
        cell.is(Tag::List)
            .then(|| (self.deref(self.at(cell.offset())), self.deref(self.at(cell.offset() + CELL))))
    }
}
