//! SLIM's states as processes, and what its printing loses.

use std::sync::LazyLock;

use lmno_kernel::name::{Float, Ident, Name};
use lmno_kernel::term::{Atom, Kind, Term};
use lmno_syntax::source::Source;
use lmno_syntax::{TermExt, parse};

// Id atoms stand for what is SLIM's own, since no program can spell them.
static PROXY: LazyLock<Name> = LazyLock::new(|| Name::Id(Ident::new("proxy")));

/// The name of a proxy, the atom that SLIM puts on each side of a membrane that a link crosses.
pub(super) fn proxy(side: &str) -> Option<Name> {
    matches!(side, "in" | "out").then(|| PROXY.clone())
}

/// The rules that were written together in one place.
pub(super) fn ruleset(number: &str) -> Term {
    Term::atom(
        Name::Id(Ident::new(&format!("ruleset{number}"))),
        Vec::new(),
    )
}

/// A state with its proxies and rule sets.
#[derive(Debug)]
pub(super) struct State(Term);

impl From<Term> for State {
    fn from(term: Term) -> State {
        State(term)
    }
}

fn map_atoms(term: &Term, change: &impl Fn(&Atom) -> Term) -> Term {
    match term.kind() {
        Kind::Atom(atom) => change(atom),
        _ => term.map(|part| map_atoms(part, change)),
    }
}

impl State {
    /// The process. Each proxy is a connector, so a link keeps its way through the membranes.
    pub fn text(&self) -> String {
        let process = map_atoms(&self.0, &|atom| match (&atom.name, &atom.links[..]) {
            (Name::Id(_), &[x, y]) => Term::connector(x, y),
            (Name::Id(_), _) => Term::null(),
            _ => Kind::Atom(atom.clone()).into(),
        });
        process.without_rules().to_string()
    }

    /// A process that shows all that SLIM tells states apart by, but for `uniq` histories.
    pub fn identity(&self) -> String {
        let process = map_atoms(&self.0, &|atom| match &atom.name {
            Name::Id(id) => Term::atom(Name::symbol(&format!("slim {id}")), atom.links.clone()),
            _ => Kind::Atom(atom.clone()).into(),
        });
        process.to_string()
    }

    /// Whether a link has only one end, which no state of a closed program has.
    pub fn is_cut(&self) -> bool {
        !self.0.free_links().is_empty()
    }
}

fn blur(state: &str, number: fn(&Name) -> Option<Name>) -> Option<String> {
    let process = parse(&Source::new("state", state)).ok()?;
    let blurred = map_atoms(&process, &|atom| {
        let name = match (&atom.name, atom.links.len()) {
            (name, 1) => number(name),
            // Only a unary atom is a number to SLIM.
            (Name::Int(value), _) => Some(Name::symbol(&value.to_string())),
            (Name::Float(value), _) => Some(Name::symbol(&format!("{:?}", value.value()))),
            _ => None,
        };
        Term::atom(
            name.unwrap_or_else(|| atom.name.clone()),
            atom.links.clone(),
        )
    });
    (blurred != process).then(|| blurred.to_string())
}

fn rounded(value: Float, print: fn(f64) -> String) -> Option<Name> {
    number(&print(value.value()).to_lowercase())
}

/// The text output has six significant digits of a float.
pub(super) fn as_text(state: &str) -> Option<String> {
    blur(state, |name| match name {
        Name::Float(value) => rounded(*value, |value| format!("{value:.5e}")),
        _ => None,
    })
}

/// The JSON output has six decimals of a float and 32 bits of an integer.
pub(super) fn as_json(state: &str) -> Option<String> {
    blur(state, |name| match name {
        Name::Float(value) => rounded(*value, |value| format!("{value:.6}")),
        Name::Int(value) => Some(Name::Int((i64::try_from(value).ok()? as i32).into())),
        _ => None,
    })
}

/// Takes `%#g`, `%f` or an integer. What is not finite is printed like a symbol, and is read as one.
pub(super) fn number(text: &str) -> Option<Name> {
    match text {
        "inf" | "-inf" | "nan" => Some(Name::symbol(text)),
        "-nan" => Some(Name::symbol("nan")),
        _ if text.contains('.') => Some(Name::Float(Float::new(text.parse().ok()?))),
        _ => Some(Name::Int(text.parse::<i64>().ok()?.into())),
    }
}
