//! Pointers into a program.
//!
//! Invariant: a program frees code, clauses and predicates only when no agent can refer to them, which is
//! between queries or after `Program::reclaim` has been shown every reference. Nothing behind these pointers
//! is ever moved or written, except through its own atomics and locks.
#![allow(unsafe_code)]

use std::ptr::NonNull;
use std::sync::atomic::{AtomicPtr, Ordering};

use super::{Instr, Jump};

/// A shared reference whose lifetime the program guarantees.
pub struct Pinned<T>(NonNull<T>);

// SAFETY: it gives only shared access, like `&T`.
unsafe impl<T: Sync> Send for Pinned<T> {}
// SAFETY: as above.
unsafe impl<T: Sync> Sync for Pinned<T> {}

impl<T> Pinned<T> {
    pub const fn new(target: &T) -> Pinned<T> {
        Pinned(NonNull::from_ref(target))
    }

    #[inline(always)]
    pub fn get<'a>(self) -> &'a T {
        // SAFETY: the module's invariant.
        unsafe { self.0.as_ref() }
    }
}

impl<T> std::ops::Deref for Pinned<T> {
    type Target = T;

    #[inline(always)]
    fn deref(&self) -> &T {
        self.get()
    }
}

impl<T> Clone for Pinned<T> {
    fn clone(&self) -> Pinned<T> {
        *self
    }
}

impl<T> Copy for Pinned<T> {}

/// The address of an instruction. Jumps stay inside their code, and all code ends in a transfer of control.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
#[repr(transparent)]
pub struct Pc(NonNull<Instr>);

// SAFETY: instructions are immutable.
unsafe impl Send for Pc {}
// SAFETY: as above.
unsafe impl Sync for Pc {}

impl Pc {
    pub const fn at(code: &[Instr]) -> Pc {
        Pc(NonNull::from_ref(code).cast())
    }

    #[inline(always)]
    pub fn instr<'a>(self) -> &'a Instr {
        // SAFETY: the invariants of the module and of this type.
        unsafe { self.0.as_ref() }
    }

    #[inline(always)]
    pub fn jump(self, distance: Jump) -> Pc {
        // SAFETY: the compiler computes distances within one code block.
        Pc(unsafe { self.0.offset(distance as isize) })
    }

    #[inline(always)]
    pub fn next(self) -> Pc {
        self.jump(1)
    }

    pub fn address(self) -> usize {
        self.0.addr().get()
    }
}

pub struct AtomicPc(AtomicPtr<Instr>);

impl AtomicPc {
    pub fn new(pc: Pc) -> AtomicPc {
        AtomicPc(AtomicPtr::new(pc.0.as_ptr()))
    }

    #[inline(always)]
    pub fn load(&self) -> Pc {
        // SAFETY: only a `Pc` is ever stored, and that is not null.
        Pc(unsafe { NonNull::new_unchecked(self.0.load(Ordering::Acquire)) })
    }

    pub fn store(&self, pc: Pc) {
        self.0.store(pc.0.as_ptr(), Ordering::Release);
    }
}
