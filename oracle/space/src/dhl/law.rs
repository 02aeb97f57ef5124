//! Proposed congruence laws, in which `$p` stands for any process.
//!
//! The rules see of a process only its free links and which of those have their heads in it. So a law
//! holds exactly when it holds of a generic instance: for each `$p`, an atom of a new name that points
//! along every link of the law, beside whatever heads make both sides processes.

use indexmap::IndexSet;
use lmno_budget::{Limit, Meter};
use lmno_congruence::dhl::{congruent, difference};
use lmno_kernel::dhl::{Kind, Name, Process, Term};
use lmno_kernel::name::{Link, Symbol};
use lmno_syntax::Fresh;
use lmno_syntax::dhl::{Notation, hidden_link, is_hidden, parse_schema};
use lmno_syntax::source::Source;

use super::congruences::{congruence, forbidden};
use super::phrase::phrase;
use crate::interface::workbench::{Law, Method};
use crate::{Calculus, Error, Options};

/// Instances of up to this many items are searched for a smaller counterexample than the generic one.
const SMALL: usize = 3;
/// What reading one byte of an instance costs on the meter.
const BYTE_COST: usize = 4;

/// Derives or refutes the law `left ≡ right`, over the instances in which both sides are processes.
pub(crate) fn law(
    left: &Source,
    right: &Source,
    method: &Method,
    options: &Options,
) -> Result<Law, Error> {
    let (without, budget) = (forbidden(method)?, &options.budget());
    let (schema, meter) = (Schema::read([left, right])?, budget.meter());
    let (generic, [p, q]) = schema.generic(&meter)?;
    if congruent(&p, &q, budget)? {
        return Ok(Law::Derived(Box::new(congruence(
            p, q, None, &without, budget,
        )?)));
    }
    let mut sizes = (0..=SMALL)
        .map(|size| schema.refute(&mut vec![Vec::new(); generic.len()], 0, size, &meter));
    let (theta, [p, q]) = match sizes.find_map(Result::transpose) {
        Some(Ok(smaller)) => smaller,
        None | Some(Err(Error::Undecided(Limit::Search))) => (generic, [p, q]),
        Some(Err(error)) => return Err(error),
    };
    let shown = |term: &Term| phrase(term, Notation::Abbreviated);
    let names = schema.variables.iter().map(|name| format!("${name}"));
    Ok(Law::Refuted {
        calculus: Calculus::Dhlmntal,
        theta: names
            .zip(theta.into_iter().map(|items| shown(&Term::list(items))))
            .collect(),
        sides: [shown(&p), shown(&q)],
        difference: difference(&p, &q),
    })
}

/// The items that each variable stands for.
type Theta = Vec<Vec<Term>>;

struct Schema<'a> {
    sides: [&'a Source; 2],
    variables: IndexSet<Symbol>,
    links: IndexSet<Link>,
    atoms: IndexSet<Name>,
    /// A link that is none of `links`.
    spare: Link,
}

impl<'a> Schema<'a> {
    fn read(sides: [&'a Source; 2]) -> Result<Schema<'a>, Error> {
        let (mut variables, mut links, mut atoms) =
            (IndexSet::new(), IndexSet::new(), IndexSet::new());
        let hole = Term::molecule(Term::null(), Term::null());
        for side in sides {
            let mut holes = 0;
            let term = parse_schema(side, &mut |name| {
                variables.insert(name);
                holes += 1;
                hole.clone()
            })?;
            if term
                .parts()
                .filter(|part| part.address() == hole.address())
                .count()
                < holes
            {
                return Err(Error::Input(
                    "a `$p` cannot stand in a rule, since no congruence rule reaches into one"
                        .into(),
                ));
            }
            let is_written = |&link: &Link| !is_hidden(link) || side.text().contains('_');
            links.extend(term.link_names().filter(is_written));
            atoms.extend(term.parts().filter_map(|part| match part.kind() {
                Kind::Atom(atom) => Some(atom.name.clone()),
                _ => None,
            }));
        }
        let mut fresh = Fresh::default();
        fresh.extend(links.iter().copied());
        let spare = fresh.like(hidden_link(0));
        Ok(Schema {
            sides,
            variables,
            links,
            atoms,
            spare,
        })
    }

    /// The two sides under `theta`, if they are processes.
    fn instance(&self, theta: &Theta, meter: &Meter) -> Result<Option<[Process; 2]>, Error> {
        let [p, q] = self.sides.map(|side| {
            meter.spend(BYTE_COST * side.text().len())?;
            let items = |name| &theta[self.variables.get_index_of(&name).expect("read before")];
            let term = parse_schema(side, &mut |name| Term::list(items(name).iter().cloned()))?;
            Ok::<_, Error>(Process::new(term).ok())
        });
        Ok(p?.zip(q?).map(Into::into))
    }

    fn unlinked(&self, name: Name, outgoing: Vec<Link>) -> Term {
        Term::creation(self.spare, Term::atom(self.spare, name, outgoing))
    }

    /// `name`, with primes if the law has an atom of that name.
    fn unused(&self, mut name: String) -> Name {
        while self.atoms.contains(&Name::Symbol(name.as_str().into())) {
            name.push('\'');
        }
        Name::Symbol(name.into())
    }

    /// The first generic instance. Each bit of a counter says whether one variable holds the head of one link.
    fn generic(&self, meter: &Meter) -> Result<(Theta, [Process; 2]), Error> {
        let bits = self.variables.len() * self.links.len();
        for heads in 0..1u64 << bits.min(63) {
            let items = |(at, name): (usize, &Symbol)| {
                let held = (at * self.links.len()..63)
                    .zip(&self.links)
                    .filter(|(bit, _)| heads >> bit & 1 == 1);
                let held = held
                    .map(|(_, &x)| Term::atom(x, self.unused(format!("${name}.{x}")), Vec::new()));
                let tails = self.unlinked(
                    self.unused(format!("${name}")),
                    self.links.iter().copied().collect(),
                );
                [tails].into_iter().chain(held).collect()
            };
            let theta: Theta = self.variables.iter().enumerate().map(items).collect();
            if let Some(sides) = self.instance(&theta, meter)? {
                return Ok((theta, sides));
            }
        }
        Err(Error::Input(
            "the two sides are not both processes once each `$p` has every link of the law".into(),
        ))
    }

    /// A counterexample that gives `more` further items to the variables from `first` on.
    fn refute(
        &self,
        theta: &mut Theta,
        first: usize,
        more: usize,
        meter: &Meter,
    ) -> Result<Option<(Theta, [Process; 2])>, Error> {
        if more == 0 {
            return Ok(match self.instance(theta, meter)? {
                Some([p, q]) if !congruent(&p, &q, meter.budget())? => {
                    Some((theta.clone(), [p, q]))
                }
                _ => None,
            });
        }
        let a = || Name::Symbol("a".into());
        let linked = self
            .links
            .iter()
            .flat_map(|&x| [Term::atom(x, a(), Vec::new()), self.unlinked(a(), vec![x])]);
        for item in [self.unlinked(a(), Vec::new())].into_iter().chain(linked) {
            for variable in first..theta.len() {
                theta[variable].push(item.clone());
                if let Some(found) = self.refute(theta, variable, more - 1, meter)? {
                    return Ok(Some(found));
                }
                theta[variable].pop();
            }
        }
        Ok(None)
    }
}
