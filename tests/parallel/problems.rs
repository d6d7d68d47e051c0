//! Random constraint problems, as Prolog text and as plain tests on numbers.

use fastrand::Rng;

const VARIABLES: usize = 4;

type Meaning<T> = Box<dyn Fn(&[i128]) -> T>;

/// Some Prolog text, and its value for given values of the variables.
struct Formula<T> {
    text: String,
    value: Meaning<T>,
}

fn formula<T>(text: String, value: impl Fn(&[i128]) -> T + 'static) -> Formula<T> {
    Formula { text, value: Box::new(value) }
}

fn pick<T: Copy>(random: &mut Rng, choices: &[T]) -> T {
    choices[random.usize(..choices.len())]
}

fn variable(index: usize) -> Formula<i128> {
    formula(format!("_V{index}"), move |xs| xs[index])
}

fn leaf(random: &mut Rng) -> Formula<i128> {
    let constant = random.i128(-3..5);
    if random.u8(..4) == 0 {
        formula(format!("({constant})"), move |_| constant)
    } else {
        variable(random.usize(..VARIABLES))
    }
}

fn leaves(random: &mut Rng, count: usize) -> Formula<Vec<i128>> {
    let leaves: Vec<_> = (0..count).map(|_| leaf(random)).collect();
    let text = leaves.iter().map(|leaf| leaf.text.as_str()).collect::<Vec<_>>().join(", ");
    formula(format!("[{text}]"), move |xs| leaves.iter().map(|leaf| (leaf.value)(xs)).collect())
}

fn floor_quotient(a: i128, b: i128) -> Option<i128> {
    Some(a.checked_div(b)? - i128::from(a % b != 0 && (a < 0) != (b < 0)))
}

fn power(base: i128, exponent: i128) -> Option<i128> {
    (exponent >= 0 || base.abs() == 1).then(|| base.pow(exponent.unsigned_abs() as u32))
}

/// Its value is `None` where it is undefined.
fn expression(random: &mut Rng, depth: usize) -> Formula<Option<i128>> {
    type Function = fn(i128, i128) -> Option<i128>;
    const FUNCTIONS: &[(&str, Function)] = &[
        ("A + B", |a, b| Some(a + b)),
        ("A - B", |a, b| Some(a - b)),
        ("A * B", |a, b| Some(a * b)),
        ("2 * A - 3 * B", |a, b| Some(2 * a - 3 * b)),
        ("A // B", i128::checked_div),
        ("A div B", floor_quotient),
        ("A mod B", |a, b| Some(a - floor_quotient(a, b)? * b)),
        ("A rem B", i128::checked_rem),
        ("min(A, B)", |a, b| Some(a.min(b))),
        ("max(A, B)", |a, b| Some(a.max(b))),
        ("abs(A - B)", |a, b| Some((a - b).abs())),
        ("A /\\ B", |a, b| Some(a & b)),
        ("A ^ B", power),
    ];
    if depth == 0 || random.u8(..4) == 0 {
        let Formula { text, value } = leaf(random);
        return formula(text, move |xs| Some(value(xs)));
    }
    // Powers of leaves alone, which keeps every value within 128 bits.
    let (pattern, function) = pick(random, &FUNCTIONS[..FUNCTIONS.len() - usize::from(depth > 1)]);
    let (a, b) = (expression(random, depth - 1), expression(random, depth - 1));
    let text = format!("({})", pattern.replace('A', &a.text).replace('B', &b.text));
    formula(text, move |xs| function((a.value)(xs)?, (b.value)(xs)?))
}

type Relation = (&'static str, fn(&i128, &i128) -> bool);
const RELATIONS: &[Relation] = &[
    ("#=", i128::eq),
    ("#<", i128::lt),
    ("#=<", i128::le),
    ("#>", i128::gt),
    ("#>=", i128::ge),
    ("#\\=", i128::ne),
];

fn domain(random: &mut Rng, offset: i128) -> (String, Vec<i128>) {
    let low = offset + random.i128(-4..2);
    let (high, apart) = (low + random.i128(1..5), offset + random.i128(-5..7));
    let mut members: Vec<i128> = (low..=high).chain([apart]).collect();
    members.sort_unstable();
    members.dedup();
    (format!("({low})..({high}) \\/ ({apart})"), members)
}

fn reifiable(random: &mut Rng, depth: usize) -> Formula<bool> {
    type Connective = (&'static str, fn(bool, bool) -> bool);
    const CONNECTIVES: &[Connective] = &[
        ("#/\\", |p, q| p && q),
        ("#\\/", |p, q| p || q),
        ("#\\", |p, q| p != q),
        ("#==>", |p, q| q || !p),
        ("#<==", |p, q| p || !q),
        ("#<==>", |p, q| p == q),
        ("#/\\ #\\", |p, q| p && !q),
    ];
    if depth > 0 {
        let (name, connective) = pick(random, CONNECTIVES);
        let inner = random.usize(..depth);
        let (p, q) = (reifiable(random, depth - 1), reifiable(random, inner));
        formula(format!("({} {name} {})", p.text, q.text), move |xs| connective((p.value)(xs), (q.value)(xs)))
    } else if random.u8(..8) == 0 {
        let (x, (text, members)) = (leaf(random), domain(random, 0));
        formula(format!("({} in {text})", x.text), move |xs| members.contains(&(x.value)(xs)))
    } else {
        let ((name, holds), right_depth) = (pick(random, RELATIONS), random.usize(..2));
        let (a, b) = (expression(random, 2), expression(random, right_depth));
        let text = format!("({} {name} {})", a.text, b.text);
        formula(text, move |xs| (a.value)(xs).zip((b.value)(xs)).is_some_and(|(a, b)| holds(&a, &b)))
    }
}

fn is_circuit(successors: &[i128]) -> bool {
    let next = |&node: &i128| successors.get(usize::try_from(node - 1).ok()?).copied();
    let mut tour = std::iter::successors(next(&1), next).take(successors.len());
    tour.position(|node| node == 1) == Some(successors.len() - 1)
}

fn global(random: &mut Rng) -> Formula<bool> {
    let (list, other, x, y) = (leaves(random, 3), leaves(random, 3), leaf(random), leaf(random));
    let ((name, holds), (order_name, is_in_order)) = (pick(random, RELATIONS), pick(random, &RELATIONS[..5]));
    let numbers: Vec<Vec<i128>> = (0..12).map(|_| (0..3).map(|_| random.i128(-1..3)).collect()).collect();
    let (l, m, a, b) = (&list.text, &other.text, &x.text, &y.text);
    let kind = random.usize(..12);
    let text = match kind {
        0 => format!("all_different({l})"),
        1 => format!("all_distinct({l})"),
        2 => format!("sum({l}, {name}, {a})"),
        3 => format!("scalar_product({:?}, {l}, {name}, {a})", numbers[0]),
        4 => format!("element({a}, {l}, {b})"),
        5 => format!("tuples_in([{l}], {numbers:?})"),
        6 => format!("global_cardinality({l}, [1-{a}, 0-_, -1-_, 2-{b}])"),
        7 => "circuit([_V0, _V1, _V2, _V3])".into(),
        8 => format!("chain({l}, {order_name})"),
        9 => format!("lex_chain([{l}, {m}])"),
        10 => format!("zcompare(_Order{0}, {a}, {b}), dif(_Order{0}, =)", random.u32(..)),
        _ => format!("{a} = {b}"),
    };
    formula(text, move |xs| {
        let (list, x, y) = ((list.value)(xs), (x.value)(xs), (y.value)(xs));
        let count = |value| list.iter().filter(|&&member| member == value).count() as i128;
        match kind {
            0 | 1 => list.iter().all(|&member| count(member) == 1),
            2 => holds(&list.iter().sum(), &x),
            3 => holds(&list.iter().zip(&numbers[0]).map(|(a, b)| a * b).sum(), &x),
            4 => (1..=3).contains(&x) && list[x as usize - 1] == y,
            5 => numbers.contains(&list),
            6 => list.iter().all(|member| (-1..=2).contains(member)) && count(1) == x && count(2) == y,
            7 => is_circuit(xs),
            8 => list.is_sorted_by(is_in_order),
            9 => list <= (other.value)(xs),
            10 => x != y,
            _ => x == y,
        }
    })
}

pub struct Problem {
    domains: Vec<(String, Vec<i128>)>,
    constraints: Vec<Formula<bool>>,
}

impl Problem {
    pub fn random(random: &mut Rng) -> Problem {
        // Domains without negative numbers are stored in another way, and so are those beyond 59 and 2^60.
        let offset = pick(random, &[0, 0, 2, 4, 4, 58, 1 << 60, 1 << 63]);
        let domains = (0..VARIABLES).map(|_| domain(random, offset)).collect();
        let constraint = |random: &mut Rng| match random.u8(..6) {
            0 | 1 => global(random),
            _ if offset > 4 => shifted(random),
            2 => reifiable(random, 2),
            _ => reifiable(random, 0),
        };
        Problem { domains, constraints: (0..random.usize(1..4)).map(|_| constraint(random)).collect() }
    }

    /// In ascending order.
    pub fn solutions(&self) -> Vec<Vec<i128>> {
        let extend = |prefixes: Vec<Vec<i128>>, (_, members): &(String, Vec<i128>)| {
            prefixes
                .iter()
                .flat_map(|prefix| members.iter().map(move |&x| [&prefix[..], &[x]].concat()))
                .collect()
        };
        let mut all = self.domains.iter().fold(vec![Vec::new()], extend);
        all.retain(|xs| self.constraints.iter().all(|constraint| (constraint.value)(xs)));
        all
    }

    /// A goal that makes `Xs` the list of the variables, and posts the domains and constraints in a random order.
    pub fn posting(&self, random: &mut Rng) -> String {
        let domains =
            self.domains.iter().enumerate().map(|(index, (text, _))| format!("_V{index} in {text}"));
        let mut goals: Vec<String> =
            domains.chain(self.constraints.iter().map(|own| own.text.clone())).collect();
        // Far from zero, bounds can take very long to meet if the domains come late.
        let is_far = self.domains[0].1[0] > 1 << 32;
        random.shuffle(&mut goals[if is_far { VARIABLES } else { 0 }..]);
        format!("Xs = [_V0, _V1, _V2, _V3], {}", goals.join(", "))
    }

    /// A goal whose answers are the solutions. It may choose some values before it posts anything.
    pub fn goal(&self, random: &mut Rng) -> String {
        let early = (0..pick(random, &[0, 0, 0, 2, 4]))
            .map(|index| format!("member(_V{index}, {:?}), ", self.domains[index].1));
        let early: String = early.collect();
        let search = match random.u8(..6) {
            0 => "findall(Xs, label(Xs), _All), member(Xs, _All)".into(),
            _ => format!(
                "labeling([{}, {}, {}], Xs)",
                pick(random, &["leftmost", "ff", "ffc", "min", "max"]),
                pick(random, &["up", "down"]),
                pick(random, &["step", "enum", "bisect"])
            ),
        };
        format!("{early}{}, {search}", self.posting(random))
    }
}

/// A constraint that has solutions however far from zero the domains lie.
fn shifted(random: &mut Rng) -> Formula<bool> {
    let [a, b, c] = [(); 3].map(|()| random.usize(..VARIABLES));
    let ((name, holds), gap) = (pick(random, RELATIONS), random.i128(-2..3));
    match random.u8(..3) {
        0 => formula(format!("_V{a} {name} _V{b} + ({gap})"), move |xs| holds(&xs[a], &(xs[b] + gap))),
        1 => formula(format!("_V{a} + _V{b} {name} 2 * _V{c}"), move |xs| {
            holds(&(xs[a] + xs[b]), &(2 * xs[c]))
        }),
        _ => formula(format!("_V{a} * _V{b} // _V{c} {name} _V{a} + _V{b} mod 3"), move |xs| {
            holds(&(xs[a] * xs[b] / xs[c]), &(xs[a] + xs[b] % 3))
        }),
    }
}
