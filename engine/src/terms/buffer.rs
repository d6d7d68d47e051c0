//! Terms outside the heap: what the reader builds, the database stores and an exception carries.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::{Atom, Boxed, CELL, Cell, Functor, Number, Tag, Terms};

/// A small address space of its own, with one term as its root. Being flat, it drops without recursion,
/// and moves to the heap by adding one offset to its references.
#[derive(Clone, Debug, PartialEq)]
pub struct TermBuf {
    cells: Vec<Cell>,
    pub root: Cell,
}

impl Default for TermBuf {
    fn default() -> TermBuf {
        TermBuf { cells: Vec::new(), root: Cell::NIL }
    }
}

impl TermBuf {
    /// A buffer whose root is what `build` returns.
    pub fn build(build: impl FnOnce(&mut TermBuf) -> Cell) -> TermBuf {
        let mut buffer = TermBuf::default();
        buffer.root = build(&mut buffer);
        buffer
    }

    pub fn copy_of(source: Terms, term: Cell) -> TermBuf {
        TermBuf::build(|buffer| buffer.copy(source, term))
    }

    pub fn terms(&self) -> Terms<'_> {
        Terms::new(&self.cells)
    }

    pub fn cells(&self) -> &[Cell] {
        &self.cells
    }

    pub fn bytes(&self) -> usize {
        self.cells.len() * CELL
    }

    pub fn clear(&mut self) {
        self.cells.clear();
    }

    pub fn shrink_to_fit(&mut self) {
        self.cells.shrink_to_fit();
    }

    /// Overwrites the cell at `offset`, which can make a term cyclic.
    #[cfg(test)]
    pub fn set(&mut self, offset: usize, value: Cell) {
        self.cells[offset / CELL] = value;
    }

    pub fn var(&mut self) -> Cell {
        let variable = Cell::reference(self.bytes());
        self.cells.push(variable);
        variable
    }

    pub fn number(&mut self, number: &Number) -> Cell {
        Boxed::number(number).map_or_else(|small| small, |boxed| self.place(Tag::Boxed, &boxed.0))
    }

    pub fn string(&mut self, text: &str) -> Cell {
        self.place(Tag::Boxed, &Boxed::string(text).0)
    }

    /// `name(args...)`: an atom if there are no arguments, and a list cell for `'.'/2`.
    pub fn compound(&mut self, name: Atom, args: &[Cell]) -> Cell {
        let functor = Functor::new(name, args.len());
        if args.is_empty() {
            return name.into();
        } else if functor == Functor::LIST {
            return self.place(Tag::List, args);
        }
        let structure = self.place(Tag::Struct, &[functor.header()]);
        self.cells.extend_from_slice(args);
        structure
    }

    pub fn list(&mut self, elements: &[Cell], tail: Cell) -> Cell {
        elements.iter().rev().fold(tail, |tail, &head| self.place(Tag::List, &[head, tail]))
    }

    /// `Name/Arity`.
    pub fn indicator(&mut self, functor: Functor) -> Cell {
        self.compound(super::atoms::SLASH, &[functor.name().into(), Cell::count(functor.arity())])
    }

    fn place(&mut self, tag: Tag, cells: &[Cell]) -> Cell {
        let pointer = Cell::pointer(tag, self.bytes());
        self.cells.extend_from_slice(cells);
        pointer
    }

    /// Appends a copy of `term`, with fresh variables that have no attributes.
    pub fn copy(&mut self, source: Terms, term: Cell) -> Cell {
        self.copy_one(source, term, false)
    }

    pub fn copy_with_attributes(&mut self, source: Terms, term: Cell) -> Cell {
        self.copy_one(source, term, true)
    }

    #[inline]
    fn copy_one(&mut self, source: Terms, term: Cell, keep_attributes: bool) -> Cell {
        let mut copy = [source.deref(term)];
        if copy[0].is_pointer() {
            self.copy_each(source, &mut copy, keep_attributes, |_| None);
        }
        copy[0]
    }

    /// Replaces `terms` by copies that share variables as they do. A pointer for which `substitute` gives a cell
    /// is replaced by that cell, not followed.
    pub fn copy_each(
        &mut self,
        source: Terms,
        terms: &mut [Cell],
        keep_attributes: bool,
        substitute: impl Fn(Cell) -> Option<Cell>,
    ) {
        let start = self.cells.len();
        let mut copies: SmallVec<[Cell; 8]> = SmallVec::new();
        // Remembering compounds is slow, and needed only for a term that is no tree.
        'attempt: for share in [false, true] {
            self.cells.truncate(start);
            copies.clear();
            let limit = if share { usize::MAX } else { start + source.tree_bound() + 1 };
            let mut copier = Copier {
                target: self,
                source,
                substitute: &substitute,
                copies: Copies::default(),
                share,
                keep_attributes,
                has_met_attributes: false,
            };
            for &term in terms.iter() {
                let Some(copy) = copier.run(term, limit) else { continue 'attempt };
                copies.push(copy);
            }
            return match terms {
                [only] => *only = copies[0],
                _ => terms.copy_from_slice(&copies),
            };
        }
    }
}

/// Source cells and their copies. Most terms have so few variables that a scan beats hashing.
#[derive(Default)]
struct Copies {
    few: SmallVec<[(Cell, Cell); 8]>,
    many: FxHashMap<Cell, Cell>,
}

impl Copies {
    fn get(&self, original: Cell) -> Option<Cell> {
        let found = self.few.iter().find(|pair| pair.0 == original).map(|pair| pair.1);
        if found.is_some() || self.many.is_empty() { found } else { self.many.get(&original).copied() }
    }

    fn insert(&mut self, original: Cell, copy: Cell) {
        if self.few.len() < self.few.inline_size() {
            self.few.push((original, copy));
        } else {
            self.many.insert(original, copy);
        }
    }
}

struct Copier<'a, F> {
    target: &'a mut TermBuf,
    source: Terms<'a>,
    substitute: &'a F,
    copies: Copies,
    share: bool,
    keep_attributes: bool,
    /// A constraint hangs on each of its variables, and must stay one term.
    has_met_attributes: bool,
}

impl<F: Fn(Cell) -> Option<Cell>> Copier<'_, F> {
    /// Breadth first: appended cells still hold source pointers until the scan reaches them.
    /// Gives up if the target outgrows `limit`.
    fn run(&mut self, term: Cell, limit: usize) -> Option<Cell> {
        let mut scan = self.target.cells.len();
        let root = self.shallow(term, scan);
        if root == Cell::reference(scan * CELL) && self.target.cells.len() == scan {
            return Some(self.target.var());
        }
        while let Some(&cell) = self.target.cells.get(scan) {
            if cell.is_pointer() && !cell.is(Tag::Attributed) {
                self.target.cells[scan] = self.shallow(cell, scan);
                if self.target.cells.len() > limit || self.has_met_attributes && !self.share {
                    return None;
                }
            } else if cell.is_box_header() {
                scan += cell.box_words();
            }
            scan += 1;
        }
        (self.share || !self.has_met_attributes).then_some(root)
    }

    /// The copy of `cell` that is to be stored at index `place`; a new variable lives there.
    #[inline(always)]
    fn shallow(&mut self, mut cell: Cell, place: usize) -> Cell {
        loop {
            if !cell.is_pointer() {
                return cell;
            } else if let Some(substitute) = (self.substitute)(cell) {
                return substitute;
            } else if !cell.is(Tag::Ref) {
                break;
            }
            let next = self.source.at(cell.offset());
            if next == cell || next.is(Tag::Attributed) {
                break;
            }
            cell = next;
        }
        let remember = self.share || cell.is(Tag::Ref);
        if remember && let Some(copy) = self.copies.get(cell) {
            return copy;
        }
        let copy = match cell.tag() {
            Tag::Ref if self.keep_attributes && self.source.attributes(cell).is_some() => {
                self.has_met_attributes = true;
                let own = Cell::pointer(Tag::Attributed, self.target.bytes());
                self.target.place(Tag::Ref, &[own, self.source.at(cell.offset() + CELL)])
            }
            Tag::Ref => Cell::reference(place * CELL),
            Tag::Boxed => self.target.place(Tag::Boxed, self.source.box_cells(cell)),
            tag => {
                let from = cell.offset();
                let count =
                    if tag == Tag::List { 2 } else { 1 + Functor::from_header(self.source.at(from)).arity() };
                let copy = Cell::pointer(tag, self.target.bytes());
                (0..count).for_each(|index| self.target.cells.push(self.source.at(from + index * CELL)));
                copy
            }
        };
        if remember {
            self.copies.insert(cell, copy);
        }
        copy
    }
}
