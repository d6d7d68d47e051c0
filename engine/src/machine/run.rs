//! The emulator's loop. It holds only what is hot; the rest is out of line.
//!
//! In wasm a dispatch costs as much as a short instruction. So an instruction looks at the next one, and runs it in
//! place if it is one of those that usually follow.

use super::arithmetic::{add_small, apply_small, both_small, subtract_small};
use super::backtrack::Flow;
use super::raw::Base;
use super::selection::{find_case, keep_branch, past_jump};
use super::{Exit, Machine};
use crate::arith::Function;
use crate::code::{Instr, Operand, box_key};
use crate::terms::{CELL, Cell, Functor, Tag, atoms};

/// The registers and the current environment, which between them hold every operand.
#[derive(Clone, Copy)]
pub(super) struct Operands {
    registers: Base,
    environment: Base,
}

impl Operands {
    #[inline(always)]
    fn place(self, operand: Operand) -> Base {
        let base = std::hint::select_unpredictable(operand.0 < 0, self.environment, self.registers);
        base.shifted(operand.0 as usize)
    }

    #[inline(always)]
    pub fn get(self, operand: Operand) -> Cell {
        self.place(operand).cell(0)
    }

    #[inline(always)]
    pub fn set(self, operand: Operand, value: Cell) {
        self.place(operand).write(0, value);
    }

    /// For an operand known to be a register.
    #[inline(always)]
    fn register(self, operand: Operand) -> Cell {
        self.registers.cell(operand.0 as u16 as usize)
    }

    #[inline(always)]
    fn set_register(self, operand: Operand, value: Cell) {
        self.registers.write(operand.0 as u16 as usize, value);
    }
}

impl Machine {
    #[inline(always)]
    pub(super) fn operands(&self) -> Operands {
        Operands {
            registers: self.registers,
            environment: self.environment_stack.base().shifted(self.context.environment),
        }
    }

    /// Runs the active goal for at most `calls` calls.
    pub fn run(&mut self, calls: u32) -> Exit {
        debug_assert!(self.is_active);
        self.fuel = calls as i32;
        self.stats.inferences += u64::from(calls);
        self.is_watching = self.needs_watching();
        let exit = if self.is_watching { self.emulate::<true>() } else { self.emulate::<false>() };
        self.interrupted_neck.take_if(|_| !self.is_watching);
        self.stats.inferences = self.inferences();
        self.fuel = 0;
        exit
    }

    #[inline(never)]
    fn emulate<const WATCHING: bool>(&mut self) -> Exit {
        let mut pc = self.context.pc;
        let memory = self.memory;
        let mut at = self.operands();
        'dispatch: loop {
            macro_rules! goto {
                ($target:expr) => {{
                    pc = $target;
                    continue 'dispatch;
                }};
            }
            /// Goes on to the next instruction. The macros in `likely` each run it, if it is theirs.
            macro_rules! next {
                ($($likely:ident),*) => {{
                    pc = pc.next();
                    if !WATCHING {
                        $($likely!();)*
                    }
                    continue 'dispatch;
                }};
            }
            /// Unwraps what is `None` when memory has run out.
            macro_rules! room {
                ($result:expr) => {
                    match $result {
                        Some(value) => value,
                        None => {
                            self.out_of_memory();
                            return Exit::Throw;
                        }
                    }
                };
            }
            /// Unwraps what is `None` when an exception has been raised.
            macro_rules! checked {
                ($result:expr) => {
                    match $result {
                        Some(value) => value,
                        None => return Exit::Throw,
                    }
                };
            }
            macro_rules! deallocate {
                () => {{
                    (self.context.environment, self.context.continuation) = at.environment.caller();
                    at = self.operands();
                }};
            }
            /// Writes the arguments that follow `pc` from `offset` on, and moves `pc` to the last.
            macro_rules! write_arguments {
                ($offset:expr, $end:expr) => {{
                    let (mut offset, end) = ($offset, $end);
                    while offset < end {
                        pc = pc.next();
                        let value = if let Instr::ArgValue { from } = *pc.instr() {
                            at.get(from)
                        } else if let Instr::ArgConst { value } = *pc.instr() {
                            value
                        } else {
                            if let Instr::ArgVar { to } = *pc.instr() {
                                at.set(to, Cell::reference(offset));
                            }
                            Cell::reference(offset)
                        };
                        memory.write(offset, value);
                        offset += CELL;
                    }
                }};
            }
            /// Builds a compound from the arguments that follow `pc`.
            macro_rules! new_compound {
                ($functor:expr) => {{
                    let is_list = $functor == Functor::LIST;
                    let bytes = ($functor.arity() + usize::from(!is_list)) * CELL;
                    let start = room!(self.allocate(bytes));
                    memory.write(start, $functor.header());
                    write_arguments!(if is_list { start } else { start + CELL }, start + bytes);
                    Cell::pointer(if is_list { Tag::List } else { Tag::Struct }, start)
                }};
            }
            /// Binds `variable` to a new list cell with a new variable as its tail.
            macro_rules! new_open_list {
                ($variable:expr, $tail:expr, |$start:ident| $head:expr) => {{
                    let $start = room!(self.allocate(2 * CELL));
                    memory.write($start, $head);
                    memory.write($start + CELL, Cell::reference($start + CELL));
                    at.set_register($tail, Cell::reference($start + CELL));
                    self.bind($variable, Cell::pointer(Tag::List, $start));
                }};
            }
            macro_rules! arithmetic {
                ($to:expr, $function:expr, $left:expr, $right:expr, $fast:expr) => {{
                    let (left, right) = (memory.follow($left), memory.follow($right));
                    let fast: fn(Cell, Cell) -> Option<Cell> = $fast;
                    if both_small(left, right)
                        && let Some(result) = fast(left, right)
                    {
                        at.set($to, result);
                    } else {
                        checked!(self.binary($function, $left, $right, $to));
                    }
                }};
            }

            // Leaving this block backtracks.
            'fail: {
                macro_rules! follow {
                    ($flow:expr) => {{
                        let flow = $flow;
                        at = self.operands();
                        match flow {
                            Flow::Goto(target) => goto!(target),
                            Flow::Fail => break 'fail,
                            Flow::Exit(exit) => return exit,
                        }
                    }};
                }
                macro_rules! require {
                    ($condition:expr) => {
                        if !$condition {
                            break 'fail;
                        }
                    };
                }
                macro_rules! branch {
                    ($condition:expr, $otherwise:expr) => {{
                        if $condition {
                            next!()
                        }
                        require!($otherwise != 0);
                        goto!(pc.jump($otherwise))
                    }};
                }
                macro_rules! compare_values {
                    ($orders:expr, $left:expr, $right:expr, $otherwise:expr) => {{
                        let (left, right) = (memory.follow($left), memory.follow($right));
                        let holds = if both_small(left, right) {
                            $orders.contains((left.0 as i64).cmp(&(right.0 as i64)))
                        } else {
                            checked!(self.compare_values($orders, $left, $right))
                        };
                        branch!(holds, $otherwise)
                    }};
                }
                macro_rules! switch_order {
                    ($left:expr, $right:expr, $otherwise:expr) => {{
                        let (left, right) = (memory.deref($left), memory.deref($right));
                        if !both_small(left, right) {
                            goto!(pc.jump($otherwise))
                        } else if (left.0 as i64) < right.0 as i64 {
                            keep_branch();
                            goto!(past_jump(pc.jump(1)))
                        } else if left == right {
                            keep_branch();
                            goto!(past_jump(pc.jump(2)))
                        }
                        goto!(past_jump(pc.jump(3)))
                    }};
                }

                macro_rules! get_list_value {
                    () => {
                        if let Instr::GetListValue { from, head, tail, .. } = *pc.instr() {
                            let term = memory.deref(at.register(from));
                            if term.is(Tag::Ref) {
                                new_open_list!(term, tail, |start| at.register(head));
                                next!()
                            }
                            require!(
                                term.is(Tag::List)
                                    && self.unify(memory.cell(term.offset()), at.register(head))
                            );
                            at.set_register(tail, memory.cell(term.offset() + CELL));
                            next!()
                        }
                    };
                }
                /// Only for a list that is there already.
                macro_rules! read_list {
                    () => {
                        if let Instr::GetListVar { from, head, tail, .. } = *pc.instr()
                            && let term = at.register(from)
                            && term.is(Tag::List)
                        {
                            at.set_register(head, memory.cell(term.offset()));
                            at.set_register(tail, memory.cell(term.offset() + CELL));
                            next!(get_list_value)
                        }
                    };
                }
                macro_rules! switch {
                    () => {
                        if let Instr::Switch { from, var, list, default } = *pc.instr() {
                            let mut term = at.register(from);
                            if term.is(Tag::Ref) {
                                term = memory.deref(term);
                                at.set_register(from, term);
                            }
                            let key = if term.is(Tag::List) {
                                goto!(pc.jump(list))
                            } else if term.is(Tag::Struct) {
                                memory.cell(term.offset())
                            } else if term.is(Tag::Ref) {
                                goto!(pc.jump(var))
                            } else if term.is(Tag::Boxed) {
                                box_key(self.terms(), term)
                            } else {
                                term
                            };
                            goto!(pc.jump(find_case(pc.next(), key).unwrap_or(default)))
                        }
                    };
                }
                macro_rules! proceed {
                    () => {
                        if let Instr::Proceed = *pc.instr() {
                            keep_branch();
                            goto!(self.context.continuation)
                        }
                    };
                }

                if WATCHING && let Some(flow) = self.watch(pc) {
                    follow!(flow)
                }
                // Leaving this block enters a procedure.
                let procedure = 'enter: {
                    macro_rules! call {
                        () => {
                            if let Instr::Call { procedure, .. } = *pc.instr() {
                                self.context.continuation = pc.next();
                                break 'enter procedure;
                            }
                        };
                    }
                    macro_rules! execute {
                        () => {
                            if let Instr::Execute { to, from, procedure } = *pc.instr() {
                                at.set_register(to, at.register(from));
                                break 'enter procedure;
                            }
                        };
                    }
                    macro_rules! deallocate_execute {
                        () => {
                            if let Instr::DeallocateExecute { procedure } = *pc.instr() {
                                deallocate!();
                                break 'enter procedure;
                            }
                        };
                    }
                    macro_rules! load {
                        () => {
                            if let Instr::Load { count, first, ref slots } = *pc.instr() {
                                let registers = at.registers.shifted(first.0 as u16 as usize);
                                for (index, &slot) in slots.iter().enumerate() {
                                    registers.write(index * CELL, at.environment.cell(slot.0 as usize));
                                    if index + 1 == usize::from(count) {
                                        break;
                                    }
                                }
                                next!(call, deallocate_execute)
                            }
                        };
                    }
                    macro_rules! fork {
                        () => {
                            if let Instr::Fork { is_last_call, width, site, .. } = *pc.instr() {
                                room!(self.fork(&site, is_last_call, width, pc.next()));
                                if site.watched.load(std::sync::atomic::Ordering::Relaxed) {
                                    self.context.pc = pc.next();
                                    return Exit::Fork;
                                }
                                next!(load)
                            }
                        };
                    }
                    macro_rules! put_var {
                        ($($likely:ident),*) => {
                            if let Instr::PutVar { to, also } = *pc.instr() {
                                let variable = Cell::reference(room!(self.allocate(CELL)));
                                memory.write(variable.0 as usize, variable);
                                at.set(to, variable);
                                at.set(also, variable);
                                next!($($likely),*)
                            }
                        };
                    }
                    match *pc.instr() {
                        Instr::Move { to, from } => {
                            at.set(to, at.get(from));
                            next!(call, deallocate_execute)
                        }
                        Instr::Move2 { to, from } => {
                            at.set(to[0], at.get(from[0]));
                            at.set(to[1], at.get(from[1]));
                            next!(call, deallocate_execute, execute)
                        }
                        Instr::Move3 { ref to, ref from } => {
                            at.set(to[0], at.get(from[0]));
                            at.set(to[1], at.get(from[1]));
                            at.set(to[2], at.get(from[2]));
                            next!(deallocate_execute, execute, call)
                        }
                        Instr::Load { .. } => {
                            load!();
                            unreachable!()
                        }
                        Instr::PutConst { to, value } => {
                            at.set(to, value);
                            next!(call, execute)
                        }
                        Instr::PutVar { .. } => {
                            put_var!(call, load);
                            unreachable!()
                        }
                        Instr::PutVars { first, count } => {
                            let mut offset = room!(self.allocate(usize::from(count) * CELL));
                            let mut slot = at.environment.shifted(first.0 as usize);
                            while offset < self.context.heap.top {
                                memory.write(offset, Cell::reference(offset));
                                slot.write(0, Cell::reference(offset));
                                (offset, slot) = (offset + CELL, slot.shifted(CELL.wrapping_neg()));
                            }
                            next!(fork)
                        }
                        Instr::PutFloat { to, value } => {
                            at.set(to, room!(self.new_float(value)));
                            next!()
                        }
                        Instr::PutList { to, head, tail } => {
                            let start = room!(self.allocate(2 * CELL));
                            memory.write(start, at.get(head));
                            memory.write(start + CELL, at.get(tail));
                            at.set(to, Cell::pointer(Tag::List, start));
                            next!()
                        }
                        Instr::PutCompound { to, functor } => {
                            let compound = new_compound!(functor);
                            at.set(to, compound);
                            next!()
                        }
                        Instr::PutConstants { to, length } => {
                            let mut offset = room!(self.allocate(length as usize * 2 * CELL));
                            at.set(to, Cell::pointer(Tag::List, offset));
                            for _ in 0..length {
                                pc = pc.next();
                                if let Instr::ArgConst { value } = *pc.instr() {
                                    memory.write(offset, value);
                                }
                                offset += 2 * CELL;
                                memory.write(offset - CELL, Cell::pointer(Tag::List, offset));
                            }
                            memory.write(offset - CELL, Cell::NIL);
                            next!()
                        }

                        Instr::GetConst { from, value, .. } => {
                            require!(self.unify_constant(at.get(from), value));
                            next!()
                        }
                        Instr::Unify { left, right, .. } => {
                            let (left, right) = (memory.deref(at.get(left)), memory.deref(at.get(right)));
                            if left.is(Tag::Ref) && !right.is(Tag::Ref) {
                                self.bind(left, right);
                            } else {
                                require!(self.unify(left, right));
                            }
                            next!(proceed)
                        }
                        Instr::GetCompound { from, functor, .. } => {
                            let term = memory.deref(at.get(from));
                            let mut offset = term.offset();
                            if term.is(Tag::Struct) {
                                require!(memory.cell(offset) == functor.header());
                                offset += CELL;
                            } else if term.is(Tag::Ref) {
                                let compound = new_compound!(functor);
                                self.bind(term, compound);
                                next!()
                            } else {
                                require!(term.is(Tag::List) && functor == Functor::LIST);
                            }
                            let end = offset + functor.arity() * CELL;
                            while offset < end {
                                pc = pc.next();
                                let argument = memory.cell(offset);
                                if let Instr::ArgVar { to } = *pc.instr() {
                                    at.set(to, argument);
                                } else if let Instr::ArgValue { from } = *pc.instr() {
                                    require!(self.unify(argument, at.get(from)));
                                } else if let Instr::ArgConst { value } = *pc.instr() {
                                    require!(self.unify_constant(argument, value));
                                }
                                offset += CELL;
                            }
                            next!()
                        }
                        Instr::GetListVar { from, head, tail, .. } => {
                            let term = memory.deref(at.register(from));
                            if term.is(Tag::List) {
                                at.set_register(head, memory.cell(term.offset()));
                                at.set_register(tail, memory.cell(term.offset() + CELL));
                                next!(execute)
                            }
                            require!(term.is(Tag::Ref));
                            new_open_list!(term, tail, |start| {
                                at.set_register(head, Cell::reference(start));
                                Cell::reference(start)
                            });
                            next!()
                        }
                        Instr::GetListValue { .. } => {
                            get_list_value!();
                            unreachable!()
                        }
                        Instr::GetListConst { from, tail, head, .. } => {
                            let term = memory.deref(at.register(from));
                            if term.is(Tag::Ref) {
                                new_open_list!(term, tail, |start| head);
                                next!()
                            }
                            require!(
                                term.is(Tag::List) && self.unify_constant(memory.cell(term.offset()), head)
                            );
                            at.set_register(tail, memory.cell(term.offset() + CELL));
                            next!()
                        }

                        Instr::Add { to, left, right } => {
                            arithmetic!(to, Function::Add, at.get(left), at.get(right), add_small);
                            next!()
                        }
                        Instr::AddInt { to, left, right } => {
                            arithmetic!(to, Function::Add, at.get(left), Cell::int(right.into()), add_small);
                            next!(execute)
                        }
                        Instr::Subtract { to, left, right } => {
                            arithmetic!(to, Function::Subtract, at.get(left), at.get(right), subtract_small);
                            next!()
                        }
                        Instr::Multiply { to, left, right } => {
                            arithmetic!(
                                to,
                                Function::Multiply,
                                at.get(left),
                                at.get(right),
                                |left, right| {
                                    apply_small(Function::Multiply, left.int_value(), right.int_value())
                                }
                            );
                            next!()
                        }
                        Instr::Binary { function, to, left, right } => {
                            checked!(self.binary(function, at.get(left), at.get(right), to));
                            next!()
                        }
                        Instr::BinaryInt { function, to, left, right } => {
                            checked!(self.binary(function, at.get(left), Cell::int(right.into()), to));
                            next!()
                        }
                        Instr::Unary { function, to, from } => {
                            at.set(to, checked!(self.unary(Some(function), at.get(from))));
                            next!()
                        }
                        Instr::Evaluate { to, from } => {
                            at.set(to, checked!(self.unary(None, at.get(from))));
                            next!()
                        }
                        Instr::CompareConst { is_equal, from, otherwise, value } => {
                            branch!((memory.deref(at.get(from)) == value) == is_equal, otherwise)
                        }
                        Instr::CompareValues { orders, left, right, otherwise } => {
                            compare_values!(orders, at.get(left), at.get(right), otherwise)
                        }
                        Instr::CompareInt { orders, left, right, otherwise } => {
                            compare_values!(orders, at.get(left), Cell::int(right.into()), otherwise)
                        }
                        Instr::CompareTerms { orders, left, right, otherwise } => {
                            branch!(self.terms_are(orders, at.get(left), at.get(right)), otherwise)
                        }
                        Instr::TypeTest { kinds, from, otherwise } => {
                            let term = memory.deref(at.get(from));
                            let holds = if term.is(Tag::Boxed) {
                                kinds.has_box(memory.cell(term.offset()))
                            } else {
                                kinds.has_tag(term)
                            };
                            branch!(holds, otherwise)
                        }
                        Instr::Order { to, left, right } => {
                            const NAMES: [Cell; 3] = [
                                Cell::atom(atoms::LESS),
                                Cell::atom(atoms::EQUAL),
                                Cell::atom(atoms::GREATER),
                            ];
                            at.set(to, NAMES[(self.order(at.get(left), at.get(right)) as i8 + 1) as usize]);
                            next!()
                        }
                        Instr::Argument { to, from, index }
                            if let Some(argument) = memory.argument(at.get(from), index.into()) =>
                        {
                            at.set(to, argument);
                            next!()
                        }
                        Instr::ArgumentAt { to, from, index }
                            if let Some(index) = memory.deref(at.get(index)).as_int()
                                && let Some(argument) = memory.argument(at.get(from), (index - 1) as u64) =>
                        {
                            at.set(to, argument);
                            next!()
                        }

                        Instr::Allocate { count, bytes, ref saved } => {
                            let environment = self.environment_top() + usize::from(bytes);
                            if environment > self.environment_stack.capacity() {
                                room!(self.grow_environments(environment));
                            }
                            let caller = std::mem::replace(&mut self.context.environment, environment);
                            at = self.operands();
                            at.environment.set_caller(caller, self.context.continuation);
                            for (slot, &from) in saved.iter().enumerate() {
                                if slot == usize::from(count) {
                                    break;
                                }
                                at.environment.write(Operand::slot(slot).0 as usize, at.register(from));
                            }
                            next!(put_var)
                        }
                        Instr::Call { .. } => {
                            call!();
                            unreachable!()
                        }
                        Instr::Execute { .. } => {
                            execute!();
                            unreachable!()
                        }
                        Instr::DeallocateExecute { .. } => {
                            deallocate_execute!();
                            unreachable!()
                        }
                        Instr::Proceed => goto!(self.context.continuation),
                        Instr::DeallocateProceed => {
                            deallocate!();
                            goto!(self.context.continuation)
                        }
                        Instr::Jump { target } => goto!(pc.jump(target)),
                        Instr::Fail => break 'fail,
                        Instr::Tick { ticks } => {
                            self.clock += u64::from(ticks);
                            next!()
                        }

                        Instr::TryClause { clause, .. } => {
                            self.begin_shallow(pc.next());
                            goto!(pc.jump(clause))
                        }
                        Instr::TryGuard { otherwise } => {
                            self.begin_shallow(pc.jump(otherwise));
                            next!()
                        }
                        Instr::Neck { arity } => {
                            room!(self.neck(arity.into()));
                            next!(proceed)
                        }
                        Instr::Commit => {
                            self.commit();
                            next!(proceed)
                        }
                        Instr::TryElse { otherwise } => {
                            room!(self.push_choice_here(pc.jump(otherwise), pc.jump(otherwise), 0));
                            next!()
                        }
                        Instr::GetLevel { to, .. } => {
                            at.set(to, Cell::count(self.context.level));
                            next!()
                        }
                        Instr::Cut { level } => {
                            let level = memory.deref(at.get(level)).int_value() as usize;
                            if level < self.context.guard {
                                self.context.pc = pc.next();
                                return Exit::Cut(level);
                            }
                            self.context.level = level;
                            next!()
                        }

                        Instr::Switch { .. } => {
                            switch!();
                            unreachable!()
                        }
                        Instr::SwitchOrder { left, right, otherwise } => {
                            switch_order!(at.register(left), at.register(right), otherwise)
                        }
                        Instr::SwitchOrderInt { left, right, otherwise } => {
                            switch_order!(at.register(left), Cell::int(right.into()), otherwise)
                        }

                        Instr::Fork { .. } => {
                            fork!();
                            unreachable!()
                        }
                        Instr::NextSlot { slot } if self.advance_unneeded_frame(slot.into()) => next!(load),
                        Instr::LastSlot { is_last_call, slot, unframed, goal } => {
                            if self.vacate_unneeded_frame(is_last_call, goal) {
                                pc = pc.jump(unframed - 1);
                                next!(load)
                            }
                            (self.context.pc, self.context.arity) = (pc, 0);
                            return Exit::Slot(slot.into());
                        }

                        Instr::Native { builtin } => follow!(self.call_native(builtin, pc)),
                        Instr::Inline { args, builtin } => follow!(self.call_inline(builtin, args, pc)),
                        Instr::CallGoal { extra } => match self.load_plain_goal(extra.into()) {
                            Some(procedure) => procedure,
                            None => follow!(self.execute_rare(pc)),
                        },
                        Instr::FirstClause { .. } => follow!(self.search_clauses(pc, false)),
                        Instr::NextClause => follow!(self.search_clauses(pc.jump(-1), true)),
                        _ => follow!(self.execute_rare(pc)),
                    }
                };
                self.fuel -= 1;
                if self.fuel <= 0 {
                    std::hint::cold_path();
                    (self.context.pc, self.context.arity) = (procedure.entry(), procedure.functor.arity());
                    return Exit::Poll;
                }
                if !WATCHING && at.register(Operand::register(0)).is(Tag::List) {
                    pc = procedure.entry_for_list();
                    read_list!();
                    continue 'dispatch;
                }
                pc = procedure.entry();
                if !WATCHING {
                    switch!();
                }
                continue 'dispatch;
            }
            if WATCHING {
                self.watch_failure();
            }
            let Some(alternative) = self.backtrack() else { return Exit::Guard };
            at = self.operands();
            pc = if WATCHING { alternative } else { past_jump(alternative) };
        }
    }
}
