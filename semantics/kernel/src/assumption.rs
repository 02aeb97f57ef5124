//! Congruence under laws that the user assumes. None of this is in the paper, and the statement names the laws.

use lmno_budget::Budget;
use rustc_hash::FxHashSet;
use serde::Deserialize;

use crate::check::{self, Whole};
use crate::claim::side;
use crate::derivation::Step;
use crate::error::{Checked, reject, require, wrong};
use crate::extension::hyperlinks::eh;
use crate::json::Table;
use crate::name::{Ident, Link};
use crate::renaming::{Renaming, variables};
use crate::size::{allow, size};
use crate::term::{Form, Kind, Term};
use crate::wellformed::{self, well_formed, well_spelled};

/// `P == Q`, for two templates. In them distinct links stand for distinct links, `$p` for any
/// process, and `$p[X,Y]` for any process whose free links are just those listed.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Law(pub [Term; 2]);

/// A step of a proof that may use assumed laws. In a certificate, `P` is the index of a term.
#[derive(Clone, Debug, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Move<P = Term> {
    Axiom(Step),
    Law(Box<Use<P>>),
}

/// One instance of a law, under `depth` uses of (E5) and (E6).
#[derive(Clone, Debug, PartialEq, Eq, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Use<P = Term> {
    /// The law's index among those that are assumed.
    pub index: usize,
    #[serde(default)]
    pub backward: bool,
    pub depth: u32,
    /// Links of the law, each with its name in the process.
    pub links: Vec<(Link, Link)>,
    /// Each context of the law, the free links of its process in order if the context lists any, and that process.
    pub contexts: Vec<(Ident, Vec<Link>, P)>,
}

/// `left ≡ right`, if the laws hold. Only [`Assuming::check`] makes one.
pub struct Assuming(Vec<Law>, Term, Vec<Move>, Term);

impl Move {
    /// The step, unless it uses a law.
    #[inline]
    pub fn axiom(&self) -> Option<Step> {
        match self {
            Move::Axiom(step) => Some(*step),
            Move::Law(_) => None,
        }
    }
}

impl Move<usize> {
    pub(crate) fn read(self, terms: &Table<Term>) -> Checked<Move> {
        let Use {
            index,
            backward,
            depth,
            links,
            contexts,
        } = match self {
            Move::Axiom(step) => return Ok(Move::Axiom(step)),
            Move::Law(used) => *used,
        };
        let read = |(name, links, process)| Ok((name, links, terms.get(process)?));
        let contexts = contexts.into_iter().map(read).collect::<Checked<_>>()?;
        Ok(Move::Law(Box::new(Use {
            index,
            backward,
            depth,
            links,
            contexts,
        })))
    }
}

/// The process that `steps` prove congruent to `process` under `laws`.
pub fn congruence(process: &Term, steps: &[Move], laws: &[Law], budget: &Budget) -> Checked<Term> {
    let mut at = check::congruence(process, &[], budget)?;
    for run in steps.chunk_by(|a, b| a.axiom().and(b.axiom()).is_some()) {
        budget.check()?;
        at = match run {
            [Move::Law(used)] => law(&at, used, laws)?,
            _ => check::congruence(
                &at,
                &Vec::from_iter(run.iter().filter_map(Move::axiom)),
                budget,
            )?,
        };
    }
    Ok(at)
}

/// (lmno-Law) `Pθ ≡ Qθ` if `P == Q` is assumed, and the whole term stays a process
fn law(process: &Term, used: &Use, laws: &[Law]) -> Checked<Term> {
    let Some(law) = laws.get(used.index) else {
        return reject(NAME, "is not among those that are assumed");
    };
    let [from, to] = law.instance(used)?;
    let mut whole = Whole::new(process);
    whole.seek(used.depth as usize)?;
    require(
        whole.focus == from,
        NAME,
        format_args!("does not fit the subterm at depth {}", used.depth),
    )?;
    whole.focus = to;
    whole.seek(0)?;
    allow(size(&whole.focus))?;
    well_formed(&whole.focus).map(|()| whole.focus)
}

/// The name of the rule that uses an assumed law.
pub const NAME: &str = "lmno-Law";

impl Law {
    /// The side that `used` starts from, and the other. They have the same free links.
    pub fn instance(&self, used: &Use) -> Checked<[Term; 2]> {
        let largest = used
            .contexts
            .iter()
            .map(|(.., process)| size(process))
            .max();
        let contexts = self
            .0
            .iter()
            .flat_map(Term::parts)
            .filter(|part| part.is_untyped_context());
        allow(contexts.count().saturating_mul(largest.unwrap_or(0)))?;

        let renaming = Renaming::of_links(used.links.iter().copied());
        let renamed = self.0.each_ref().map(|side| renaming.term(side));
        let distinct =
            |sides: &[Term; 2]| FxHashSet::from_iter(sides.iter().flat_map(Term::links)).len();
        require(
            distinct(&renamed) == distinct(&self.0),
            NAME,
            "gives two of its links one name",
        )?;
        let (left, right) = (fill(&renamed[0], used)?, fill(&renamed[1], used)?);
        require(free(&left) == free(&right), NAME, "changes the free links")?;
        Ok(if used.backward {
            [right, left]
        } else {
            [left, right]
        })
    }

    /// Both sides are made of what processes are made of, and of contexts, under names that print as themselves.
    fn well_formed(&self) -> Checked<()> {
        let is_allowed = |part: &Term| match part.kind() {
            Kind::Atom(_) | Kind::Rule(_) => true,
            Kind::Membrane(membrane) => !membrane.stable,
            Kind::Context(p) => {
                p.form == Form::Closed || p.form == Form::Plain && p.links.is_empty()
            }
            _ => false,
        };
        let is_template =
            |side: &Term| side.parts().all(is_allowed) && wellformed::template(side).is_ok();
        require(
            self.0.iter().all(is_template),
            NAME,
            "is not a pair of templates",
        )?;
        (self.0.iter().flat_map(variables)).try_for_each(|variable| well_spelled(NAME, variable))
    }
}

fn free(process: &Term) -> FxHashSet<Link> {
    process.free_links().into_iter().collect()
}

/// `template` with a process for each context.
fn fill(template: &Term, used: &Use) -> Checked<Term> {
    let Kind::Context(context) = template.kind() else {
        let mut failure = None;
        let filled = template.map(|t| {
            fill(t, used)
                .map_err(|e| failure = Some(e))
                .unwrap_or_default()
        });
        return failure.map_or(Ok(filled), Err);
    };
    let name = context.name;
    let Some((_, links, process)) = used.contexts.iter().find(|given| given.0 == name) else {
        return reject(NAME, format_args!("has no process for ${name}"));
    };
    if context.form == Form::Plain {
        return Ok(process.clone());
    }
    let (free, listed) = (free(process), FxHashSet::from_iter(links.iter().copied()));
    let fits = free == listed && free.len() == links.len() && links.len() == context.links.len();
    require(
        fits,
        NAME,
        format_args!("needs ${name} to have just the free links that it lists"),
    )?;
    Ok(Renaming::of_links(links.iter().copied().zip(context.links.iter().copied())).term(process))
}

impl std::fmt::Display for Law {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{} == {}", side(&self.0[0]), side(&self.0[1]))
    }
}

impl Assuming {
    pub fn check(
        laws: Vec<Law>,
        left: Term,
        steps: Vec<Move>,
        right: Term,
        budget: &Budget,
    ) -> Checked<Self> {
        require(!laws.is_empty(), NAME, "has no law to assume")?;
        laws.iter().try_for_each(Law::well_formed)?;
        match congruence(&left, &steps, &laws, budget)? {
            end if eh(&end, &right) == right => Ok(Assuming(laws, left, steps, right)),
            end => wrong(format_args!("the steps end at `{end}`, not at `{right}`")),
        }
    }

    pub fn parts(&self) -> (&[Law], &Term, &[Move], &Term) {
        (&self.0, &self.1, &self.2, &self.3)
    }

    /// `assuming P == Q and …`
    pub fn assumptions(&self) -> String {
        let laws = Vec::from_iter(self.0.iter().map(Law::to_string));
        format!("assuming  {}", laws.join("  and  "))
    }

    pub fn statement(&self) -> String {
        format!(
            "{}  ≡  {}  {}",
            side(&self.1),
            side(&self.3),
            self.assumptions()
        )
    }
}
