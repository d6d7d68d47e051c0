//! The pure evaluable functors.

use std::sync::LazyLock;

use rustc_hash::FxHashMap;

use crate::terms::{Atom, Functor, atoms};

macro_rules! functions {
    ($($function:ident = $($name:literal)|+ / $arity:literal,)*) => {
        #[derive(Clone, Copy, PartialEq, Debug)]
        #[repr(u8)]
        pub enum Function { $($function),* }

        /// Each function with its names and arity.
        pub(super) const FUNCTIONS: &[(Function, &[&str], usize)] = &[$((Function::$function, &[$($name),+], $arity)),*];
    };
}

functions! {
    Add = "+" / 2,
    Subtract = "-" / 2,
    Multiply = "*" / 2,
    Divide = "/" / 2,
    IntDivide = "//" / 2,
    Mod = "mod" / 2,
    Rem = "rem" / 2,
    Min = "min" / 2,
    Max = "max" / 2,
    ShiftLeft = "<<" / 2,
    ShiftRight = ">>" / 2,
    BitAnd = "/\\" / 2,
    BitOr = "\\/" / 2,
    Negate = "-" / 1,
    Abs = "abs" / 1,
    Identity = "+" | "eval" / 1,
    Sign = "sign" / 1,
    FloorDivide = "div" / 2,
    BitXor = "xor" / 2,
    BitNot = "\\" / 1,
    Gcd = "gcd" / 2,
    Lcm = "lcm" / 2,
    Msb = "msb" / 1,
    Lsb = "lsb" / 1,
    Popcount = "popcount" / 1,
    GetBit = "getbit" / 2,
    Succ = "succ" / 1,
    Plus = "plus" / 2,
    Power = "**" / 2,
    IntPower = "^" / 2,
    PowerModulo = "powm" / 3,
    ExactDivide = "rdiv" / 2,
    Rational = "rational" / 1,
    Rationalize = "rationalize" / 1,
    Numerator = "numerator" / 1,
    Denominator = "denominator" / 1,
    Float = "float" / 1,
    Integer = "integer" / 1,
    Round = "round" / 1,
    Truncate = "truncate" | "trunc" / 1,
    Floor = "floor" / 1,
    Ceiling = "ceiling" | "ceil" / 1,
    IntegerPart = "float_integer_part" / 1,
    FractionalPart = "float_fractional_part" / 1,
    CopySign = "copysign" / 2,
    NextToward = "nexttoward" / 2,
    Sqrt = "sqrt" / 1,
    Exp = "exp" / 1,
    Log = "log" / 1,
    LogBase = "log" / 2,
    Log2 = "log2" / 1,
    Log10 = "log10" / 1,
    Sin = "sin" / 1,
    Cos = "cos" / 1,
    Tan = "tan" / 1,
    Cot = "cot" / 1,
    Asin = "asin" / 1,
    Acos = "acos" / 1,
    Atan = "atan" / 1,
    Acot = "acot" / 1,
    Atan2 = "atan2" | "atan" / 2,
    Sinh = "sinh" / 1,
    Cosh = "cosh" / 1,
    Tanh = "tanh" / 1,
    Asinh = "asinh" / 1,
    Acosh = "acosh" / 1,
    Atanh = "atanh" / 1,
    Acoth = "acoth" / 1,
    LogGamma = "lgamma" / 1,
    Erf = "erf" / 1,
    Erfc = "erfc" / 1,
    Pi = "pi" / 0,
    E = "e" / 0,
    Infinity = "inf" | "infinite" / 0,
    Nan = "nan" / 0,
    Epsilon = "epsilon" / 0,
    MaxInteger = "max_integer" / 0,
    MinInteger = "min_integer" / 0,
    MaxTaggedInteger = "max_tagged_integer" / 0,
    MinTaggedInteger = "min_tagged_integer" / 0,
}

static BY_FUNCTOR: LazyLock<FxHashMap<Functor, Function>> = LazyLock::new(|| {
    let entries = FUNCTIONS.iter().flat_map(|&(function, names, arity)| {
        names.iter().map(move |name| (Functor::new(Atom::new(name), arity), function))
    });
    entries.collect()
});

impl Function {
    #[inline]
    pub fn lookup(functor: Functor) -> Option<Function> {
        match (functor.name(), functor.arity()) {
            (atoms::PLUS, 2) => Some(Function::Add),
            (atoms::MINUS, 2) => Some(Function::Subtract),
            (atoms::STAR, 2) => Some(Function::Multiply),
            _ => BY_FUNCTOR.get(&functor).copied(),
        }
    }
}
