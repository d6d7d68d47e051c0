//! Building terms on the heap.

use smallvec::SmallVec;

use super::{Binding, Machine};
use crate::events::Need;
use crate::terms::{
    Atom, Boxed, CELL, Cell, Exception, Fallible, Functor, Number, Tag, TermBuf, Terms, error,
};

/// Marks a pointer in a buffer that refers to the heap, so that `import` leaves it as it is.
const ON_HEAP: u64 = 1 << 63;
/// Only a request this large is worth making a goal wait until it is needed.
const LARGE: usize = 1 << 16;
/// A buffer that has held no more is kept for the next copy.
pub(super) const KEPT_BYTES: usize = 1 << 13;

impl Machine {
    #[inline]
    pub fn terms(&self) -> Terms<'_> {
        self.space.terms()
    }

    pub fn variable_number(&self, variable: Cell) -> usize {
        self.age(variable) / CELL
    }

    pub fn spend_ticks(&mut self, ticks: u64) {
        self.clock += ticks;
    }

    /// A goal that Prolog would not be running yet leaves most of the budget to the one that it would.
    pub fn set_urgency(&mut self, need: Need, leftmost: bool) {
        let limit = self.world.budget.limit();
        self.context.leftmost = leftmost;
        self.context.reserved_bytes = match need {
            _ if leftmost => 0,
            Need::Speculative => limit - limit / 16,
            _ => limit / 2,
        };
    }

    /// Whether the running goal may take `bytes` more.
    #[inline]
    pub fn check_room(&self, bytes: usize) -> Fallible<()> {
        let wanted = bytes.saturating_add(self.context.reserved_bytes);
        if wanted > self.world.budget.free() { Err(Exception::OutOfMemory) } else { Ok(()) }
    }

    /// The offset of `bytes` new bytes.
    #[inline(always)]
    pub(super) fn allocate(&mut self, bytes: usize) -> Option<usize> {
        if self.context.heap.limit - self.context.heap.top < bytes && !self.extend_heap(bytes) {
            return None;
        }
        let offset = self.context.heap.top;
        self.context.heap.top = offset + bytes;
        Some(offset)
    }

    #[cold]
    #[inline(never)]
    pub(super) fn extend_heap(&mut self, bytes: usize) -> bool {
        let extended = self.context.heap.extend(bytes).is_ok();
        (self.young, self.shallow_young) = (self.context.heap.top, usize::MAX);
        extended
    }

    #[inline]
    fn allocate_cells(&mut self, count: usize) -> Fallible<usize> {
        let bytes = count.checked_mul(CELL).ok_or(Exception::OutOfMemory)?;
        if bytes >= LARGE {
            self.check_room(bytes)?;
            self.poll_soon();
        }
        self.allocate(bytes).ok_or(Exception::OutOfMemory)
    }

    fn place(&mut self, tag: Tag, header: Option<Cell>, cells: &[Cell]) -> Fallible<Cell> {
        let start = self.allocate_cells(cells.len() + usize::from(header.is_some()))?;
        let mut offset = start;
        if let Some(header) = header {
            self.memory.write(start, header);
            offset += CELL;
        }
        for &cell in cells {
            // As one block copy, this would be a call out of wasm.
            self.memory.write(offset, std::hint::black_box(cell));
            offset += CELL;
        }
        Ok(Cell::pointer(tag, start))
    }

    pub fn new_var(&mut self) -> Fallible<Cell> {
        let variable = Cell::reference(self.allocate_cells(1)?);
        self.memory.write(variable.offset(), variable);
        Ok(variable)
    }

    pub fn new_number(&mut self, number: &Number) -> Fallible<Cell> {
        Boxed::number(number).map_or_else(Ok, |boxed| self.place(Tag::Boxed, None, &boxed.0))
    }

    pub fn new_string(&mut self, text: &str) -> Fallible<Cell> {
        self.place(Tag::Boxed, None, &Boxed::string(text).0)
    }

    /// Atoms are never freed, so they have an allowance of their own, as large as the budget.
    pub fn new_atom(&mut self, text: &str) -> Fallible<Cell> {
        if Atom::table_bytes() + text.len() <= self.world.budget.limit() {
            return Ok(Atom::new(text).into());
        }
        Atom::existing(text).map(Cell::from).ok_or_else(|| error::resource("atoms"))
    }

    /// `name(args...)`: an atom if there are no arguments, and a list cell for `'.'/2`.
    pub fn new_compound(&mut self, name: Atom, args: &[Cell]) -> Fallible<Cell> {
        match Functor::new(name, args.len()) {
            _ if args.is_empty() => Ok(name.into()),
            Functor::LIST => self.place(Tag::List, None, args),
            functor => self.place(Tag::Struct, Some(functor.header()), args),
        }
    }

    /// A compound whose arguments are new variables.
    pub fn new_open_compound(&mut self, functor: Functor) -> Fallible<Cell> {
        if functor.arity() == 0 {
            return Ok(functor.name().into());
        }
        let (tag, cells) =
            if functor == Functor::LIST { (Tag::List, 2) } else { (Tag::Struct, functor.arity() + 1) };
        let start = self.allocate_cells(cells)?;
        (start..start + cells * CELL)
            .step_by(CELL)
            .for_each(|offset| self.memory.write(offset, Cell::reference(offset)));
        if tag == Tag::Struct {
            self.memory.write(start, functor.header());
        }
        Ok(Cell::pointer(tag, start))
    }

    pub fn new_list(&mut self, elements: &[Cell], tail: Cell) -> Fallible<Cell> {
        self.list_of(elements.len(), tail, |index, _| elements[index])
    }

    pub fn new_open_list(&mut self, length: usize) -> Fallible<Cell> {
        self.list_of(length, Cell::NIL, |_, offset| Cell::reference(offset))
    }

    /// `element` is given each index, and the offset of that element's cell.
    pub(super) fn list_of(
        &mut self,
        length: usize,
        tail: Cell,
        element: impl Fn(usize, usize) -> Cell,
    ) -> Fallible<Cell> {
        if length == 0 {
            return Ok(tail);
        }
        let start = self.allocate_cells(length.saturating_mul(2))?;
        for index in 0..length {
            let offset = start + index * 2 * CELL;
            self.memory.write(offset, element(index, offset));
            let rest = if index + 1 == length { tail } else { Cell::pointer(Tag::List, offset + 2 * CELL) };
            self.memory.write(offset + CELL, rest);
        }
        Ok(Cell::pointer(Tag::List, start))
    }

    /// Copies the buffer to the heap, and returns its root.
    pub fn import(&mut self, term: &TermBuf) -> Fallible<Cell> {
        Ok(self.import_cells(term)?.apply(term.root))
    }

    /// As `import`, for where the goal could not wait for memory.
    pub(super) fn import_unchecked(&mut self, term: &TermBuf) -> Fallible<Cell> {
        Ok(self.import_cells_unchecked(term)?.apply(term.root))
    }

    pub fn import_cells_unchecked(&mut self, term: &TermBuf) -> Fallible<Relocation> {
        let start = self.allocate(term.bytes()).ok_or(Exception::OutOfMemory)?;
        Ok(self.copy_in(term, start))
    }

    pub fn import_cells(&mut self, term: &TermBuf) -> Fallible<Relocation> {
        let start = self.allocate_cells(term.cells().len())?;
        Ok(self.copy_in(term, start))
    }

    fn copy_in(&mut self, term: &TermBuf, start: usize) -> Relocation {
        let relocation = Relocation(start as u64);
        let (mut raw_words, mut has_attributes) = (0, false);
        for (index, &cell) in term.cells().iter().enumerate() {
            let copy = if raw_words > 0 {
                raw_words -= 1;
                cell
            } else if cell.is_box_header() {
                raw_words = cell.box_words();
                cell
            } else {
                has_attributes |= cell.is(Tag::Attributed);
                relocation.apply(cell)
            };
            self.memory.write(start + index * CELL, copy);
        }
        if has_attributes {
            self.note_attributed_variables();
        }
        relocation
    }

    pub fn copy_term(&mut self, term: Cell) -> Fallible<Cell> {
        let mut buffer = std::mem::take(&mut self.scratch);
        buffer.root = buffer.copy_with_attributes(self.terms(), term);
        let copy = self.import(&buffer);
        if buffer.bytes() <= KEPT_BYTES {
            buffer.clear();
            self.scratch = buffer;
        }
        copy
    }

    /// Copies the parts of the values that the running goal created, and makes the values refer to the copies.
    /// The buffer can be imported while the older parts stand, but cannot be read by itself.
    pub fn copy_own_parts(&self, bindings: &mut [Binding]) -> TermBuf {
        let mut values: SmallVec<[Cell; 8]> = bindings.iter().map(|binding| binding.1).collect();
        let is_older = |pointer| self.age(pointer) < self.context.heap.start;
        let mut buffer = TermBuf::default();
        buffer.copy_each(self.terms(), &mut values, true, |pointer| {
            is_older(pointer).then_some(Cell(pointer.0 | ON_HEAP))
        });
        bindings.iter_mut().zip(values).for_each(|(binding, value)| binding.1 = value);
        buffer
    }
}

/// Turns the cells of a buffer into those of its copy on the heap.
#[derive(Clone, Copy)]
pub struct Relocation(u64);

impl Relocation {
    #[inline(always)]
    pub fn apply(self, cell: Cell) -> Cell {
        match cell {
            _ if !cell.is_pointer() => cell,
            _ if cell.0 & ON_HEAP == 0 => Cell(cell.0 + self.0),
            _ => Cell(cell.0 & !ON_HEAP),
        }
    }
}
