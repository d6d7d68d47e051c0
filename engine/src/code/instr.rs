//! The instruction set: a register WAM.
//!
//! It differs from Warren's in three ways. Unbound variables live only on the heap, so there are no unsafe
//! variables. A compound's arguments are operands of its instruction, so there is no mode register. And a
//! clause is first tried *shallowly*: its choice point is pushed only at its `Neck`, if it gets that far.

use std::cmp::Ordering;

use super::{Pinned, Procedure, Site};
use crate::arith::Function;
use crate::terms::{Atom, CELL, Cell, Functor, Tag, TermBuf, Terms, atoms};

/// A distance in instructions. In a test, `otherwise: 0` means "backtrack".
pub type Jump = i32;

/// A register or a slot of the environment, as a byte offset: up from the registers, or down from the
/// top of the environment.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub struct Operand(pub i16);

impl Operand {
    /// The cells at the top of an environment that link it to its caller.
    pub const ENVIRONMENT_HEADER: usize = 2;

    /// A register that the compiler never allocates, for a value that is not needed or not for long.
    pub const DISCARD: Operand = Operand::register(super::REGISTERS);

    pub const fn register(index: usize) -> Operand {
        Operand((index * CELL) as i16)
    }

    pub const fn slot(index: usize) -> Operand {
        Operand(-(((index + 1 + Operand::ENVIRONMENT_HEADER) * CELL) as i16))
    }

    /// The register or slot that lies `count` after this one.
    pub fn shifted(self, count: usize) -> Operand {
        Operand(self.0 + (count * CELL) as i16 * if self.0 < 0 { -1 } else { 1 })
    }

    pub fn as_register(self) -> Option<usize> {
        usize::try_from(self.0).ok().map(|bytes| bytes / CELL)
    }

    pub fn as_slot(self) -> Option<usize> {
        (self.0 < 0).then(|| self.0.unsigned_abs() as usize / CELL - 1 - Operand::ENVIRONMENT_HEADER)
    }
}

/// Which slots of the environment hold terms at a continuation; it is kept in the instruction before.
/// Either a bit for each of 31 slots, or `FAR` and the distance to a `LiveSlots` run.
#[derive(Clone, Copy, Debug)]
pub struct Live(pub u32);

impl Live {
    pub const FAR: u32 = 1 << 31;
}

/// A set of outcomes of a comparison.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub struct Orders(u8);

impl Orders {
    pub const LESS: Orders = Orders(1);
    pub const EQUAL: Orders = Orders(2);
    pub const AT_MOST: Orders = Orders(3);
    pub const GREATER: Orders = Orders(4);
    pub const DIFFERENT: Orders = Orders(5);
    pub const AT_LEAST: Orders = Orders(6);

    const VALUE_COMPARISONS: [Atom; 6] = [
        atoms::LESS,
        atoms::ARITH_EQUAL,
        atoms::AT_MOST,
        atoms::GREATER,
        atoms::ARITH_NOT_EQUAL,
        atoms::AT_LEAST,
    ];

    pub fn of_value_comparison(name: &str) -> Option<Orders> {
        Orders::VALUE_COMPARISONS
            .iter()
            .position(|atom| atom.text() == name)
            .map(|index| Orders(index as u8 + 1))
    }

    pub fn value_comparison(self) -> Atom {
        Orders::VALUE_COMPARISONS[usize::from(self.0) - 1]
    }

    #[inline(always)]
    pub fn contains(self, order: Ordering) -> bool {
        self.0 >> (order as i8 + 1) & 1 == 1
    }

    /// `None` is the outcome for NaN, which is only different from anything.
    pub fn admits(self, order: Option<Ordering>) -> bool {
        order.map_or(self == Orders::DIFFERENT, |order| self.contains(order))
    }

    /// The same test with its operands swapped.
    pub fn mirrored(self) -> Orders {
        Orders(self.0 & 2 | (self.0 & 1) << 2 | self.0 >> 2)
    }
}

/// A set of types, for type tests: a bit for each tag, then one for each kind of box.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub struct Kinds(u16);

impl Kinds {
    pub const VAR: Kinds = Kinds(1 << Tag::Ref as u8);
    pub const NONVAR: Kinds = Kinds(!Kinds::VAR.0);
    pub const ATOM: Kinds = Kinds(1 << Tag::Atom as u8);
    pub const COMPOUND: Kinds = Kinds(1 << Tag::List as u8 | 1 << Tag::Struct as u8);
    pub const CALLABLE: Kinds = Kinds(Kinds::ATOM.0 | Kinds::COMPOUND.0);
    pub const FLOAT: Kinds = Kinds(1 << 9);
    pub const INTEGER: Kinds = Kinds(1 << Tag::Int as u8 | 1 << 10 | 1 << 11);
    pub const STRING: Kinds = Kinds(1 << 12);
    pub const RATIONAL: Kinds = Kinds(Kinds::INTEGER.0 | 1 << 13);
    pub const NUMBER: Kinds = Kinds(Kinds::RATIONAL.0 | Kinds::FLOAT.0);
    pub const ATOMIC: Kinds = Kinds(Kinds::NUMBER.0 | Kinds::ATOM.0 | Kinds::STRING.0);

    #[inline(always)]
    pub fn has_tag(self, cell: Cell) -> bool {
        self.0 >> (cell.0 as u32 & 7) & 1 == 1
    }

    pub fn has_box(self, header: Cell) -> bool {
        self.0 >> (8 + (header.box_kind() as u8 >> 3)) & 1 == 1
    }
}

/// What indexing knows of a term: terms with different keys do not unify. A variable has none.
#[inline(always)]
pub fn index_key(terms: Terms, term: Cell) -> Option<Cell> {
    let term = terms.deref(term);
    match term.tag() {
        Tag::Ref => None,
        Tag::List => Some(Functor::LIST.header()),
        Tag::Struct => Some(terms.at(term.offset())),
        Tag::Boxed => Some(box_key(terms, term)),
        _ => Some(term),
    }
}

#[inline(never)]
pub fn box_key(terms: Terms, boxed: Cell) -> Cell {
    let words = terms.box_cells(boxed).iter().take(8);
    let hash =
        words.fold(0u64, |hash, word| (hash.rotate_left(23) ^ word.0).wrapping_mul(0x9E37_79B9_7F4A_7C15));
    Cell(hash & !7 | Tag::Boxed as u64)
}

/// Where a `Table` starts looking for `key`, before masking.
#[inline(always)]
pub fn hash_key(key: Cell) -> u32 {
    ((key.0 >> 32) as u32 ^ key.0 as u32).wrapping_mul(0x9E37_79B1) >> 8
}

/// What is done with each matching clause of a predicate.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Access {
    Run,
    Inspect,
    Retract,
}

/// What the alternative of a choice point within a clause is.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Role {
    Plain,
    /// Of `->` or `\+`.
    Else,
    /// Of `*->`.
    SoftElse,
    /// It reports a port, and fails.
    Port,
}

/// Fields are laid out as declared; their order keeps every instruction within 16 bytes.
#[derive(Clone, Copy)]
#[repr(u8)]
#[rustfmt::skip]
pub enum Instr {
    Move { to: Operand, from: Operand },
    Move2 { to: [Operand; 2], from: [Operand; 2] },
    Move3 { to: [Operand; 3], from: [Operand; 3] },
    /// Fills `count` registers in a row from slots of the environment.
    Load { count: u8, first: Operand, slots: [Operand; 6] },
    PutConst { to: Operand, value: Cell },
    /// A new variable, stored in two places.
    PutVar { to: Operand, also: Operand },
    /// New variables in `count` slots in a row.
    PutVars { first: Operand, count: u16 },
    PutFloat { to: Operand, value: f64 },
    PutList { to: Operand, head: Operand, tail: Operand },
    /// Followed by one `Arg...` for each argument.
    PutCompound { to: Operand, functor: Functor },
    /// A list of atoms and small integers. Followed by an `ArgConst` for each.
    PutConstants { to: Operand, length: u32 },
    /// A copy of a term too large to build by instructions.
    PutTemplate { to: Operand, template: Pinned<TermBuf> },

    /// `starts_goal` is set on the first of these in each goal of the body. Woken goals run before that one.
    GetConst { starts_goal: bool, from: Operand, value: Cell },
    Unify { starts_goal: bool, left: Operand, right: Operand },
    /// Followed by one `Arg...` for each argument.
    GetCompound { starts_goal: bool, from: Operand, functor: Functor },
    /// The commonest list patterns in one instruction, over registers alone. The tail is a new variable.
    GetListVar { starts_goal: bool, from: Operand, head: Operand, tail: Operand },
    GetListValue { starts_goal: bool, from: Operand, head: Operand, tail: Operand },
    GetListConst { starts_goal: bool, from: Operand, tail: Operand, head: Cell },

    ArgVar { to: Operand },
    ArgValue { from: Operand },
    ArgConst { value: Cell },
    ArgVoid,

    Add { to: Operand, left: Operand, right: Operand },
    Subtract { to: Operand, left: Operand, right: Operand },
    Multiply { to: Operand, left: Operand, right: Operand },
    AddInt { to: Operand, left: Operand, right: i32 },
    Binary { function: Function, to: Operand, left: Operand, right: Operand },
    BinaryInt { function: Function, to: Operand, left: Operand, right: i32 },
    Unary { function: Function, to: Operand, from: Operand },
    Evaluate { to: Operand, from: Operand },

    CompareValues { orders: Orders, left: Operand, right: Operand, otherwise: Jump },
    CompareInt { orders: Orders, left: Operand, right: i32, otherwise: Jump },
    CompareTerms { orders: Orders, left: Operand, right: Operand, otherwise: Jump },
    /// `==` or `\==` with an atom or a small integer.
    CompareConst { is_equal: bool, from: Operand, otherwise: Jump, value: Cell },
    TypeTest { kinds: Kinds, from: Operand, otherwise: Jump },
    /// `compare/3` with a new variable for its result.
    Order { to: Operand, left: Operand, right: Operand },
    /// `arg/3` with a constant index, counted from 0, and a new variable for its result.
    Argument { to: Operand, from: Operand, index: u32 },
    /// `arg/3` with any index. Unless that is an integer within range, it interrupts the clause to call the predicate.
    ArgumentAt { to: Operand, from: Operand, index: Operand },
    /// A small built-in that leaves the registers alone.
    Inline { args: [Operand; 3], builtin: u32 },

    /// Pushes an environment of `bytes` and fills its first `count` slots from registers.
    Allocate { count: u8, bytes: u16, saved: [Operand; 6] },
    Call { live: Live, procedure: Pinned<Procedure> },
    /// A last call, after one move between registers.
    Execute { to: Operand, from: Operand, procedure: Pinned<Procedure> },
    DeallocateExecute { procedure: Pinned<Procedure> },
    Proceed,
    DeallocateProceed,
    Jump { target: Jump },
    Fail,
    /// Advances the virtual clock. Compiled only for the lockstep driver.
    Tick { ticks: u32 },

    /// Tries `clause` shallowly; the alternative is the next instruction.
    TryClause { arity: u16, clause: Jump },
    /// Tries the condition that follows shallowly.
    TryGuard { otherwise: Jump },
    /// Turns a shallow try into a choice point.
    Neck { arity: u16 },
    /// Ends a shallow try: a cut with no choice point to remove.
    Commit,
    /// A choice point within a clause. A `Continuation` precedes its alternative.
    TryElse { otherwise: Jump },
    Continuation { role: Role, live: Live },
    LiveSlots { last: bool, bits: u64 },
    /// With `of_clause`, it precedes the `Neck`.
    GetLevel { of_clause: bool, to: Operand },
    Cut { level: Operand },
    SoftCut { level: Operand },
    /// The alternative of `catch/3`: takes the ball, or fails if this is plain backtracking.
    Caught { to: Operand },
    /// Removes the choice point of `catch/3` if its goal left none above it.
    LeaveCatch,

    /// On the type of a register. Other keys are looked up in the `Table` that follows.
    Switch { from: Operand, var: Jump, list: Jump, default: Jump },
    /// Followed by an open-addressed hash table of cases, which ends in an empty one. Targets are relative to the `Switch`.
    Table { mask: u32 },
    Case { target: Jump, key: Cell },
    /// If both are small integers, follows one of the next three `Jump`s: less, equal or greater.
    SwitchOrder { left: Operand, right: Operand, otherwise: Jump },
    SwitchOrderInt { left: Operand, right: i32, otherwise: Jump },

    /// Pushes a parcall frame, and puts it in the goal queue. It and `LastSlot` repeat what they need of the site.
    Fork { is_last_call: bool, width: u16, live: Live, site: Pinned<Site> },
    /// The goal before `slot` has an answer.
    NextSlot { slot: u16 },
    /// As `NextSlot`, but a frame that nothing else needs is popped, and the last goal runs at `unframed`.
    LastSlot { is_last_call: bool, slot: u16, unframed: Jump, goal: Functor },
    Join { slot: u16 },
    /// The alternative of a parcall frame.
    CloseFrame,
    /// The alternative left after a goal of a conjunction that has choice points.
    ReenterFrame,
    /// The continuation of a query or of a parallel goal with a section of its own.
    Answer,

    /// The continuation of a goal that has interrupted a clause.
    Resume,
    /// The alternative of a shallow try that has been interrupted.
    ResumeAlternative,
    /// The alternative of `setup_call_cleanup/3`.
    CleanUp,

    /// The entry of a predicate that has no code yet.
    Link { predicate: u32 },
    Native { builtin: u32 },
    /// The entry of `call/N`.
    CallGoal { extra: u8 },
    /// The entry of a dynamic predicate, of `clause/2` or of `retract/1`; a `NextClause` follows.
    FirstClause { access: Access, predicate: u32 },
    NextClause,
}

const _: () = assert!(size_of::<Instr>() == 16);
