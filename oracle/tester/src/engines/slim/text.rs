//! Reading a state as `slim --show-proxy` prints it.

use lmno_budget::deeper;
use lmno_kernel::name::{Hyperlink, Ident, Link, Name, Symbol};
use lmno_kernel::term::Term;

use super::state::{State, number, proxy, ruleset};

/// Reads the contents of SLIM's outermost membrane.
pub(super) fn read(text: &str) -> Result<State, String> {
    let mut reader = Reader {
        rest: text,
        links: 0,
    };
    let cell = reader.cell().filter(|_| reader.rest.is_empty());
    cell.map(State::from).ok_or_else(|| {
        let rest: String = reader.rest.chars().take(30).collect();
        format!("cannot read `{rest}` in `{text}`")
    })
}

struct Reader<'a> {
    rest: &'a str,
    /// How many links have been made for nested atoms.
    links: u32,
}

impl<'a> Reader<'a> {
    fn eat(&mut self, token: &str) -> bool {
        self.rest
            .strip_prefix(token)
            .map(|rest| self.rest = rest)
            .is_some()
    }

    fn expect(&mut self, token: &str) -> Option<()> {
        self.eat(token).then_some(())
    }

    fn take_while(&mut self, wanted: impl Fn(char) -> bool) -> &'a str {
        let (taken, rest) = self
            .rest
            .split_at(self.rest.find(|c| !wanted(c)).unwrap_or(self.rest.len()));
        self.rest = rest;
        taken
    }

    fn word(&mut self) -> &'a str {
        self.take_while(|c| c.is_alphanumeric() || c == '_')
    }

    fn fresh(&mut self) -> Link {
        self.links += 1;
        Ident::numbered("N".into(), self.links)
    }

    fn cell(&mut self) -> Option<Term> {
        let mut items = Vec::new();
        loop {
            self.take_while(|c| c == ' ');
            if self.rest.is_empty() || self.rest.starts_with('}') {
                return Some(Term::list(items));
            }
            deeper(|| self.item(&mut items))?;
            self.expect(".").or_else(|| self.expect(","))?;
        }
    }

    fn item(&mut self, items: &mut Vec<Term>) -> Option<()> {
        let start = self.rest;
        let word = self.word();
        if self.eat("{") {
            let name = (!word.is_empty()).then(|| Symbol::from(word));
            items.push(Term::membrane(name, self.cell()?));
            return self.expect("}");
        }
        self.rest = start;
        if self.eat("@") {
            items.push(ruleset(self.word()));
        } else if let Some(sign) = ["+", "-"].into_iter().find(|sign| self.eat(sign)) {
            let link = self.argument(items)?;
            items.push(Term::atom(Name::symbol(sign), vec![link]));
        } else if self.rest.starts_with('[') && !self.rest.starts_with("[]") {
            let list = self.argument(items)?;
            self.expect("=")?;
            let other = self.argument(items)?;
            items.push(Term::connector(list, other));
        } else {
            self.atom(None, items)?;
        }
        Some(())
    }

    fn name(&mut self) -> Option<Name> {
        if self.eat("'") {
            return Some(Name::symbol(&self.quoted('\'')?));
        } else if self.eat("[]") {
            return Some(Name::symbol("[]"));
        } else if self.eat("$") {
            return proxy(self.word());
        }
        let word = Some(self.word()).filter(|word| word.starts_with(char::is_lowercase))?;
        let member = self.rest.strip_prefix('.');
        if !member.is_some_and(|rest| rest.starts_with(|c: char| c.is_alphanumeric() || c == '\''))
        {
            return Some(Name::symbol(word));
        }
        self.expect(".")?;
        let member = match self.eat("'") {
            true => self.quoted('\'')?,
            false => self.word().into(),
        };
        Some(Name::Qualified(word.into(), member.as_str().into()))
    }

    /// A string, a number or an end of a hyperlink, if one comes next.
    fn data(&mut self) -> Option<Option<Name>> {
        Some(if self.eat("\"") {
            Some(Name::String(self.quoted('"')?.as_str().into()))
        } else if self
            .rest
            .starts_with(|c: char| c == '-' || c.is_ascii_digit())
        {
            Some(self.number()?)
        } else if self.eat("!") {
            let id = Ident::new(self.word());
            let attribute = match self.eat(":") {
                true => Some(deeper(|| self.data())?.or_else(|| self.name())?.into()),
                false => None,
            };
            Some(Name::Hyperlink(Hyperlink { id, attribute }))
        } else {
            None
        })
    }

    /// `name` or `name(arguments)`, with one more link if it is itself an argument.
    fn atom(&mut self, last: Option<Link>, items: &mut Vec<Term>) -> Option<()> {
        let name = self.name()?;
        let mut links = Vec::new();
        if self.eat("(") {
            links = self.arguments(items)?;
            self.expect(")")?;
        }
        links.extend(last);
        items.push(Term::atom(name, links));
        Some(())
    }

    fn arguments(&mut self, items: &mut Vec<Term>) -> Option<Vec<Link>> {
        let mut links = vec![self.argument(items)?];
        while self.eat(",") {
            links.push(self.argument(items)?);
        }
        Some(links)
    }

    fn argument(&mut self, items: &mut Vec<Term>) -> Option<Link> {
        if self.rest.starts_with('L') {
            return Some(Ident::new(self.word()));
        }
        let link = self.fresh();
        if let Some(data) = self.data()? {
            items.push(Term::atom(data, vec![link]));
        } else if !self.rest.starts_with("[]") && self.eat("[") {
            deeper(|| self.list(link, items))?;
        } else {
            deeper(|| self.atom(Some(link), items))?;
        }
        Some(link)
    }

    /// A full stop before a space ends the item. `%#g` may end a number with another.
    fn number(&mut self) -> Option<Name> {
        let start = self.rest;
        let mut text = self.take_while(|c| c.is_ascii_alphanumeric() || "+-.".contains(c));
        if self.rest.is_empty() || self.rest.starts_with(' ') {
            text = text.strip_suffix('.')?;
            self.rest = &start[text.len()..];
        }
        number(text)
    }

    fn list(&mut self, mut link: Link, items: &mut Vec<Term>) -> Option<()> {
        for element in self.arguments(items)? {
            let tail = self.fresh();
            items.push(Term::atom(Name::symbol("."), vec![element, tail, link]));
            link = tail;
        }
        let end = match self.eat("|") {
            true => Term::connector(link, self.argument(items)?),
            false => Term::atom(Name::symbol("[]"), vec![link]),
        };
        items.push(end);
        self.expect("]")
    }

    /// SLIM does not escape `'`, so a quote closes a name only where a name can end.
    fn quoted(&mut self, quote: char) -> Option<String> {
        let (mut text, mut chars) = (String::new(), self.rest.chars());
        loop {
            text.push(match chars.next()? {
                c if c == quote && chars.as_str().starts_with(['(', ')', '.', ',', '|', ']']) => {
                    self.rest = chars.as_str();
                    return Some(text);
                }
                '\\' => match chars.next()? {
                    'n' => '\n',
                    'r' => '\r',
                    't' => '\t',
                    c => c,
                },
                c => c,
            });
        }
    }
}
