//! Reading a state as `slim --dump-json` prints it.
//!
//! That is not always JSON: names and strings are not escaped, and a float may be `inf`.
//! So this reads the fixed order of the keys instead.

use lmno_budget::deeper;
use lmno_kernel::name::{Ident, Link, Name, Symbol};
use lmno_kernel::term::Term;
use rustc_hash::FxHashMap;

use super::state::{State, number, proxy};

/// A link's attribute is the port at its other end, unless it is this or more.
const DATA: u32 = 128;

/// Reads SLIM's outermost membrane.
pub(super) fn read(text: &str) -> Result<State, String> {
    let mut reader = Reader {
        rest: text,
        links: FxHashMap::default(),
    };
    let root = reader.membrane().filter(|_| reader.rest.trim().is_empty());
    root.map(|(_, contents)| contents.into())
        .ok_or_else(|| format!("cannot read `{text}`"))
}

/// An atom's id and one of its ports.
type Port = (u32, u32);

struct Reader<'a> {
    rest: &'a str,
    /// The links by their two ends. A link to data has the same port twice.
    links: FxHashMap<(Port, Port), Link>,
}

impl<'a> Reader<'a> {
    /// What stands between `open`, which comes next, and the first `close` after it.
    fn between(&mut self, open: &str, close: &str) -> Option<&'a str> {
        let (inside, rest) = self.rest.strip_prefix(open)?.split_once(close)?;
        self.rest = rest;
        Some(inside)
    }

    /// Reads elements up to and including `close`.
    fn elements(
        &mut self,
        close: &str,
        mut element: impl FnMut(&mut Self) -> Option<()>,
    ) -> Option<()> {
        while !self.rest.starts_with(close) {
            deeper(|| element(self))?;
            self.rest = self.rest.strip_prefix(',').unwrap_or(self.rest);
        }
        self.rest = &self.rest[close.len()..];
        Some(())
    }

    fn membrane(&mut self) -> Option<(Option<Symbol>, Term)> {
        self.between("{\"id\":", ",")?;
        let name = self.between("\"name\":\"", "\",\"atoms\":[")?;
        let mut items = Vec::new();
        self.elements("],\"membranes\":[", |reader| reader.atom(&mut items))?;
        self.elements("]}", |reader| {
            let (name, contents) = reader.membrane()?;
            items.push(Term::membrane(name, contents));
            Some(())
        })?;
        Some(((!name.is_empty()).then(|| name.into()), Term::list(items)))
    }

    fn atom(&mut self, items: &mut Vec<Term>) -> Option<()> {
        let id = self.between("{\"id\":", ",")?.parse().ok()?;
        let name = self.between("\"name\":\"", "\",\"links\":[")?;
        let mut links = Vec::new();
        self.elements("]}", |reader| {
            links.push(reader.link((id, links.len() as u32), items)?);
            Some(())
        })?;
        let proxy = name
            .strip_prefix('$')
            .filter(|_| links.len() == 2)
            .and_then(proxy);
        items.push(Term::atom(
            proxy.unwrap_or_else(|| Name::symbol(name)),
            links,
        ));
        Some(())
    }

    fn link(&mut self, here: Port, items: &mut Vec<Term>) -> Option<Link> {
        let attribute: u32 = self.between("{\"attr\":", ",\"data\":")?.parse().ok()?;
        if attribute < DATA {
            let there = (self.between("", "}")?.parse().ok()?, attribute);
            return Some(self.joining(here, there));
        }
        let data = match self.between("\"\\\"", "\\\"\"}") {
            Some(string) => Name::String(string.into()),
            None => number(self.between("", "}")?)?,
        };
        let link = self.joining(here, here);
        items.push(Term::atom(data, vec![link]));
        Some(link)
    }

    fn joining(&mut self, a: Port, b: Port) -> Link {
        let next = Ident::numbered("L".into(), self.links.len() as u32);
        *self.links.entry((a.min(b), a.max(b))).or_insert(next)
    }
}
