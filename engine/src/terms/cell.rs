//! The tagged 64-bit word.

use super::{Atom, atoms};

/// Bytes in a cell. References are byte offsets, so their low three bits are free for the tag.
pub const CELL: usize = 8;
pub const MAX_ARITY: usize = (1 << 24) - 1;

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
#[repr(u8)]
pub enum Tag {
    /// Refers to another cell. An unbound variable refers to itself.
    Ref = 0,
    /// A 61-bit integer.
    Int = 1,
    Atom = 2,
    /// Refers to a head cell that the tail cell follows.
    List = 3,
    /// Refers to a functor header that the arguments follow.
    Struct = 4,
    /// Refers to a box header that raw words follow: a float, a big integer or a string.
    Boxed = 5,
    /// What an unbound variable with attributes holds. It refers to its own cell, which the attributes follow.
    /// Dereferencing stops at the reference before it, so it is never a term by itself.
    Attributed = 6,
    /// The first cell of a structure or a box; never a term by itself.
    Header = 7,
}

/// One word of a term. A reference is an offset into the address space that holds the cell.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug, Default)]
#[repr(transparent)]
pub struct Cell(pub u64);

impl Cell {
    pub const NIL: Cell = Cell::atom(atoms::NIL);
    pub const MAX_INT: i64 = (1 << 60) - 1;
    pub const MIN_INT: i64 = -(1 << 60);

    #[inline(always)]
    pub const fn tag(self) -> Tag {
        match self.0 as u8 & 7 {
            0 => Tag::Ref,
            1 => Tag::Int,
            2 => Tag::Atom,
            3 => Tag::List,
            4 => Tag::Struct,
            5 => Tag::Boxed,
            6 => Tag::Attributed,
            _ => Tag::Header,
        }
    }

    #[inline(always)]
    pub const fn is(self, tag: Tag) -> bool {
        self.0 as u32 & 7 == tag as u32
    }

    /// Whether the cell holds an offset.
    #[inline(always)]
    pub const fn is_pointer(self) -> bool {
        0b0111_1001 >> (self.0 as u32 & 7) & 1 == 1
    }

    #[inline(always)]
    pub const fn pointer(tag: Tag, offset: usize) -> Cell {
        Cell((offset + tag as usize) as u64)
    }

    #[inline(always)]
    pub const fn reference(offset: usize) -> Cell {
        Cell(offset as u64)
    }

    #[inline(always)]
    pub const fn offset(self) -> usize {
        self.0 as usize & !7
    }

    #[inline(always)]
    pub const fn atom(atom: Atom) -> Cell {
        Cell((atom.index() as u64) << 32 | Tag::Atom as u64)
    }

    /// An integer known to lie between `MIN_INT` and `MAX_INT`, such as a length or a character code.
    #[inline(always)]
    pub const fn int(value: i64) -> Cell {
        debug_assert!(Cell::fits(value));
        Cell((value << 3) as u64 | Tag::Int as u64)
    }

    #[inline(always)]
    pub const fn count(value: usize) -> Cell {
        Cell::int(value as i64)
    }

    #[inline(always)]
    pub const fn fits(value: i64) -> bool {
        (value << 3) >> 3 == value
    }

    /// The value of a cell known to be tagged `Int`.
    #[inline(always)]
    pub const fn int_value(self) -> i64 {
        self.0 as i64 >> 3
    }

    #[inline(always)]
    pub const fn as_int(self) -> Option<i64> {
        if self.is(Tag::Int) { Some(self.int_value()) } else { None }
    }

    #[inline(always)]
    pub const fn as_atom(self) -> Option<Atom> {
        if self.is(Tag::Atom) { Some(Atom::from_index((self.0 >> 32) as u32)) } else { None }
    }
}

impl From<Atom> for Cell {
    fn from(atom: Atom) -> Cell {
        Cell::atom(atom)
    }
}

/// A name and an arity, encoded as the header cell of a structure.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Functor(Cell);

impl Functor {
    /// What `Terms` reports for a list cell. No structure has this header.
    pub const LIST: Functor = Functor::new(atoms::DOT, 2);

    pub const fn new(name: Atom, arity: usize) -> Functor {
        debug_assert!(arity <= MAX_ARITY);
        Functor(Cell((name.index() as u64) << 32 | (arity as u64) << 8 | Tag::Header as u64))
    }

    #[inline(always)]
    pub const fn from_header(header: Cell) -> Functor {
        Functor(header)
    }

    #[inline(always)]
    pub const fn header(self) -> Cell {
        self.0
    }

    #[inline(always)]
    pub const fn name(self) -> Atom {
        Atom::from_index((self.0.0 >> 32) as u32)
    }

    #[inline(always)]
    pub const fn arity(self) -> usize {
        (self.0.0 as u32 >> 8) as usize
    }
}

impl std::fmt::Debug for Functor {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{}/{}", self.name().text(), self.arity())
    }
}
