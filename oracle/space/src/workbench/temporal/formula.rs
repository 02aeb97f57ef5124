//! Formulas of linear temporal logic, and their notation in SPIN.

use indexmap::IndexSet;
use lmno_budget::deeper;
use lmno_syntax::source::{Diagnostic, Span};

/// A formula, by its number among the [`Formulas`].
pub(super) type Id = usize;

/// A formula in negation normal form.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Node {
    Constant(bool),
    /// The proposition with this number has this value.
    Literal(usize, bool),
    And(Id, Id),
    Or(Id, Id),
    Next(Id),
    Until(Id, Id),
    Release(Id, Id),
}

/// Formulas that share their equal parts.
#[derive(Default)]
pub(super) struct Formulas {
    pub nodes: IndexSet<Node>,
    /// The name of each proposition, and where it is first used.
    pub propositions: Vec<(String, Span)>,
}

/// A formula and its negation. Making both at once keeps `<->` from doubling the size.
#[derive(Clone, Copy)]
pub(super) struct Signed {
    pub yes: Id,
    pub no: Id,
}

impl std::ops::Not for Signed {
    type Output = Signed;

    fn not(self) -> Signed {
        let Signed { yes: no, no: yes } = self;
        Signed { yes, no }
    }
}

impl Formulas {
    fn signed(&mut self, yes: Node, no: Node) -> Signed {
        let [yes, no] = [yes, no].map(|node| self.nodes.insert_full(node).0);
        Signed { yes, no }
    }

    pub fn truth(&mut self) -> Signed {
        self.signed(Node::Constant(true), Node::Constant(false))
    }

    fn proposition(&mut self, name: &str, span: Span) -> Signed {
        let known = self.propositions.iter().position(|(own, _)| own == name);
        let number = known.unwrap_or_else(|| {
            self.propositions.push((name.into(), span));
            self.propositions.len() - 1
        });
        self.signed(Node::Literal(number, true), Node::Literal(number, false))
    }

    fn binary(&mut self, operator: &str, a: Signed, b: Signed) -> Signed {
        match operator {
            "&&" => self.signed(Node::And(a.yes, b.yes), Node::Or(a.no, b.no)),
            "U" => self.signed(Node::Until(a.yes, b.yes), Node::Release(a.no, b.no)),
            "||" => !self.binary("&&", !a, !b),
            "V" => !self.binary("U", !a, !b),
            "->" => self.binary("||", !a, b),
            "W" => {
                let either = self.binary("||", a, b);
                self.binary("V", b, either)
            }
            _ => {
                let (both, neither) = (self.binary("&&", a, b), self.binary("&&", !a, !b));
                self.binary("||", both, neither)
            }
        }
    }

    fn unary(&mut self, operator: &str, a: Signed) -> Signed {
        let truth = self.truth();
        match operator {
            "!" => !a,
            "X" => self.signed(Node::Next(a.yes), Node::Next(a.no)),
            "<>" => self.binary("U", truth, a),
            _ => self.binary("V", !truth, a),
        }
    }
}

/// The signs, each before those that it starts with.
const SIGNS: [&str; 16] = [
    "<->", "->", "<>", "[]", "&&", "||", "/\\", "\\/", "::", "!", "(", ")", "{", "}", ":", ";",
];

/// The other spellings of operators. A proposition that is defined keeps its name.
const SYNONYMS: [(&str, &str); 17] = [
    ("/\\", "&&"),
    ("\\/", "||"),
    ("G", "[]"),
    ("F", "<>"),
    ("R", "V"),
    ("always", "[]"),
    ("eventually", "<>"),
    ("next", "X"),
    ("not", "!"),
    ("until", "U"),
    ("stronguntil", "U"),
    ("weakuntil", "W"),
    ("release", "V"),
    ("implies", "->"),
    ("equivalent", "<->"),
    ("1", "true"),
    ("0", "false"),
];

/// The binary operators, from the loosest to the tightest.
const LEVELS: [&[&str]; 5] = [&["<->"], &["->"], &["||"], &["&&"], &["U", "V", "W"]];

/// In a never claim, SLIM gives these two one precedence.
const CLAIM_LEVELS: [&[&str]; 1] = [&["||", "&&"]];

pub(super) fn is_letter(c: char) -> bool {
    c.is_alphanumeric() || c == '_'
}

/// Reads formulas, and for a never claim the words around them.
pub(super) struct Reader<'a> {
    text: &'a str,
    at: usize,
    defined: &'a dyn Fn(&str) -> bool,
    /// Whether this is a never claim, whose conditions have no temporal operator.
    in_claim: bool,
    pub formulas: Formulas,
    pub warnings: Vec<Diagnostic>,
}

impl<'a> Reader<'a> {
    pub fn new(text: &'a str, defined: &'a dyn Fn(&str) -> bool, in_claim: bool) -> Reader<'a> {
        Reader {
            text,
            at: 0,
            defined,
            in_claim,
            formulas: Formulas::default(),
            warnings: Vec::new(),
        }
    }

    /// The next token and its place. It is empty at the end.
    pub fn peek(&self) -> (&'a str, Span) {
        let mut rest = self.text[self.at..].trim_start();
        while let Some((_, after)) = (rest.strip_prefix("/*").and_then(|c| c.split_once("*/")))
            .or_else(|| {
                Some(
                    rest.strip_prefix("//")?
                        .split_once('\n')
                        .unwrap_or_default(),
                )
            })
        {
            rest = after.trim_start();
        }
        let word = &rest[..rest.find(|c| !is_letter(c)).unwrap_or(rest.len())];
        let is_prefixed = !self.in_claim && word.starts_with(['X', 'G', 'F']);
        let length = match SIGNS.iter().find(|sign| rest.starts_with(**sign)) {
            Some(sign) => sign.len(),
            None if word.is_empty() => rest.chars().next().map_or(0, char::len_utf8),
            None if is_prefixed && !(self.defined)(word) => 1,
            None => word.len(),
        };
        let start = self.text.len() - rest.len();
        (&rest[..length], start..start + length)
    }

    pub fn advance(&mut self) -> (&'a str, Span) {
        let token = self.peek();
        self.at = token.1.end;
        token
    }

    /// Passes the next token if it is `wanted`.
    pub fn eat(&mut self, wanted: &str) -> bool {
        let found = self.peek().0 == wanted;
        found.then(|| self.advance());
        found
    }

    pub fn expect(&mut self, wanted: &str) -> Result<(), Diagnostic> {
        match self.eat(wanted) {
            true => Ok(()),
            false => Err(self.unexpected(&format!("`{wanted}`"))),
        }
    }

    pub fn unexpected(&self, wanted: &str) -> Diagnostic {
        let (token, span) = self.peek();
        let found = match token {
            "" => "the end".into(),
            token => format!("`{token}`"),
        };
        let error = Diagnostic::error(format!("expected {wanted}, found {found}")).label(span, "");
        match self.in_claim {
            true => error,
            false => error.note("a formula is made of the names of propositions, true, false, ! [] <> X, and U V W && || -> <->"),
        }
    }

    /// Passes the next token if it is one of these operators, in any spelling.
    fn operator(&mut self, among: &[&'static str]) -> Option<(&'static str, Span)> {
        let (token, _) = self.peek();
        let synonym = SYNONYMS.iter().find(|(own, _)| *own == token);
        let meant = synonym.map_or(token, |(_, meant)| meant);
        let operator = among.iter().find(|own| **own == meant);
        let operator = operator.filter(|_| !(self.defined)(token))?;
        Some((operator, self.advance().1))
    }

    pub fn formula(&mut self) -> Result<Signed, Diagnostic> {
        match self.in_claim {
            true => self.chain(&CLAIM_LEVELS),
            false => self.chain(&LEVELS),
        }
    }

    /// Operands joined by the operators of the first level, grouped to the right.
    fn chain(&mut self, levels: &[&[&'static str]]) -> Result<Signed, Diagnostic> {
        let [level, tighter @ ..] = levels else {
            return deeper(|| self.operand());
        };
        let (mut last, mut before) = (self.chain(tighter)?, Vec::new());
        while let Some((operator, span)) = self.operator(level) {
            if let Some((_, previous)) = before.last()
                && (*previous != operator || !["&&", "||", "<->"].contains(&operator))
            {
                let message = format!("`{previous}` and `{operator}` are grouped to the right");
                let warning = Diagnostic::warning(message).label(span, "");
                self.warnings
                    .push(warning.note("tools differ on this; parentheses settle it"));
            }
            before.push((std::mem::replace(&mut last, self.chain(tighter)?), operator));
        }
        let join = |right, (left, operator)| self.formulas.binary(operator, left, right);
        Ok(before.into_iter().rfold(last, join))
    }

    fn operand(&mut self) -> Result<Signed, Diagnostic> {
        let prefixes = &["!", "[]", "<>", "X"][..if self.in_claim { 1 } else { 4 }];
        if let Some((operator, _)) = self.operator(prefixes) {
            let operand = deeper(|| self.operand())?;
            return Ok(self.formulas.unary(operator, operand));
        }
        if let Some((value, _)) = self.operator(&["true", "false"]) {
            let truth = self.formulas.truth();
            return Ok(if value == "true" { truth } else { !truth });
        }
        if self.eat("(") {
            let inner = self.formula()?;
            return self.expect(")").map(|()| inner);
        }
        if !self.peek().0.starts_with(is_letter) {
            return Err(self.unexpected("a formula"));
        }
        let (name, span) = self.advance();
        Ok(self.formulas.proposition(name, span))
    }
}
