//! The operator table.

use rustc_hash::FxHashMap;

use crate::terms::Atom;

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Fixity {
    Prefix,
    Infix,
    Postfix,
}

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Specifier {
    Fx,
    Fy,
    Xfx,
    Xfy,
    Yfx,
    Xf,
    Yf,
}

use Specifier::*;

impl Specifier {
    pub fn from_name(name: &str) -> Option<Specifier> {
        [Fx, Fy, Xfx, Xfy, Yfx, Xf, Yf].into_iter().find(|specifier| specifier.name() == name)
    }

    pub fn name(self) -> &'static str {
        ["fx", "fy", "xfx", "xfy", "yfx", "xf", "yf"][self as usize]
    }

    pub fn fixity(self) -> Fixity {
        match self {
            Fx | Fy => Fixity::Prefix,
            Xfx | Xfy | Yfx => Fixity::Infix,
            Xf | Yf => Fixity::Postfix,
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub struct Operator {
    pub priority: u16,
    pub specifier: Specifier,
}

impl Operator {
    /// The highest priority of the left operand.
    pub fn left(self) -> u16 {
        self.priority - u16::from(!matches!(self.specifier, Yfx | Yf))
    }

    /// The highest priority of the right operand.
    pub fn right(self) -> u16 {
        self.priority - u16::from(!matches!(self.specifier, Xfy | Fy))
    }
}

#[derive(Clone, Debug)]
pub struct Operators(FxHashMap<Atom, [Option<Operator>; 3]>);

const DEFAULTS: &[(u16, Specifier, &str)] = &[
    (1200, Xfx, ":- --> =>"),
    (1200, Fx, ":- ?-"),
    (1150, Fx, "discontiguous dynamic initialization meta_predicate module_transparent multifile public"),
    (1150, Fx, "table thread_initialization thread_local volatile"),
    (1105, Xfy, "|"),
    (1100, Xfy, ";"),
    (1050, Xfy, "-> *->"),
    (1000, Xfy, ","),
    (950, Xfy, "& &!"),
    (900, Fy, "\\+"),
    (800, Xfx, ":="),
    (760, Yfx, "#<==>"),
    (750, Xfy, "#==>"),
    (750, Yfx, "#<=="),
    (740, Yfx, "#\\/"),
    (730, Yfx, "#\\"),
    (720, Yfx, "#/\\"),
    (710, Fy, "#\\"),
    (700, Xfx, "#= #\\= #< #=< #> #>="),
    (700, Xfx, "< = =.. =@= \\=@= =:= =< == =\\= > >= @< @=< @> @>= \\= \\== as is >:< :<"),
    (600, Xfy, ":"),
    (500, Yfx, "+ - /\\ \\/"),
    (450, Xfx, ".."),
    (400, Yfx, "* / // << >> div mod rdiv rem xor"),
    (200, Xfx, "**"),
    (200, Xfy, "^"),
    (200, Fy, "- + \\"),
    (1, Fx, "$"),
];

/// Programs use these words of library(clpfd) as plain names too. So until that is imported, they are
/// operators only where the text would otherwise be a syntax error, and in residual goals.
const LATENT_NAMES: [&str; 2] = ["in", "ins"];
const LATENT: Operator = Operator { priority: 700, specifier: Xfx };

impl Default for Operators {
    fn default() -> Operators {
        let mut operators = Operators(FxHashMap::default());
        for &(priority, specifier, names) in DEFAULTS {
            names.split(' ').for_each(|name| operators.define(Atom::new(name), priority, specifier));
        }
        operators
    }
}

impl Operators {
    /// Priority 0 removes the definition.
    pub fn define(&mut self, name: Atom, priority: u16, specifier: Specifier) {
        let definitions = self.0.entry(name).or_default();
        definitions[specifier.fixity() as usize] = (priority > 0).then_some(Operator { priority, specifier });
        if definitions.iter().all(Option::is_none) {
            self.0.remove(&name);
        }
    }

    #[inline]
    pub fn get(&self, name: Atom, fixity: Fixity) -> Option<Operator> {
        self.0.get(&name)?[fixity as usize]
    }

    #[inline]
    pub fn contains(&self, name: Atom) -> bool {
        self.0.contains_key(&name)
    }

    pub fn latent(&self, name: Atom) -> Option<Operator> {
        (LATENT_NAMES.contains(&name.text()) && !self.contains(name)).then_some(LATENT)
    }

    pub fn with_latent(&self) -> Operators {
        let mut operators = self.clone();
        for name in LATENT_NAMES.map(Atom::new).into_iter().filter(|&name| !self.contains(name)) {
            operators.define(name, LATENT.priority, LATENT.specifier);
        }
        operators
    }

    /// Every definition, loosest first.
    pub fn all(&self) -> Vec<(Atom, Operator)> {
        let mut all: Vec<_> = self
            .0
            .iter()
            .flat_map(|(&name, each)| each.iter().flatten().map(move |&op| (name, op)))
            .collect();
        all.sort_by_key(|(name, op)| (std::cmp::Reverse(op.priority), op.specifier as u8, name.text()));
        all
    }
}
