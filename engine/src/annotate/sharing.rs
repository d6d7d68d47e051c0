//! What is known of a clause's variables at one point: which are ground, which are free, and which may share.
//!
//! The same type describes a call or a success, with the arguments in place of the variables.

/// Variables by number.
pub type Set = u128;

/// Stands for all variables past this number, and for arguments that the text does not show. Nothing is ever
/// known of it.
pub const LAST: usize = Set::BITS as usize - 1;
pub const ANY: Set = 1 << LAST;

pub fn members(mut set: Set) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let member = (set != 0).then(|| set.trailing_zeros() as usize);
        set &= set.wrapping_sub(1);
        member
    })
}

/// A term, as far as the analysis cares.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub struct Term {
    pub variables: Set,
    /// It is one variable and nothing else.
    pub is_variable: bool,
}

impl Term {
    pub fn with(variables: Set) -> Term {
        Term { variables, is_variable: false }
    }
}

pub fn variables_of(terms: &[Term]) -> Set {
    terms.iter().fold(0, |all, term| all | term.variables)
}

#[derive(Clone, PartialEq, Eq, Debug)]
pub struct State {
    pub ground: Set,
    /// Certainly unbound.
    pub free: Set,
    /// For each variable, the others with which it may share. The last is for `ANY`.
    sharers: Vec<Set>,
    /// Once the first variables are ground, so are the second.
    implications: Vec<(Set, Set)>,
}

impl State {
    /// Variables that have not occurred yet.
    pub fn fresh(count: usize) -> State {
        State { ground: 0, free: (1 << count) - 1, sharers: vec![0; count + 1], implications: Vec::new() }
    }

    pub fn unknown(count: usize) -> State {
        let mut state = State::fresh(count);
        state.mix(state.free);
        state
    }

    fn sharers_of(&mut self, variable: usize) -> &mut Set {
        let index = variable.min(self.sharers.len() - 1);
        &mut self.sharers[index]
    }

    /// Those of `variables` that are not ground, and all that may share with one of them.
    pub fn reach(&self, variables: Set) -> Set {
        let open = variables & !self.ground;
        members(open).fold(open, |all, variable| all | self.sharers[variable.min(self.sharers.len() - 1)])
    }

    fn is_free(&self, term: Term) -> bool {
        term.is_variable && term.variables & self.free != 0
    }

    pub fn is_ground(&self, variables: Set) -> bool {
        variables & !self.ground == 0
    }

    fn link(&mut self, left: Set, right: Set) {
        for (from, to) in [(left, right), (right, left)] {
            members(from).for_each(|variable| *self.sharers_of(variable) |= to & !(1 << variable));
        }
    }

    /// Anything may have been done with the variables.
    pub fn mix(&mut self, variables: Set) {
        let reached = self.reach(variables);
        self.link(reached, reached);
        self.free &= !reached;
    }

    pub fn make_ground(&mut self, mut variables: Set) {
        while variables & !self.ground != 0 {
            self.free &= !self.reach(variables);
            let known = variables & !self.ground & !ANY;
            self.ground |= known;
            members(known).for_each(|variable| *self.sharers_of(variable) = 0);
            self.sharers.iter_mut().for_each(|sharers| *sharers &= !known);
            let fulfilled = self.implications.extract_if(.., |(given, _)| *given & !self.ground == 0);
            variables = fulfilled.fold(0, |all, (_, implied)| all | implied);
        }
    }

    /// `implied` is ground as soon as `given` is.
    pub fn imply(&mut self, given: Set, implied: Set) {
        if self.is_ground(given) {
            self.make_ground(implied);
        } else if !self.is_ground(implied) && !self.implications.contains(&(given, implied)) {
            self.implications.push((given, implied));
        }
    }

    pub fn unify(&mut self, left: Term, right: Term) {
        self.imply(left.variables, right.variables);
        self.imply(right.variables, left.variables);
        let (variable, value) = if self.is_free(left) { (left, right) } else { (right, left) };
        if !self.is_free(variable) {
            return self.mix(left.variables | right.variables);
        }
        // Binding a free variable leaves the variables of its value apart.
        let aliases = self.reach(variable.variables);
        if !self.is_free(value) {
            self.free &= !aliases;
        }
        self.link(aliases, self.reach(value.variables));
    }

    /// Keeps what holds in both. Returns whether that is less than before.
    pub fn join(&mut self, other: &State) -> bool {
        let before = self.clone();
        self.ground &= other.ground;
        self.free &= other.free;
        self.sharers.iter_mut().zip(&other.sharers).for_each(|(own, others)| *own |= others);
        self.implications.retain(|implication| other.implications.contains(implication));
        *self != before
    }

    /// What is known of `arguments`, by their positions.
    pub fn pattern(&self, arguments: &[Term]) -> State {
        let positions = |holds: &dyn Fn(Term) -> bool| {
            arguments.iter().enumerate().fold(0, |all, (index, &term)| all | Set::from(holds(term)) << index)
        };
        let sharers = arguments.iter().enumerate().map(|(index, term)| {
            let reached = self.reach(term.variables);
            positions(&|other| other.variables & reached != 0) & !(1 << index)
        });
        State {
            ground: positions(&|term| self.is_ground(term.variables)),
            free: positions(&|term| self.is_free(term)),
            sharers: sharers.chain([0]).collect(),
            implications: Vec::new(),
        }
    }

    /// Takes a mode declaration's word for a pattern.
    pub fn assume(&mut self, ground: Set, free: Set) {
        self.make_ground(ground);
        members(free).for_each(|position| *self.sharers_of(position) = 0);
        self.sharers.iter_mut().for_each(|sharers| *sharers &= !free);
        (self.ground, self.free) = (self.ground & !free, self.free | free);
    }

    /// A clause's variables once its `head` has unified with a call.
    pub fn entry(count: usize, head: &[Term], call: &State) -> State {
        let mut state = State::fresh(count);
        state.make_ground(select(head, call.ground));
        for position in (0..head.len()).filter(|position| call.ground >> position & 1 == 0) {
            let related = call.reach(1 << position);
            if related != call.free & 1 << position {
                state.mix(select(head, related));
            }
        }
        state
    }

    /// Goes past a call with `arguments` that ends in the pattern `success`.
    pub fn succeed(&mut self, arguments: &[Term], success: &State) {
        let before = self.clone();
        for (position, &term) in arguments.iter().enumerate() {
            let reached = before.reach(term.variables);
            // Whatever a free variable is bound to, it joins no two others.
            let itself = Set::from(!before.is_free(term)) << position;
            self.link(reached, before.reach(select(arguments, success.sharers[position] | itself)));
            if success.free >> position & 1 == 0 {
                self.free &= !reached;
            }
        }
        self.make_ground(select(arguments, success.ground));
    }
}

/// The variables of the terms at `positions`.
pub fn select(terms: &[Term], positions: Set) -> Set {
    members(positions).filter_map(|position| terms.get(position)).fold(0, |all, term| all | term.variables)
}
