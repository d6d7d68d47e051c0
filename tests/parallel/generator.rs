//! Random programs that always end.

use fastrand::Rng;

pub const PREDICATES: usize = 7;

const PRELUDE: &str = "
:- dynamic(fact/1).
:- dynamic(table/2).
table(a, 1). table(b, 2). table(b, f(_)). table(X, X).
two(a). two(b).
pair(f(X, Y), X, Y).
pair(g(Z, Z), _, Z).
numbers(0, []) :- !.
numbers(N, [f(N, X, _)|T]) :- X is N * 1.5, M is N - 1, numbers(M, T).
work(N) :- numbers(N, _).
slow(X) :- member(X-N, [a-9, b-2, [c|_]-14]), work(N).
show(T) :- \\+ \\+ ( shape(T, S), print(S) ), nl.
shape(T, S) :- ( acyclic_term(T) -> copy_term_nat(T, S), numbervars(S, 0, _) ; S = cyclic ).
later(V, G) :- ( nonvar(V) -> call(G) ; get_attr(V, later, H) -> put_attr(V, later, (H, G)) ; put_attr(V, later, G) ).
later:attr_unify_hook(G, V) :- user:later(V, G).
";

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Style {
    /// Anything goes, and Prolog's order is expected.
    Ordered,
    /// What the program prints does not depend on the order of a conjunction's answers, except in its order.
    AnyOrder,
}

/// Predicates `p0/3` and up, each of which calls only earlier ones.
pub fn program(seed: u64, style: Style) -> String {
    let mut random = Rng::with_seed(seed);
    let effect_rarity = [4, 16, 1000][random.usize(..3)];
    let mut generator = Generator {
        random,
        style,
        effect_rarity,
        predicate: 0,
        variables: 0,
        pure: Vec::new(),
        has_effects: false,
        mutates: style == Style::Ordered && seed % 4 == 3,
    };
    let mut text = PRELUDE.to_owned();
    for predicate in 0..PREDICATES {
        (generator.predicate, generator.has_effects) = (predicate, false);
        for _ in 0..generator.random.usize(1..=2) {
            text += &generator.clause();
        }
        generator.pure.push(!generator.has_effects);
    }
    text
}

/// Shows every answer of one predicate: by printing it, as an answer, or through `findall/3`.
/// The top level's own names for variables depend on the schedule.
pub fn query(predicate: usize) -> String {
    format!("retractall(fact(_)), {}", reading_query(predicate))
}

/// As `query`, but leaves the database alone, so that reading it is no effect.
pub fn reading_query(predicate: usize) -> String {
    let call = format!("p{predicate}(_A, _B, _C)");
    match predicate % 3 {
        0 => format!("{call}, show([_A, _B, _C])"),
        1 => {
            format!("{call}, shape([_A, _B, _C], S), term_attvars([_A, _B, _C], _V), maplist(del_attrs, _V)")
        }
        _ => format!("findall(_S, ({call}, shape([_A, _B, _C], _S)), _L), member(S, _L)"),
    }
}

struct Generator {
    random: Rng,
    style: Style,
    effect_rarity: u32,
    predicate: usize,
    variables: usize,
    pure: Vec<bool>,
    has_effects: bool,
    /// It uses attributes, assignment and cleanups.
    mutates: bool,
}

impl Generator {
    fn clause(&mut self) -> String {
        self.variables = 0;
        let mut pool: Vec<String> = (0..self.random.usize(3..7)).map(|_| self.fresh()).collect();
        let mut head: Vec<String> = (0..3)
            .map(|index| if self.chance(6) { self.term(&pool, 1) } else { pool[index].clone() })
            .collect();
        if self.chance(2) {
            head[2] = format!("r({})", pool[2..].join(", "));
        }
        self.random.shuffle(&mut pool);
        let goals: Vec<String> = (0..self.random.usize(1..=3)).map(|_| self.goal(&pool, 3)).collect();
        format!("p{}({}) :- {}.\n", self.predicate, head.join(", "), goals.join(", "))
    }

    fn chance(&mut self, one_in: u32) -> bool {
        self.random.u32(..one_in) == 0
    }

    fn fresh(&mut self) -> String {
        self.variables += 1;
        format!("V{}", self.variables)
    }

    fn variable(&mut self, pool: &[String]) -> String {
        self.random.choice(pool).cloned().unwrap_or_else(|| "_".into())
    }

    fn term(&mut self, pool: &[String], depth: u32) -> String {
        match self.random.u32(..if depth == 0 { 5 } else { 8 }) {
            0 => ["a", "b", "1", "2.5", "\"s\"", "[]"][self.random.usize(..6)].into(),
            1 => "_".into(),
            2..=4 => self.variable(pool),
            5 => format!("[{}|{}]", self.term(pool, depth - 1), self.term(pool, depth - 1)),
            _ => format!("f({}, {})", self.term(pool, depth - 1), self.term(pool, depth - 1)),
        }
    }

    /// Mostly a variable of its own, so that goals do not fail too often.
    fn output(&mut self, pool: &[String]) -> String {
        if self.chance(3) { "_".into() } else { self.variable(pool) }
    }

    fn goal(&mut self, pool: &[String], depth: u32) -> String {
        let is_ordered = self.style == Style::Ordered;
        if self.chance(self.effect_rarity) {
            return self.effect(pool);
        } else if self.mutates && self.chance(5) {
            return self.mutation(pool, depth);
        } else if depth == 0 {
            return self.leaf(pool);
        }
        let inner = |generator: &mut Generator| generator.goal(pool, depth - 1);
        match self.random.u32(..20) {
            0..=6 => self.parallel(pool, depth),
            7 | 8 => format!("({}, {})", inner(self), inner(self)),
            9 => format!("({} ; {})", inner(self), inner(self)),
            10 if is_ordered => format!("({} -> {} ; {})", inner(self), inner(self), inner(self)),
            10 => format!("({} -> {} ; {})", self.builtin(pool), inner(self), inner(self)),
            11 if is_ordered => format!("({}, !)", inner(self)),
            12 if is_ordered => {
                format!("catch({}, ball({}), {})", inner(self), self.output(pool), inner(self))
            }
            13 if is_ordered => {
                format!("findall({}, {}, {})", self.term(pool, 1), inner(self), self.output(pool))
            }
            13 => format!("(findall(x, {}, {1}), {1} = {2})", inner(self), self.fresh(), self.output(pool)),
            14 if is_ordered => format!("(\\+ \\+ {})", inner(self)),
            14 => format!("(\\+ \\+ {})", self.pure_call(pool)),
            15 => format!("({} *-> {} ; {})", inner(self), inner(self), inner(self)),
            16 => format!("({} = {}, call({0}))", self.fresh(), self.parallel(pool, 1)),
            _ => self.leaf(pool),
        }
    }

    fn parallel(&mut self, pool: &[String], depth: u32) -> String {
        let (width, may_share) = (self.random.usize(2..=3), self.chance(5));
        let goals: Vec<String> = (0..width)
            .map(|slot| {
                let own: Vec<String> = pool.iter().skip(slot).step_by(width).cloned().collect();
                self.goal(if may_share { pool } else { &own }, depth - 1)
            })
            .collect();
        match self.random.u32(..12) {
            0 => {
                format!("(indep({}, {}) => {})", self.variable(pool), self.variable(pool), goals.join(" & "))
            }
            1 if self.style == Style::Ordered => format!("({})", goals.join(" '&!' ")),
            _ => format!("({})", goals.join(" & ")),
        }
    }

    fn leaf(&mut self, pool: &[String]) -> String {
        if self.predicate == 0 || self.chance(2) {
            return self.builtin(pool);
        }
        let callee = self.random.usize(..self.predicate);
        self.has_effects |= !self.pure[callee];
        self.call(callee, pool)
    }

    fn pure_call(&mut self, pool: &[String]) -> String {
        let pure: Vec<usize> = (0..self.predicate).filter(|&callee| self.pure[callee]).collect();
        match self.random.choice(pure) {
            Some(callee) => self.call(callee, pool),
            None => self.builtin(pool),
        }
    }

    fn call(&mut self, callee: usize, pool: &[String]) -> String {
        let mut args =
            [self.output(pool), "_".into(), if self.chance(3) { self.output(pool) } else { "_".into() }];
        self.random.shuffle(&mut args);
        format!("p{callee}({})", args.join(", "))
    }

    fn builtin(&mut self, pool: &[String]) -> String {
        let variable = self.output(pool);
        match self.random.u32(..24) {
            0..=3 => format!("two({variable})"),
            4..=6 => format!("slow({variable})"),
            7..=9 => format!("({variable} = {})", self.term(pool, 2)),
            10 => format!("pair({variable}, {}, _)", self.output(pool)),
            11 => format!("table({variable}, _)"),
            12 | 13 => format!("numbers({}, {variable})", self.random.u32(..4) * self.random.u32(..16)),
            14..=16 => format!("work({})", self.random.u32(..40)),
            17 => format!("var({variable})"),
            18 => format!("({variable} \\== a)"),
            19 => format!("once(slow({variable}))"),
            20 => format!("(slow({variable}), work(9), {variable} \\= a)"),
            21 => {
                format!("(work({}), {})", self.random.u32(..20), if self.chance(2) { "fail" } else { "true" })
            }
            _ => "true".into(),
        }
    }

    fn mutation(&mut self, pool: &[String], depth: u32) -> String {
        let (variable, term) = (self.variable(pool), self.term(pool, 1));
        match self.random.u32(..8) {
            0 => format!("(compound({variable}) -> setarg(1, {variable}, {term}) ; true)"),
            1 if depth > 0 => format!("call_cleanup({}, show({variable}))", self.goal(pool, depth - 1)),
            2 => format!("later({variable}, show({term}))"),
            _ => format!("later({variable}, {})", self.builtin(pool)),
        }
    }

    fn effect(&mut self, pool: &[String]) -> String {
        self.has_effects = true;
        match self.random.u32(..if self.style == Style::Ordered { 8 } else { 1 }) {
            0..=2 => format!("show({}-{})", self.random.u32(..100), self.variable(pool)),
            3 | 4 => format!("assertz(fact({}))", self.random.u32(..3)),
            5 => format!("(retract(fact({})) ; true)", self.output(pool)),
            6 => format!("(fact({}) ; true)", self.output(pool)),
            _ => format!("(two({0}), {0} == b, throw(ball({1})) ; true)", self.fresh(), self.random.u32(..3)),
        }
    }
}
