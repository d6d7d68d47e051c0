//! The sentence for each kind of error term.

use super::suggestions::{advice, near_names};
use crate::Value;
use crate::builtins::io::settings::abridged;
use crate::machine::World;
use crate::syntax::Style;
use crate::terms::{Cell, Functor, MAX_ARITY, Shape, Terms, atoms};

const CULPRIT_BYTES: usize = 300;
const CULPRIT_DEPTH: usize = 20;

pub struct Wording<'a> {
    pub world: &'a World,
    pub terms: Terms<'a>,
}

impl Wording<'_> {
    pub fn value(&self, term: Cell) -> Value {
        let variables = self.terms.variables(term);
        let numbers: rustc_hash::FxHashMap<Cell, usize> = variables.into_iter().zip(1..).collect();
        Value::new(self.terms, term, |variable| format!("_{}", numbers[&variable]))
    }

    pub fn ball(&self, ball: Cell) -> String {
        let sentence = self.terms.matching(ball, atoms::ERROR).and_then(|[formal, context]| {
            let [culprit, remark] = self.terms.matching(context, atoms::CONTEXT).unwrap_or([Cell::NIL; 2]);
            let is_public =
                self.indicator(culprit).is_some_and(|functor| !functor.name().text().starts_with('$'));
            let place = if is_public { format!(" in {}", self.predicate(culprit)) } else { String::new() };
            self.formal(
                formal,
                &place,
                Some(remark).filter(|&cell| cell != Cell::NIL && !self.terms.is_var(cell)),
            )
        });
        sentence.unwrap_or_else(|| format!("Uncaught exception: {}", self.quoted(ball)))
    }

    fn formal(&self, formal: Cell, place: &str, remark: Option<Cell>) -> Option<String> {
        let formal = self.terms.callable(formal)?;
        let args: Vec<Cell> = self.terms.args(formal).collect();
        let sentence = match (formal.name().text(), &args[..]) {
            ("instantiation_error", []) => {
                format!("Instantiation error{place}: a variable is unbound where a value is needed")
            }
            ("uninstantiation_error", &[found]) => {
                format!(
                    "Uninstantiation error{place}: expected an unbound variable, found {}",
                    self.quoted(found)
                )
            }
            ("type_error", &[kind, found]) if self.words(kind) == "evaluable" => {
                format!(
                    "Type error{place}: {} is not a number or an arithmetic function",
                    self.predicate(found)
                )
            }
            ("type_error", &[kind, found]) => format!("Type error{place}: {}", self.mismatch(kind, found)),
            ("domain_error", &[kind, found]) => {
                format!("Domain error{place}: {}", self.mismatch(kind, found))
            }
            ("existence_error", &[kind, name, ..]) => self.missing(kind, name, place),
            ("permission_error", &[action, kind, name]) => {
                format!("Permission error{place}: {}", self.refusal(action, kind, name))
            }
            ("representation_error", &[limit]) => {
                format!("Representation error{place}: the value is outside the limit `{}`", self.plain(limit))
            }
            ("evaluation_error", &[cause]) => format!("Arithmetic error{place}: {}", self.evaluation(cause)),
            ("resource_error", &[resource]) if self.words(resource) == "memory" => {
                "Resource error: out of memory. Is there a recursion that never ends?".into()
            }
            ("resource_error", &[resource]) if self.words(resource) == "propagation" => {
                "Resource error: the constraints keep narrowing each other. Do they contradict each other, on a very \
                 large domain?"
                    .into()
            }
            ("resource_error", &[resource]) => {
                format!("Resource error{place}: out of {}", self.words(resource))
            }
            ("syntax_error", &[cause]) => {
                return Some(format!(
                    "Syntax error{place}: {}",
                    remark.map_or_else(|| self.words(cause), |words| self.plain(words))
                ));
            }
            ("format", &[cause]) => format!("Format error: {}", self.plain(cause)),
            ("format_argument_type", &[letter, found]) => {
                format!("Format error: ~{} cannot write {}", self.plain(letter), self.quoted(found))
            }
            ("io_error", &[action, file]) => {
                format!("I/O error: cannot {} {}", self.plain(action), self.quoted(file))
            }
            ("assertion_failed", &[goal]) => format!("Assertion failed: {}", self.quoted(goal)),
            _ => return None,
        };
        Some(remark.map_or(sentence.clone(), |remark| format!("{sentence} ({})", self.plain(remark))))
    }

    fn mismatch(&self, kind: Cell, found: Cell) -> String {
        let kind = self.words(kind);
        let expected = match kind.as_str() {
            "callable" => "a goal".into(),
            "atomic" => "an atom, a number or a string".into(),
            "compound" => "a compound term".into(),
            "bool" | "boolean" => "true or false".into(),
            "clpfd expression" => {
                "an integer, a variable, or an expression with + - * // div mod rem ^ abs min max".into()
            }
            "clpfd domain" => "a domain such as 1..9 or 0\\/5..sup".into(),
            "clpfd reifiable expression" => "a constraint, a variable, 0 or 1".into(),
            "scalar product relation" => "one of #= #\\= #< #=< #> #>=".into(),
            "free of attvar" => "a term without constrained variables".into(),
            "text" => kind,
            "not less than zero" | "nonneg" => "an integer that is not negative".into(),
            _ if kind.starts_with(['a', 'e', 'i', 'o']) => format!("an {kind}"),
            _ => format!("a {kind}"),
        };
        format!("expected {expected}, found {}", self.quoted(found))
    }

    fn missing(&self, kind: Cell, name: Cell, place: &str) -> String {
        let kind = self.words(kind);
        match (kind.as_str(), self.terms.compound(name)) {
            ("procedure", _) => {
                let hint = self.indicator(name).and_then(|functor| self.hint(functor));
                format!("Unknown procedure {}{}", self.predicate(name), hint.unwrap_or_default())
            }
            ("source sink", Some(library)) if library.name().text() == "library" => {
                format!("Unknown library: Tandem does not have {}", self.quoted(name))
            }
            ("source sink", _) => format!("Existence error{place}: there is no file {}", self.quoted(name)),
            ("format character", _) => format!("Format error: there is no directive ~{}", self.plain(name)),
            _ => format!("Existence error{place}: there is no {kind} {}", self.quoted(name)),
        }
    }

    fn hint(&self, unknown: Functor) -> Option<String> {
        if let Some(advice) = advice(unknown) {
            return Some(format!(". {advice}"));
        }
        let near: Vec<String> =
            near_names(self.world, unknown).into_iter().map(|near| self.functor(near)).collect();
        (!near.is_empty()).then(|| format!(". Did you mean {}?", near.join(" or ")))
    }

    fn refusal(&self, action: Cell, kind: Cell, name: Cell) -> String {
        let (action, kind, name) = (self.words(action), self.words(kind), self.predicate(name));
        match (action.as_str(), kind.as_str()) {
            ("modify", "static procedure") => {
                format!("cannot change {name}, which is built in or not declared dynamic")
            }
            ("access", "private procedure") => format!("cannot look at the clauses of {name}"),
            ("input", "past end of stream") => format!("cannot read past the end of {name}"),
            ("input", _) => format!("cannot read this from the {kind} {name}"),
            ("output", _) => format!("cannot write this to the {kind} {name}"),
            ("load", "file being loaded") => format!("{name} loads itself"),
            (_, "source sink") => format!("cannot {action} {name}"),
            _ => format!("cannot {action} the {kind} {name}"),
        }
    }

    fn evaluation(&self, cause: Cell) -> String {
        let cause = self.words(cause);
        match cause.as_str() {
            "zero divisor" => "division by zero".into(),
            "undefined" => "the result is undefined".into(),
            _ => cause,
        }
    }

    /// The predicate that `Name/Arity` indicates.
    fn indicator(&self, term: Cell) -> Option<Functor> {
        let [name, arity] = self.terms.matching(term, atoms::SLASH)?;
        let arity = usize::try_from(arity.as_int()?).ok().filter(|&arity| arity <= MAX_ARITY)?;
        Some(Functor::new(name.as_atom()?, arity))
    }

    /// As `quoted`, but an operator needs no brackets in `is/2`.
    fn predicate(&self, term: Cell) -> String {
        self.indicator(term).map_or_else(|| self.quoted(term), |functor| self.functor(functor))
    }

    fn functor(&self, functor: Functor) -> String {
        format!("{}/{}", self.quoted(functor.name().into()), functor.arity())
    }

    fn quoted(&self, term: Cell) -> String {
        let style = Style { max_depth: CULPRIT_DEPTH, max_bytes: CULPRIT_BYTES, ..Style::quoted(false) };
        abridged(self.world, self.terms, term, style, &|_| "_".into())
    }

    fn plain(&self, term: Cell) -> String {
        match self.terms.shape(term) {
            Shape::Atom(atom) => atom.text().into(),
            Shape::String(text) => text.into(),
            _ => self.quoted(term),
        }
    }

    fn words(&self, term: Cell) -> String {
        self.terms.atom(term).map_or_else(|| self.quoted(term), |atom| atom.text().replace('_', " "))
    }
}
