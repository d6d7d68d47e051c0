//! Collects instructions, and resolves jumps once their targets are known.

use crate::code::{Code, Instr, Jump, Live, Operand, Pinned, Site};
use crate::terms::TermBuf;

#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Label(usize);

impl Label {
    /// What stands in a jump field until `Assembler::finish`. It is never 0, which means "backtrack".
    pub fn jump(self) -> Jump {
        self.0 as Jump + 1
    }
}

#[derive(Clone, Copy)]
pub struct Checkpoint {
    instrs: usize,
    far_live: usize,
}

#[derive(Default)]
pub struct Assembler {
    code: Code,
    labels: Vec<usize>,
    /// Instructions before this one may not be merged with later ones: something jumps between them.
    barrier: usize,
    /// Sets of live slots too large for their instruction, with that instruction's index.
    far_live: Vec<(usize, Vec<u64>)>,
}

impl Assembler {
    pub fn checkpoint(&self) -> Checkpoint {
        Checkpoint { instrs: self.code.instrs.len(), far_live: self.far_live.len() }
    }

    pub fn rewind(&mut self, to: Checkpoint) {
        self.code.instrs.truncate(to.instrs);
        self.far_live.truncate(to.far_live);
        self.barrier = to.instrs;
    }

    pub fn label(&mut self) -> Label {
        self.labels.push(usize::MAX);
        Label(self.labels.len() - 1)
    }

    pub fn place(&mut self, label: Label) {
        self.labels[label.0] = self.here();
    }

    /// The index of the next instruction, which may be jumped to.
    pub fn here(&mut self) -> usize {
        self.barrier = self.code.instrs.len();
        self.barrier
    }

    pub fn emit(&mut self, instr: Instr) {
        self.code.instrs.push(instr);
    }

    pub fn instr_mut(&mut self, index: usize) -> &mut Instr {
        &mut self.code.instrs[index]
    }

    /// Marks the first unification since `start`: see `Instr::GetConst`.
    pub fn mark_goal(&mut self, start: Checkpoint) {
        for instr in &mut self.code.instrs[start.instrs..] {
            if let Instr::GetConst { starts_goal, .. }
            | Instr::Unify { starts_goal, .. }
            | Instr::GetCompound { starts_goal, .. }
            | Instr::GetListVar { starts_goal, .. }
            | Instr::GetListValue { starts_goal, .. }
            | Instr::GetListConst { starts_goal, .. } = instr
            {
                *starts_goal = true;
                return;
            }
        }
    }

    fn mergeable(&mut self) -> Option<&mut Instr> {
        self.code.instrs[self.barrier..].last_mut()
    }

    pub fn emit_move(&mut self, to: Operand, from: Operand) {
        if to == from {
            return;
        }
        match self.mergeable() {
            Some(last @ &mut Instr::Move { to: t, from: f }) => {
                *last = Instr::Move2 { to: [t, to], from: [f, from] }
            }
            Some(last @ &mut Instr::Move2 { to: [t0, t1], from: [f0, f1] }) => {
                *last = Instr::Move3 { to: [t0, t1, to], from: [f0, f1, from] };
            }
            _ => self.emit(Instr::Move { to, from }),
        }
    }

    /// Moves from slots to registers, which are in ascending order.
    pub fn emit_loads(&mut self, loads: &[(Operand, Operand)]) {
        const MOST: usize = 6;
        let runs =
            loads.chunk_by(|left, right| left.0.shifted(1) == right.0).flat_map(|run| run.chunks(MOST));
        // A short run is better merged with other moves, if there are any.
        let is_alone = runs.clone().count() == 1
            && !matches!(self.mergeable(), Some(Instr::Move { .. } | Instr::Move2 { .. }));
        let (long, short): (Vec<_>, Vec<_>) = runs.partition(|run| is_alone || run.len() >= 3);
        short.into_iter().flatten().for_each(|&(to, from)| self.emit_move(to, from));
        for run in long {
            let slots = std::array::from_fn::<_, MOST, _>(|index| run[index.min(run.len() - 1)].1);
            self.emit(Instr::Load { count: run.len() as u8, first: run[0].0, slots });
        }
    }

    /// Takes back a lone move just emitted, so that the next instruction can do it.
    pub fn take_move(&mut self) -> Option<(Operand, Operand)> {
        let &mut Instr::Move { to, from } = self.mergeable()? else { return None };
        self.code.instrs.pop();
        Some((to, from))
    }

    /// The live set of the next instruction.
    pub fn live(&mut self, slots: impl Iterator<Item = usize>) -> Live {
        let mut words = vec![0u64];
        for slot in slots {
            words.resize(words.len().max(slot / 64 + 1), 0);
            words[slot / 64] |= 1 << (slot % 64);
        }
        match words[..] {
            [word] if word < Live::FAR.into() => Live(word as u32),
            _ => {
                self.far_live.push((self.code.instrs.len(), words));
                Live(Live::FAR)
            }
        }
    }

    pub fn keep_template(&mut self, template: Box<TermBuf>) -> Pinned<TermBuf> {
        self.code.templates.push(template);
        Pinned::new(&self.code.templates[self.code.templates.len() - 1])
    }

    pub fn keep_site(&mut self, site: Site) -> Pinned<Site> {
        self.code.sites.push(Box::new(site));
        Pinned::new(&self.code.sites[self.code.sites.len() - 1])
    }

    pub fn finish(mut self) -> Code {
        let mut switch = 0;
        for (index, instr) in self.code.instrs.iter_mut().enumerate() {
            let resolve = |jump: &mut Jump, origin: usize| {
                if *jump != 0 {
                    *jump = self.labels[*jump as usize - 1] as Jump - origin as Jump;
                }
            };
            match instr {
                Instr::Switch { var, list, default, .. } => {
                    switch = index;
                    [var, list, default].into_iter().for_each(|jump| resolve(jump, index));
                }
                Instr::Case { target, .. } => resolve(target, switch),
                Instr::Jump { target: jump }
                | Instr::TryClause { arity: _, clause: jump }
                | Instr::LastSlot { unframed: jump, .. }
                | Instr::TryGuard { otherwise: jump }
                | Instr::TryElse { otherwise: jump }
                | Instr::CompareValues { otherwise: jump, .. }
                | Instr::CompareInt { otherwise: jump, .. }
                | Instr::CompareTerms { otherwise: jump, .. }
                | Instr::CompareConst { otherwise: jump, .. }
                | Instr::TypeTest { otherwise: jump, .. }
                | Instr::SwitchOrder { otherwise: jump, .. }
                | Instr::SwitchOrderInt { otherwise: jump, .. } => resolve(jump, index),
                _ => {}
            }
        }
        for (index, words) in self.far_live {
            let distance = (self.code.instrs.len() - index) as u32;
            if let Instr::Call { live, .. } | Instr::Fork { live, .. } | Instr::Continuation { live, .. } =
                &mut self.code.instrs[index]
            {
                *live = Live(Live::FAR | distance);
            }
            let runs = words
                .iter()
                .enumerate()
                .map(|(at, &bits)| Instr::LiveSlots { last: at + 1 == words.len(), bits });
            self.code.instrs.extend(runs);
        }
        self.code.instrs.shrink_to_fit();
        self.code
    }
}
