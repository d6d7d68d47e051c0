//! What the rest of a clause needs from the registers and the environment, read from its bytecode.

use std::collections::BTreeMap;

use smallvec::{SmallVec, smallvec};

use super::{Instr, Jump, Live, Operand, Pc};

/// Visits the slots of an environment that hold terms at `continuation`.
pub fn each_live_slot(continuation: Pc, mut visit: impl FnMut(usize)) {
    let holder = continuation.jump(-1);
    let (Instr::Call { live, .. } | Instr::Fork { live, .. } | Instr::Continuation { live, .. }) =
        *holder.instr()
    else {
        unreachable!("a continuation follows the instruction that has its live slots")
    };
    let mut each_bit = |first: usize, mut bits: u64| {
        while bits != 0 {
            visit(first + bits.trailing_zeros() as usize);
            bits &= bits - 1;
        }
    };
    if live.0 & Live::FAR == 0 {
        return each_bit(0, live.0.into());
    }
    let start = holder.jump((live.0 & !Live::FAR) as i32);
    for index in 0.. {
        let Instr::LiveSlots { last, bits } = *start.jump(index).instr() else { break };
        each_bit(index as usize * 64, bits);
        if last {
            break;
        }
    }
}

#[derive(Clone, Default)]
pub struct Needs {
    /// What may be read before it is written.
    pub operands: Vec<Operand>,
    /// The clause has no environment of its own, and goes on to the machine's continuation.
    pub continuation: bool,
}

/// One instruction, with its `Arg...` instructions.
#[derive(Default)]
struct Effect {
    /// Each operand in the order of its use, and whether it is written.
    uses: SmallVec<[(Operand, bool); 8]>,
    /// Relative to the instruction. Jumps within a clause only go forward.
    successors: SmallVec<[Jump; 2]>,
    needs_continuation: bool,
}

/// `pc` lies in a clause. What backtracking restores is left out.
pub fn needs_at(pc: Pc) -> Needs {
    let mut effects: BTreeMap<Jump, Effect> = BTreeMap::new();
    let mut pending = vec![0];
    while let Some(at) = pending.pop() {
        effects.entry(at).or_insert_with(|| {
            let effect = effect_of(pc.jump(at));
            pending.extend(effect.successors.iter().map(|distance| at + distance));
            effect
        });
    }
    let mut known: BTreeMap<Jump, Needs> = BTreeMap::new();
    for (&at, effect) in effects.iter().rev() {
        let mut needs = Needs { operands: Vec::new(), continuation: effect.needs_continuation };
        for later in effect.successors.iter().map(|distance| &known[&(at + distance)]) {
            needs.operands.extend(&later.operands);
            needs.continuation |= later.continuation;
        }
        for &(operand, is_written) in effect.uses.iter().rev() {
            if is_written {
                needs.operands.retain(|&other| other != operand);
            } else if operand != Operand::DISCARD {
                needs.operands.push(operand);
            }
        }
        needs.operands.sort_unstable_by_key(|operand| operand.0);
        needs.operands.dedup();
        known.insert(at, needs);
    }
    known.remove(&0).unwrap_or_default()
}

impl Effect {
    fn read(&mut self, operands: impl IntoIterator<Item = Operand>) -> &mut Effect {
        self.uses.extend(operands.into_iter().map(|operand| (operand, false)));
        self
    }

    fn write(&mut self, operands: impl IntoIterator<Item = Operand>) -> &mut Effect {
        self.uses.extend(operands.into_iter().map(|operand| (operand, true)));
        self
    }

    fn moves(&mut self, to: &[Operand], from: &[Operand]) -> &mut Effect {
        to.iter().zip(from).fold(self, |effect, (&to, &from)| effect.read([from]).write([to]))
    }

    fn arguments(&mut self, pc: Pc, arity: usize) -> &mut Effect {
        self.successors = smallvec![arity as Jump + 1];
        (1..=arity).fold(self, |effect, index| match *pc.jump(index as Jump).instr() {
            Instr::ArgVar { to } => effect.write([to]),
            Instr::ArgValue { from } => effect.read([from]),
            _ => effect,
        })
    }

    fn branch(&mut self, otherwise: Jump) -> &mut Effect {
        self.successors.extend((otherwise != 0).then_some(otherwise));
        self
    }

    fn keep_slots(&mut self, continuation: Pc) -> &mut Effect {
        each_live_slot(continuation, |slot| self.uses.push((Operand::slot(slot), false)));
        self
    }

    fn end(&mut self, arity: usize) -> &mut Effect {
        self.successors.clear();
        self.read((0..arity).map(Operand::register))
    }

    fn pass_continuation(&mut self) -> &mut Effect {
        self.needs_continuation = true;
        self
    }
}

fn effect_of(pc: Pc) -> Effect {
    let mut effect = Effect { successors: smallvec![1], ..Effect::default() };
    match *pc.instr() {
        Instr::Move { to, from } => effect.moves(&[to], &[from]),
        Instr::Move2 { to, from } => effect.moves(&to, &from),
        Instr::Move3 { to, from } => effect.moves(&to, &from),
        Instr::Load { count, first, slots } => {
            let registers: SmallVec<[Operand; 6]> =
                (0..count.into()).map(|index| first.shifted(index)).collect();
            effect.moves(&registers, &slots)
        }
        Instr::PutVar { to, also } => effect.write([to, also]),
        Instr::PutVars { first, count } => effect.write((0..count.into()).map(|index| first.shifted(index))),
        Instr::PutConst { to, .. }
        | Instr::PutFloat { to, .. }
        | Instr::PutTemplate { to, .. }
        | Instr::GetLevel { to, .. }
        | Instr::Caught { to } => effect.write([to]),
        Instr::PutList { to, head: left, tail: right }
        | Instr::Add { to, left, right }
        | Instr::Subtract { to, left, right }
        | Instr::Multiply { to, left, right }
        | Instr::Binary { to, left, right, .. }
        | Instr::ArgumentAt { to, from: left, index: right }
        | Instr::Order { to, left, right } => effect.read([left, right]).write([to]),
        Instr::AddInt { to, left: from, .. }
        | Instr::BinaryInt { to, left: from, .. }
        | Instr::Unary { to, from, .. }
        | Instr::Evaluate { to, from }
        | Instr::Argument { to, from, .. } => effect.read([from]).write([to]),
        Instr::PutCompound { to, functor } => effect.arguments(pc, functor.arity()).write([to]),
        Instr::PutConstants { to, length } => effect.arguments(pc, length as usize).write([to]),
        Instr::GetCompound { from, functor, .. } => effect.read([from]).arguments(pc, functor.arity()),
        Instr::GetConst { from, .. } | Instr::Cut { level: from } | Instr::SoftCut { level: from } => {
            effect.read([from])
        }
        Instr::Unify { left, right, .. } => effect.read([left, right]),
        Instr::GetListVar { from, head, tail, .. } => effect.read([from]).write([head, tail]),
        Instr::GetListValue { from, head, tail, .. } => effect.read([from, head]).write([tail]),
        Instr::GetListConst { from, tail, .. } => effect.read([from]).write([tail]),
        Instr::CompareValues { left, right, otherwise, .. }
        | Instr::CompareTerms { left, right, otherwise, .. } => effect.read([left, right]).branch(otherwise),
        Instr::CompareInt { left: from, otherwise, .. }
        | Instr::CompareConst { from, otherwise, .. }
        | Instr::TypeTest { from, otherwise, .. } => effect.read([from]).branch(otherwise),
        Instr::Inline { args, .. } => effect.read(args),
        Instr::Allocate { count, saved, .. } => {
            let slots: SmallVec<[Operand; 6]> = (0..count.into()).map(Operand::slot).collect();
            effect.moves(&slots, &saved).pass_continuation()
        }
        Instr::Call { procedure, .. } => effect.keep_slots(pc.next()).end(procedure.functor.arity()),
        Instr::Execute { to, from, procedure } => {
            effect.moves(&[to], &[from]).end(procedure.functor.arity()).pass_continuation()
        }
        Instr::DeallocateExecute { procedure } => effect.end(procedure.functor.arity()),
        Instr::Proceed | Instr::Answer => effect.end(0).pass_continuation(),
        Instr::Jump { target } => effect.end(0).branch(target),
        Instr::TryGuard { otherwise } => effect.branch(otherwise),
        Instr::TryElse { otherwise } => effect.keep_slots(pc.jump(otherwise)),
        Instr::Fork { .. } => effect.keep_slots(pc.next()),
        Instr::Tick { .. } | Instr::Neck { .. } | Instr::Commit | Instr::LeaveCatch => &mut effect,
        // At the end of a parallel goal, its frame keeps the slots.
        _ => effect.end(0),
    };
    effect
}
