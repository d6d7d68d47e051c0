//! Atoms known at compile time, usable in patterns. Elsewhere, match on `Atom::text`.

use super::Atom;

macro_rules! well_known {
    ($($name:ident = $text:literal,)*) => {
        #[allow(non_camel_case_types, clippy::upper_case_acronyms)]
        enum Index { $($name),* }
        $(pub const $name: Atom = Atom::from_index(Index::$name as u32);)*
        pub(super) const WELL_KNOWN: &[&str] = &[$($text),*];
    };
}

well_known! {
    NIL = "[]",
    DOT = ".",
    LIST_CONS = "[|]",
    CURLY = "{}",
    COMMA = ",",
    SEMICOLON = ";",
    BAR = "|",
    ARROW = "->",
    SOFT_ARROW = "*->",
    DOUBLE_ARROW = "=>",
    NECK = ":-",
    QUERY = "?-",
    AMPERSAND = "&",
    AMPERSAND_CUT = "&!",
    CUT = "!",
    NOT = "\\+",
    COLON = ":",
    CARET = "^",
    PLUS = "+",
    MINUS = "-",
    STAR = "*",
    SLASH = "/",
    DOUBLE_SLASH = "//",
    EQUAL = "=",
    LESS = "<",
    GREATER = ">",
    AT_MOST = "=<",
    AT_LEAST = ">=",
    ARITH_EQUAL = "=:=",
    ARITH_NOT_EQUAL = "=\\=",
    BEFORE = "@<",
    AFTER = "@>",
    NOT_AFTER = "@=<",
    NOT_BEFORE = "@>=",
    NUMBERED_VAR = "$VAR",
    COMPARE = "compare",
    INDEXED_ARG = "$arg",
    QUERY_HEAD = "$query",
    SHOWN_AS = "$shown_as",
    MATCHES = "$matches",
    TRACED = "$traced",
    CALL = "call",
    CONTEXT = "context",
    END_OF_FILE = "end_of_file",
    ERROR = "error",
    FAIL = "fail",
    INTEGER = "integer",
    IS = "is",
    ONCE = "once",
    STRING = "string",
    TRUE = "true",
    USER = "user",
    ABS = "abs",
    BACKSLASH = "\\",
    CLPFD = "clpfd",
    DOTS = "..",
    FD_DOMAIN = "$domain",
    FD_PROPAGATOR = "$propagator",
    FD_STATE = "$fd",
    INF = "inf",
    SUP = "sup",
    UNION = "\\/",
}
